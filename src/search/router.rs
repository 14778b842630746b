//! The search as the library offers it.

use std::sync::Arc;

use super::{
    Bottleneck, Budget, Containers, Dijkstra, Graph, Guide, Heuristic, Leg, Needs, Outcome, Planner, Query, Touch,
};
use crate::{
    error::{Error, Result},
    geometry::Map,
    progress::Progress,
    timetable::{Rules, StationId, Time, Timetable},
};

/// A journey, and the search that found it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Route {
    /// Since midnight of the query's day. `None` if there is no journey.
    pub arrival: Option<Time>,
    /// Of the journeys that arrive this early with the fewest trains, the one that leaves last.
    pub legs: Vec<Leg>,
    /// In the order in which they left the queue.
    pub touched: Vec<Touch>,
}

/// Answers queries on one timetable with the help of a map.
pub struct Router<'a> {
    timetable: &'a Timetable,
    graph: Graph,
    /// Made when legs are first asked for.
    planner: Option<Planner>,
    map: Map,
    guide: Guide,
    sets: Sets,
    dijkstra: Dijkstra,
}

enum Sets {
    Unknown,
    Kept(Arc<Needs>),
    OverBudget,
}

fn check_size(timetable: &Timetable, map: &Map) -> Result<()> {
    match (map.points().len(), timetable.stations.len()) {
        (positions, stations) if positions == stations => Ok(()),
        (positions, stations) => {
            Err(Error::Invalid(format!("the map has {positions} positions, but the timetable has {stations} stations")))
        }
    }
}

impl<'a> Router<'a> {
    /// Builds the timetable graph.
    ///
    /// # Errors
    /// If the map is not of this timetable's size, or the walks are past the limit.
    pub fn new(timetable: &'a Timetable, rules: Rules, map: Map) -> Result<Self> {
        check_size(timetable, &map)?;
        let graph = Graph::new(timetable, rules)?;
        let guide = Guide::new(&graph, &map, None);
        Ok(Self { timetable, graph, planner: None, map, guide, sets: Sets::Unknown, dijkstra: Dijkstra::default() })
    }

    /// Changes the map. The costly part of the preprocessing is kept.
    ///
    /// # Errors
    /// If the map is not of this timetable's size.
    pub fn set_map(&mut self, map: Map) -> Result<()> {
        check_size(self.timetable, &map)?;
        self.guide = Guide::new(&self.graph, &map, None);
        self.map = map;
        Ok(())
    }

    /// Computes the sectors and boxes on all threads. Otherwise the first query that needs them
    /// does.
    ///
    /// # Errors
    /// If cancelled.
    pub fn prepare(&mut self, progress: &Progress) -> Result<()> {
        self.prepare_for(Heuristic::All, progress)
    }

    fn is_prepared_for(&self, heuristic: Heuristic) -> bool {
        !heuristic.prunes() || self.guide.containers.as_ref().is_some_and(|containers| containers.serve(heuristic))
    }

    pub(crate) fn prepare_for(&mut self, heuristic: Heuristic, progress: &Progress) -> Result<()> {
        if self.is_prepared_for(heuristic) {
            return Ok(());
        }
        if matches!(self.sets, Sets::Unknown) {
            self.sets = Needs::new(&self.graph, Budget::DEFAULT, progress)?
                .map_or(Sets::OverBudget, |needs| Sets::Kept(needs.into()));
        }
        let needs = if let Sets::Kept(needs) = &self.sets { Some(&**needs) } else { None };
        self.guide.containers = Some(Containers::complete(&self.graph, needs, &self.map, heuristic, progress)?.into());
        Ok(())
    }

    /// The earliest arrival and the count of touched vertices: the search alone, for timing.
    ///
    /// # Panics
    /// If the query's stations are of another, larger timetable.
    pub fn search(&mut self, query: Query, heuristic: Heuristic) -> Outcome {
        self.observed(query, heuristic, drop)
    }

    /// The journey leg by leg, and the touched vertices in order.
    ///
    /// # Panics
    /// If the query's stations are of another, larger timetable.
    pub fn route(&mut self, query: Query, heuristic: Heuristic) -> Route {
        let mut touched = Vec::new();
        let Outcome { arrival, .. } = self.observed(query, heuristic, |touch| touched.push(touch));
        Route { arrival, legs: arrival.map_or_else(Vec::new, |arrival| self.legs(query, arrival)), touched }
    }

    /// The query between two places, such as [`Timetable::find_place`] gives, that has the best journey.
    ///
    /// # Panics
    /// If a place is empty, or its stations are of another, larger timetable.
    pub fn best_query(&mut self, from: &[StationId], to: &[StationId], at: Time) -> Query {
        let Self { timetable, graph, planner, dijkstra, .. } = self;
        let legs = |query, arrival| {
            planner.get_or_insert_with(|| Planner::new(timetable, graph)).legs(timetable, graph, query, arrival)
        };
        Query::best_between(from, to, at, |query| dijkstra.plain(graph, query).arrival, legs)
    }

    fn legs(&mut self, query: Query, arrival: Time) -> Vec<Leg> {
        let planner = self.planner.get_or_insert_with(|| Planner::new(self.timetable, &self.graph));
        planner.legs(self.timetable, &self.graph, query, arrival)
    }

    pub(crate) fn map(&self) -> &Map {
        &self.map
    }

    pub(crate) fn bottleneck(&self) -> Option<Bottleneck> {
        self.guide.bottleneck()
    }

    fn observed(&mut self, query: Query, heuristic: Heuristic, observe: impl FnMut(Touch)) -> Outcome {
        if !self.is_prepared_for(heuristic) {
            self.prepare_for(heuristic, &Progress::default())
                .expect("nobody else holds this progress, so nobody cancels it");
        }
        self.guide.search(&mut self.dijkstra, &self.graph, query, heuristic, observe)
    }
}
