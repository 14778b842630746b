//! What the best of all maps could do.

use super::{
    dijkstra::{Dijkstra, NEVER, Outcome},
    graph::Graph,
    preprocess::Needs,
    query::Query,
};
use crate::timetable::{Seconds, links};

/// A search that no map can beat with the same kind of heuristic.
#[derive(Clone, Copy)]
pub enum Limit<'a> {
    /// Of any sector or box: the sets of destinations themselves, and no goal bound.
    Pruning(&'a Needs),
    /// Of any goal bound: distances over the fastest hops, and no pruning.
    Goal,
}

impl Limit<'_> {
    pub fn search(self, dijkstra: &mut Dijkstra, graph: &Graph, query: Query) -> Outcome {
        match self {
            Self::Pruning(needs) => {
                dijkstra.run(graph, query, |_| Seconds(0), |hop, _| needs.includes(hop, query.to), drop)
            }
            Self::Goal => {
                let mut bounds = vec![Seconds(NEVER); graph.station_count()];
                for (station, time) in links::reach(&links::reversed(&graph.links), query.to) {
                    bounds[station.index()] = time.min(Seconds(NEVER));
                }
                bounds[query.to.index()] = Seconds(0);
                dijkstra.run(graph, query, |station| bounds[station.index()], |_, _| true, drop)
            }
        }
    }
}
