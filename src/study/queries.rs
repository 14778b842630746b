//! Queries for experiments and for the first screen.

use std::path::PathBuf;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    error::Result,
    gtfs::Feed,
    inputs::{TypedQuery, read_queries},
    search::{Dijkstra, Graph, Query},
    timetable::{StationId, Time, Timetable},
};

/// Which queries to [`compare`](crate::compare) with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Queries {
    /// This many, between stations drawn in proportion to their departures, from 06:00 to 20:00.
    Drawn(usize),
    /// A CSV file with the columns `from,to,at`.
    File(PathBuf),
    /// These.
    Given(Vec<Query>),
}

impl Queries {
    pub(crate) fn of(&self, feed: &Feed, graph: &Graph, seed: u64) -> Result<Vec<Query>> {
        Ok(match self {
            Self::Drawn(count) => draw_queries(feed.timetable(), *count, seed),
            Self::File(path) => {
                let mut dijkstra = Dijkstra::default();
                let best = |TypedQuery { from, to, at, .. }| {
                    Query::best_between(&from, &to, at, |query| dijkstra.plain(graph, query).arrival, |_, _| Vec::new())
                };
                read_queries(path, feed)?.into_iter().map(best).collect()
            }
            Self::Given(queries) => queries.clone(),
        })
    }
}

/// How many are drawn unless the user says otherwise.
pub const QUERIES: usize = 300;

/// Stations in proportion to their departures, and whole minutes between 06:00 and 20:00.
pub fn draw_queries(timetable: &Timetable, count: usize, seed: u64) -> Vec<Query> {
    let mut stations: Vec<StationId> = timetable.hops().map(|(from, _)| from.station).collect();
    if stations.iter().all(|&station| station == stations[0]) {
        stations.extend(timetable.hops().map(|(_, to)| to.station));
    }
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let draw = || {
        let [from, to] = [(); 2].map(|()| stations[rng.random_range(0..stations.len())]);
        Query { from, to, at: Time(60 * rng.random_range(6 * 60..20 * 60)) }
    };
    std::iter::repeat_with(draw).filter(|query| query.from != query.to).take(count).collect()
}

/// A long morning journey from the largest hub: of those to a sample of fairly important stations,
/// the one that nine in ten are shorter than.
pub fn long_query(timetable: &Timetable, graph: &Graph) -> Option<Query> {
    let (ranked, mut dijkstra) = (timetable.by_importance(), Dijkstra::default());
    let (from, sample) = (*ranked.first()?, ranked.iter().step_by(ranked.len() / 160 + 1).take(40));
    let pairs = sample.map(|&to| Query { from, to, at: Time(8 * 3600) });
    let timed = |query| Some((dijkstra.plain(graph, query).arrival?, query));
    let mut journeys: Vec<(Time, Query)> = pairs.filter(|query| query.from != query.to).filter_map(timed).collect();
    journeys.sort_by_key(|&(arrival, _)| arrival);
    journeys.get(journeys.len() * 9 / 10).map(|&(_, query)| query)
}
