//! Spells out a journey for a known arrival time.
//!
//! Dijkstra's own path is one of many that arrive equally early, and pruning makes it leave trains
//! for no reason. So the legs are found in RAPTOR rounds, one more train each, up to that arrival.
//! This gives the fewest changes, and the same journey for every heuristic.

use std::collections::{BTreeMap, VecDeque};

use super::{Query, links::Links};
use crate::{
    lists::Lists,
    timetable::{Rules, StationId, Time, Timetable},
};

/// One ride or one walk. Times count from midnight of the query's day.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leg {
    /// Where it starts.
    pub from: StationId,
    /// Where it ends.
    pub to: StationId,
    /// When it starts.
    pub departure: Time,
    /// When it ends.
    pub arrival: Time,
    /// The train's name; `None` for a walk.
    pub train: Option<String>,
    /// The stations called at on the way.
    pub via: Vec<StationId>,
}

impl Leg {
    pub(crate) fn changes(legs: &[Self]) -> usize {
        legs.iter().filter(|leg| leg.train.is_some()).count().saturating_sub(1)
    }
}

/// The best known way to be somewhere.
#[derive(Clone, Copy)]
struct Label {
    time: Time,
    /// The last of its steps.
    step: Option<usize>,
    legs: u32,
}

struct Step {
    before: Option<usize>,
    stations: (StationId, StationId),
    times: (Time, Time),
    /// `None` for a walk.
    ride: Option<Ride>,
}

/// A trip, and the places of two calls in it.
#[derive(Clone, Copy)]
struct Ride {
    trip: usize,
    first: usize,
    last: usize,
}

struct Rounds<'a> {
    timetable: &'a Timetable,
    rules: Rules,
    walks: Links,
    deadline: Time,
    steps: Vec<Step>,
    /// Per station: being there, and being ready to board there.
    arrived: Vec<Option<Label>>,
    ready: Vec<Option<Label>>,
    newly_ready: Vec<StationId>,
    may_walk_on: VecDeque<StationId>,
}

impl Rounds<'_> {
    fn offer(&mut self, step: Step, legs: u32) {
        let (station, time) = (step.stations.1, step.times.1);
        let ready = if step.ride.is_some() { time + self.rules.change_time(self.timetable, station) } else { time };
        let improve = |label: &mut Option<Label>, time| {
            let better = time <= self.deadline && label.is_none_or(|old| time < old.time);
            if better {
                *label = Some(Label { time, step: Some(self.steps.len()), legs });
            }
            better
        };
        let arrives_sooner = improve(&mut self.arrived[station.index()], time);
        let is_ready_sooner = improve(&mut self.ready[station.index()], ready);
        self.may_walk_on.extend(arrives_sooner.then_some(station));
        self.newly_ready.extend(is_ready_sooner.then_some(station));
        if arrives_sooner || is_ready_sooner {
            self.steps.push(step);
        }
    }

    fn walk(&mut self) {
        while let Some(from) = self.may_walk_on.pop_front() {
            let Some(Label { time, step, legs }) = self.arrived[from.index()] else { continue };
            for i in self.walks.range(from.index()) {
                let (to, duration) = self.walks.items()[i];
                self.offer(
                    Step { before: step, stations: (from, to), times: (time, time + duration), ride: None },
                    legs + 1,
                );
            }
        }
    }

    fn ride(&mut self, boardings: &Lists<(usize, usize)>) {
        let timetable = self.timetable;
        // Per run of a trip (the trip, and how far it is shifted): where it can be boarded.
        let mut runs: BTreeMap<(usize, i64), BTreeMap<usize, Label>> = BTreeMap::new();
        self.newly_ready.sort_unstable();
        self.newly_ready.dedup();
        for station in self.newly_ready.drain(..) {
            let Some(label) = self.ready[station.index()] else { continue };
            for &(trip, call) in &boardings[station.index()] {
                let listed = timetable.calls[trip][call].departure;
                let departure = label.time + label.time.wait_for(listed);
                if departure <= self.deadline {
                    runs.entry((trip, i64::from(departure.0) - i64::from(listed.0))).or_default().insert(call, label);
                }
            }
        }
        for ((trip, shift), doors) in runs {
            let (calls, shifted) = (&timetable.calls[trip], |time: Time| Time((i64::from(time.0) + shift) as u32));
            let mut boarded: Option<(usize, Label)> = None;
            for (i, call) in calls.iter().enumerate() {
                if let Some((first, label)) = boarded.filter(|_| self.rules.may_alight(call)) {
                    let (stations, times) = (
                        (calls[first].station, call.station),
                        (shifted(calls[first].departure), shifted(call.arrival)),
                    );
                    self.offer(
                        Step { before: label.step, stations, times, ride: Some(Ride { trip, first, last: i }) },
                        label.legs + 1,
                    );
                }
                // Board as late as costs no extra leg, so that nobody goes to meet their train.
                if let Some(&label) =
                    doors.get(&i).filter(|label| boarded.is_none_or(|(_, old)| label.legs <= old.legs))
                {
                    boarded = Some((i, label));
                }
            }
        }
    }

    fn legs_to(&self, end: Label) -> Vec<Leg> {
        let leg = |index: usize| {
            let Step { stations: (from, to), times: (departure, arrival), ride, .. } = self.steps[index];
            let via = ride.map_or(&[][..], |Ride { trip, first, last }| &self.timetable.calls[trip][first + 1..last]);
            let train = ride.map(|Ride { trip, .. }| self.timetable.trips[trip].name.to_string());
            Leg { from, to, departure, arrival, train, via: via.iter().map(|call| call.station).collect() }
        };
        let mut legs: Vec<Leg> = std::iter::successors(end.step, |&step| self.steps[step].before).map(leg).collect();
        legs.reverse();
        legs
    }
}

/// The journey with the fewest trains that arrives by `arrival`. Empty if there is none.
pub fn legs(timetable: &Timetable, rules: Rules, query: Query, arrival: Time) -> Vec<Leg> {
    let calls = timetable
        .calls
        .iter()
        .enumerate()
        .flat_map(|(trip, calls)| calls.iter().enumerate().map(move |(i, call)| (call, (trip, i))));
    let boardings = calls.filter(|(call, _)| rules.may_board(call)).map(|(call, place)| (call.station.index(), place));
    let boardings = Lists::grouped(timetable.stations.len(), boardings);
    let mut start = vec![None; timetable.stations.len()];
    start[query.from.index()] = Some(Label { time: query.at, step: None, legs: 0 });
    let mut rounds = Rounds {
        timetable,
        rules,
        walks: rules.walks(timetable),
        deadline: arrival,
        steps: Vec::new(),
        arrived: start.clone(),
        ready: start,
        newly_ready: vec![query.from],
        may_walk_on: [query.from].into(),
    };
    loop {
        rounds.walk();
        if let Some(end) = rounds.arrived[query.to.index()] {
            return rounds.legs_to(end);
        }
        if rounds.newly_ready.is_empty() {
            return Vec::new();
        }
        rounds.ride(&boardings);
    }
}
