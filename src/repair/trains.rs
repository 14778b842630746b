//! Where a station lies, judged from the known stations before and after it on its trains.

use crate::{
    geometry::Point,
    layout::Network,
    lists::Lists,
    timetable::{HopTimes, Pattern},
};

/// Seconds by which rounding alone makes a travel time uncertain.
const ROUNDING: f64 = 10.0;
/// The share of the way past the last known station that is expected to go straight on.
const STRAIGHT_ON: f64 = 0.8;

/// One opinion on a position.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub point: Point,
    /// About how far off it is, in km. Only its proportions count; the scale is calibrated later.
    pub spread: f64,
    pub weight: f64,
}

impl Guess {
    /// A weighted mean that the tightest guesses rule. Their disagreement widens its spread.
    pub fn blend(guesses: &[Self]) -> Option<Self> {
        let tightest = guesses.iter().map(|guess| guess.spread).reduce(f64::min)?;
        let weight = |guess: &Self| guess.weight * (tightest / guess.spread).powi(3);
        let total: f64 = guesses.iter().map(weight).sum();
        let point = guesses.iter().map(|guess| guess.point * weight(guess)).sum::<Point>() / total;
        let variance = guesses
            .iter()
            .map(|guess| weight(guess) * (guess.spread.powi(2) + guess.point.distance_squared(point)))
            .sum::<f64>()
            / total;
        Some(Self { point, spread: variance.sqrt(), weight: 1.0 })
    }
}

/// How travel time turns into way along a line. Each feed's known stations choose the values.
#[derive(Clone, Copy, Debug)]
pub struct LineModel {
    /// Seconds of each hop that go to braking and starting.
    pub stop_loss: f64,
    /// How much a line keeps its direction through a station: 0 for straight chords.
    pub smoothness: f64,
}

impl LineModel {
    pub fn candidates() -> impl Iterator<Item = Self> {
        [0.0, 30.0, 60.0, 120.0]
            .into_iter()
            .flat_map(|stop_loss| [0.0, 0.4, 0.8].map(|smoothness| Self { stop_loss, smoothness }))
    }

    fn moving_time(self, hop: &HopTimes) -> f64 {
        (hop.mean - self.stop_loss).max(hop.mean * 0.3).max(10.0)
    }
}

/// A known station on a train, some moving time away from the one to be placed.
#[derive(Clone, Copy)]
struct Mark {
    point: Point,
    seconds: f64,
}

pub struct Trains<'a> {
    network: &'a Network,
    /// Per station: patterns, and its place in each.
    calls: Lists<(usize, usize)>,
}

impl<'a> Trains<'a> {
    pub fn new(network: &'a Network) -> Self {
        let calls = network
            .patterns
            .iter()
            .enumerate()
            .flat_map(|(p, pattern)| pattern.stations.iter().enumerate().map(move |(i, s)| (s.index(), (p, i))));
        Self { network, calls: Lists::grouped(network.station_count(), calls) }
    }

    /// One guess per train that calls here and at a known station. The station's own entry in
    /// `known` is ignored.
    pub fn guesses(&self, station: usize, known: &[Option<Point>], line_model: LineModel) -> Vec<Guess> {
        let guess = |&(pattern, call): &(usize, usize)| {
            let pattern: &Pattern = &self.network.patterns[pattern];
            let nearest_two = |way: &mut dyn Iterator<Item = (&crate::timetable::StationId, &HopTimes)>| {
                let mut seconds = 0.0;
                let mut marks = way.filter_map(|(other, hop)| {
                    seconds += line_model.moving_time(hop);
                    Some(Mark { point: known[other.index()].filter(|_| other.index() != station)?, seconds })
                });
                marks.next().map(|near| (near, marks.next()))
            };
            let before = nearest_two(&mut pattern.stations[..call].iter().zip(&pattern.hops[..call]).rev());
            let after = nearest_two(&mut pattern.stations[call + 1..].iter().zip(&pattern.hops[call..]));
            let speed = self.network.speeds.of(pattern.class).km_per_second;
            let (point, spread) = match (before, after) {
                (Some(before), Some(after)) => between(before, after, speed, line_model),
                (Some(side), None) | (None, Some(side)) => beyond(side, speed),
                (None, None) => return None,
            };
            let is_timed = pattern.hops[call.saturating_sub(1)..=call.min(pattern.hops.len() - 1)]
                .iter()
                .all(|hop| !hop.interpolated);
            Some(Guess { point, spread, weight: f64::from(pattern.trips).sqrt() * if is_timed { 1.0 } else { 0.2 } })
        };
        self.calls[station].iter().filter_map(guess).collect()
    }
}

/// On a cubic curve from one known station to the next, which leaves and enters along the line's
/// direction there.
fn between(
    (a, outer_a): (Mark, Option<Mark>),
    (b, outer_b): (Mark, Option<Mark>),
    speed: f64,
    line_model: LineModel,
) -> (Point, f64) {
    let (chord, total) = (b.point - a.point, a.seconds + b.seconds);
    let t = a.seconds / total;
    // How the direction at an end differs from the chord's. A near outer station says more about
    // it than a far one, and a train that reverses says nothing.
    let turn = |outer: Option<Point>| {
        let Some(outer) = outer.filter(|outer| outer.dot(chord) > 0.0) else { return Point::ZERO };
        (outer.normalize() * chord.length() - chord) * (chord.length() / (chord.length() + outer.length()))
    };
    let (turn_a, turn_b) =
        (turn(outer_a.map(|outer| a.point - outer.point)), turn(outer_b.map(|outer| outer.point - b.point)));
    let bend = (turn_a * (1.0 - t) - turn_b * t) * (t * (1.0 - t) * line_model.smoothness);
    // Time that the chord does not explain was spent on a detour.
    let (way, slack) = (chord.length().max(speed * total * 0.5), (speed * total - chord.length()).max(0.0));
    (a.point + chord * t + bend, t * (1.0 - t) * (way * 0.5 + slack * 0.4) + speed * ROUNDING)
}

/// Past the last known station, in the direction in which the line was going.
fn beyond((near, far): (Mark, Option<Mark>), speed: f64) -> (Point, f64) {
    let reach = speed * near.seconds;
    let Some(far) = far.filter(|far| far.point != near.point) else { return (near.point, reach * 1.5) };
    let local_speed = (near.point.distance(far.point) / (far.seconds - near.seconds)).clamp(speed / 2.0, speed * 2.0);
    let reach = (reach * local_speed * near.seconds).sqrt();
    (near.point + (near.point - far.point).normalize() * reach * STRAIGHT_ON, reach * 0.7)
}
