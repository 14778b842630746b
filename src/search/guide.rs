//! Turns a heuristic into the bound and the filter that the one Dijkstra takes.

use std::sync::Arc;

use super::{
    Containers, Dijkstra, Graph, Heuristic, Needs, Outcome, Query, Touch,
    dijkstra::NEVER,
    goal::{Bottleneck, GoalBound},
};
use crate::{
    geometry::Map,
    timetable::{Seconds, links},
};

/// All that a search takes from one map.
#[derive(Debug)]
pub struct Guide {
    goal: GoalBound,
    /// Without them, nothing is pruned.
    pub containers: Option<Arc<Containers>>,
}

impl Guide {
    pub fn new(graph: &Graph, map: &Map, containers: Option<Arc<Containers>>) -> Self {
        Self { goal: GoalBound::new(&graph.links, map.points()), containers }
    }

    pub fn bottleneck(&self) -> Option<Bottleneck> {
        self.goal.bottleneck
    }

    pub fn search(
        &self,
        dijkstra: &mut Dijkstra,
        graph: &Graph,
        query: Query,
        heuristic: Heuristic,
        observe: impl FnMut(Touch),
    ) -> Outcome {
        self.search_while(dijkstra, graph, query, heuristic, || true, observe)
    }

    /// Once it is no longer wanted, the search takes no more trains, and soon ends without an answer.
    pub fn search_while(
        &self,
        dijkstra: &mut Dijkstra,
        graph: &Graph,
        query: Query,
        heuristic: Heuristic,
        is_wanted: impl Fn() -> bool,
        observe: impl FnMut(Touch),
    ) -> Outcome {
        let goal = heuristic.uses_goal().then_some(&self.goal);
        let containers = self.containers.as_deref().filter(|_| heuristic.prunes());
        let bound = |station| goal.map_or(Seconds(0), |goal| goal.between(station, query.to));
        let takes = |hop, from| {
            is_wanted() && containers.is_none_or(|containers| containers.admit(hop, from, query.to, heuristic))
        };
        dijkstra.run(graph, query, bound, takes, observe)
    }
}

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
