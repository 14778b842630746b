//! What a search is asked.

use std::cmp::Reverse;

use super::leg::Leg;
use crate::timetable::{StationId, Time};

/// The earliest arrival at `to`, when leaving `from` no earlier than `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Query {
    /// Where the journey starts.
    pub from: StationId,
    /// Where it ends.
    pub to: StationId,
    /// The earliest departure.
    pub at: Time,
}

impl Query {
    /// Of those from a station of one place to a station of another, the one with the earliest
    /// arrival, then the fewest trains, then the latest departure. Neither place may be empty.
    pub(crate) fn best_between(
        from: &[StationId],
        to: &[StationId],
        at: Time,
        mut arrival: impl FnMut(Self) -> Option<Time>,
        mut legs: impl FnMut(Self, Time) -> Vec<Leg>,
    ) -> Self {
        let first = Self { from: from[0], to: to[0], at };
        if from.len() == 1 && to.len() == 1 {
            return first;
        }
        let all = from.iter().flat_map(|&from| to.iter().map(move |&to| Self { from, to, at }));
        let answered: Vec<(Self, Time)> = all.filter_map(|query| Some((query, arrival(query)?))).collect();
        let earliest = answered.iter().map(|&(_, time)| time).min();
        let rank = |&(query, time): &(Self, Time)| {
            let legs = legs(query, time);
            (Leg::trains(&legs), Reverse(legs.first().map(|leg| leg.departure)), legs.len())
        };
        answered
            .into_iter()
            .filter(|&(_, time)| Some(time) == earliest)
            .min_by_key(rank)
            .map_or(first, |(query, _)| query)
    }
}
