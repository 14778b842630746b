//! Stations whose coordinates contradict the travel times.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::locate::estimate_missing;
use crate::{
    error::Result,
    geometry::{Km, LatLon},
    gtfs::Feed,
    lists::Lists,
    numbers::{counted, quantile},
    progress::Progress,
    timetable::{Pattern, Seconds, StationId, Timetable},
};

/// Stations this many hops apart on a train are compared. Looking past the neighbours tells a
/// misplaced station from the ones beside it.
const HOPS: usize = 3;
/// A train may beat the upper quartile of its class's speeds by this factor.
const HEADROOM: f64 = 1.8;
/// Seconds added to every travel time, which feeds round to minutes.
const ROUNDING: f64 = 90.0;
/// A station is blamed if at least this share of its evidence is against it.
const GUILTY: f64 = 0.4;
const SMALLEST_PILE: usize = 3;
const SWAPPED: &str = "latitude and longitude are swapped";
const HALF_THE_GLOBE: Km = Km(20_015.0);

/// A station whose coordinates contradict the travel times.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// Which one it is.
    pub station: StationId,
    /// Why, in words.
    pub reason: String,
    /// `None` if no station of its component can be trusted.
    pub suggestion: Option<LatLon>,
    /// How far it has to move.
    pub severity: Km,
}

/// Another station, and how far away it can be, given the trains between them.
#[derive(Clone, Copy)]
struct Tie {
    other: StationId,
    reach: Km,
    time: Seconds,
}

struct Evidence<'a> {
    timetable: &'a Timetable,
    ties: Lists<Tie>,
    /// Per station: its coordinates, unless they are missing or it has been blamed.
    trusted: Vec<Option<LatLon>>,
}

/// Per class, in km per second.
fn top_speeds(timetable: &Timetable, patterns: &[Pattern]) -> Vec<f64> {
    let mut speeds = vec![Vec::new(); timetable.classes.len()];
    for pattern in patterns {
        let speed = |(ends, hop): (&[StationId], &crate::timetable::HopTimes)| {
            Some(timetable[ends[0]].lat_lon?.distance(timetable[ends[1]].lat_lon?).0 / hop.mean.max(30.0))
        };
        speeds[pattern.class.index()].extend(pattern.stations.windows(2).zip(&pattern.hops).filter_map(speed));
    }
    // A few hops can all be wrong, so a rare class is held to no less than its type's default
    // and, if the data is absurd, to no more than a multiple of it.
    let top = |(mut speeds, class): (Vec<f64>, &crate::timetable::VehicleClass)| {
        let default = class.route_type.default_speed().km_per_second;
        let share = if speeds.len() < 40 { 0.4 } else { 0.75 };
        quantile(&mut speeds, share).unwrap_or(default).clamp(default, 4.0 * default) * HEADROOM
    };
    speeds.into_iter().zip(&timetable.classes).map(top).collect()
}

impl<'a> Evidence<'a> {
    fn new(timetable: &'a Timetable) -> Self {
        let patterns = timetable.patterns();
        let speeds = top_speeds(timetable, &patterns);
        let mut sums: FxHashMap<(StationId, StationId), glam::DVec3> = FxHashMap::default();
        for pattern in &patterns {
            for (first, &a) in pattern.stations.iter().enumerate() {
                let (mut seconds, mut is_guessed) = (0.0, false);
                for (hop, &b) in pattern.hops[first..].iter().zip(&pattern.stations[first + 1..]).take(HOPS) {
                    (seconds, is_guessed) = (seconds + hop.mean, is_guessed || hop.interpolated);
                    let reach =
                        (seconds + ROUNDING) * speeds[pattern.class.index()] * if is_guessed { 4.0 } else { 1.0 };
                    *sums.entry((a.min(b), a.max(b))).or_default() +=
                        glam::DVec3::new(reach, seconds, 1.0) * f64::from(pattern.trips);
                }
            }
        }
        let both_ways = sums.iter().filter(|((a, b), _)| a != b).flat_map(|(&(a, b), sum)| {
            let tie = |other| Tie {
                other,
                reach: Km(sum.x / sum.z),
                time: Seconds((sum.y / sum.z / 60.0).round() as u32 * 60),
            };
            [(a.index(), tie(b)), (b.index(), tie(a))]
        });
        let mut ties = Lists::grouped(timetable.stations.len(), both_ways);
        ties.sort_each_by_key(|tie| (tie.time, tie.other));
        Self { timetable, ties, trusted: timetable.stations.iter().map(|station| station.lat_lon).collect() }
    }

    /// The ties to trusted stations, each with its length were the station at `place`.
    fn measured(&self, station: StationId, place: LatLon) -> impl Iterator<Item = (&Tie, Km)> {
        self.ties[station.index()]
            .iter()
            .filter_map(move |tie| Some((tie, self.trusted[tie.other.index()]?.distance(place))))
    }

    /// The share of the evidence that is against a place. Tight ties count the most.
    fn guilt(&self, station: StationId, place: LatLon) -> f64 {
        let (mut against, mut total) = (0.0, f64::MIN_POSITIVE);
        for (tie, distance) in self.measured(station, place) {
            let weight = tie.reach.0.recip();
            total += weight;
            against += if distance > tie.reach { weight } else { 0.0 };
        }
        against / total
    }

    /// Groups on one point that cannot all be there, with the size of each member's group.
    fn piles(&self) -> BTreeMap<StationId, usize> {
        let mut groups: BTreeMap<[i64; 2], Vec<StationId>> = BTreeMap::new();
        for (station, place) in
            self.timetable.station_ids().zip(&self.trusted).filter_map(|(station, place)| Some((station, (*place)?)))
        {
            groups
                .entry([place.lat(), place.lon()].map(|degrees| (degrees * 1e5).round() as i64))
                .or_default()
                .push(station);
        }
        let is_contradicted = |&station: &StationId| {
            let mut ties = self.trusted[station.index()].into_iter().flat_map(|place| self.measured(station, place));
            ties.any(|(tie, distance)| distance > tie.reach || distance < Km(0.002) && tie.time >= Seconds(240))
        };
        let piles = groups.values().filter(|group| group.len() >= SMALLEST_PILE && group.iter().any(is_contradicted));
        piles.flat_map(|group| group.iter().map(|&station| (station, group.len()))).collect()
    }

    /// Blames the guiltiest station, stops trusting it, and so on. That clears its neighbours.
    fn blame(&mut self) -> Vec<StationId> {
        let middle = LatLon::middle(&self.trusted.iter().flatten().copied().collect::<Vec<_>>());
        // Of two that only contradict each other, the one further from the network is wrong.
        let entry = |evidence: &Self, station: StationId| {
            let place = evidence.trusted[station.index()]?;
            let guilt = Some(evidence.guilt(station, place)).filter(|&guilt| guilt >= GUILTY)?;
            Some(((guilt * 1e6).round() as u32, place.distance(middle?).0.to_bits(), station))
        };
        let mut queue: BTreeSet<_> = self.timetable.station_ids().filter_map(|station| entry(self, station)).collect();
        let mut blamed = Vec::new();
        while let Some(queued @ (.., station)) = queue.pop_last() {
            if entry(self, station) == Some(queued) {
                self.trusted[station.index()] = None;
                blamed.push(station);
                queue.extend(self.ties[station.index()].iter().filter_map(|tie| entry(self, tie.other)));
            }
        }
        blamed
    }

    /// A slip of the pen that, undone, satisfies the trains.
    fn slip(&self, station: StationId, place: LatLon) -> Option<(&'static str, LatLon)> {
        let (lat, lon) = (place.lat(), place.lon());
        let slips = [
            (SWAPPED, LatLon::new(lon, lat)),
            ("the longitude has the wrong sign", LatLon::new(lat, -lon)),
            ("the latitude has the wrong sign", LatLon::new(-lat, lon)),
        ];
        slips
            .into_iter()
            .filter_map(|(reason, place)| Some((reason, place?)))
            .find(|&(_, place)| self.fits(station, place))
    }

    fn fits(&self, station: StationId, place: LatLon) -> bool {
        self.measured(station, place).next().is_some() && self.guilt(station, place) < GUILTY / 4.0
    }

    fn too_far(&self, station: StationId, place: LatLon) -> Option<String> {
        let (tie, distance) = self.measured(station, place).find(|(tie, distance)| *distance > tie.reach)?;
        let duration = if tie.time == Seconds(0) { "under a minute".to_owned() } else { tie.time.to_string() };
        Some(format!("too far: {distance} from {}, which trains reach in {duration}", self.timetable[tie.other].name))
    }
}

/// Finds wrong coordinates, and lists the worst first.
///
/// # Errors
/// If cancelled.
pub fn check(feed: &Feed, progress: &Progress) -> Result<Vec<Suspect>> {
    suspects(feed.timetable(), progress)
}

pub fn suspects(timetable: &Timetable, progress: &Progress) -> Result<Vec<Suspect>> {
    let mut evidence = Evidence::new(timetable);
    let piles = evidence.piles();
    for station in piles.keys() {
        evidence.trusted[station.index()] = None;
    }
    let blamed = evidence.blame();
    let needs_estimates = !blamed.is_empty() || !piles.is_empty();
    let estimates =
        if needs_estimates { estimate_missing(timetable, &evidence.trusted, progress)? } else { Vec::new() };
    let suspect = |station: StationId| {
        let (place, estimate) = (timetable[station].lat_lon?, estimates[station.index()]);
        let too_far = evidence.too_far(station, place);
        let guess = estimate.map(|estimate| estimate.place);
        // Within its own uncertainty, the estimate is no better than what the feed has.
        let is_near = estimate.is_some_and(|estimate| estimate.place.distance(place) <= estimate.uncertainty);
        let (reason, suggestion) =
            match (piles.get(&station), evidence.slip(station, place).filter(|_| too_far.is_some())) {
                (Some(_), _) if is_near && too_far.is_none() => return None,
                (Some(&size), _) => {
                    (format!("placeholder: a pile of {} on one point", counted(size, "station")), guess)
                }
                (None, Some((reason, undone))) => (reason.to_owned(), Some(undone)),
                (None, None) if is_near => return None,
                (None, None) => (too_far?, guess),
            };
        Some(Suspect {
            station,
            reason,
            suggestion,
            severity: suggestion.map_or(Km(0.0), |better| better.distance(place)),
        })
    };
    let mut suspects: Vec<Suspect> = blamed.into_iter().chain(piles.keys().copied()).filter_map(suspect).collect();
    // Beyond 90° east or west, a swap puts the latitude out of range, so the station counts as unknown.
    let unswapped = timetable.station_ids().filter_map(|station| {
        Some((station, timetable[station].if_swapped.filter(|&place| evidence.fits(station, place))?))
    });
    suspects.extend(unswapped.map(|(station, place)| Suspect {
        station,
        reason: SWAPPED.into(),
        suggestion: Some(place),
        severity: HALF_THE_GLOBE,
    }));
    suspects.sort_by(|a, b| b.severity.0.total_cmp(&a.severity.0).then(a.station.cmp(&b.station)));
    Ok(suspects)
}
