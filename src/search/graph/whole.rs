//! The graph as a search sees it.

use super::{
    interchanges::{Exit, Gate, Interchanges},
    parts::{Edge, Hop, HopId, Vertex, VertexId},
};
use crate::{
    lists::Lists,
    timetable::{Period, Rules, Seconds, StationId, Time, links::Links},
};

#[derive(Debug)]
pub struct Graph {
    pub period: Period,
    pub rules: Rules,
    /// By station, then time, then arrivals before departures.
    pub vertices: Vec<Vertex>,
    /// Per vertex: see [`Self::change_edges`]. No lists at all if there are no such edges.
    pub(super) change_edges: Lists<Edge>,
    /// Per station, by time.
    pub hops: Lists<Hop>,
    /// Per gate, by time.
    pub(super) departures: Lists<(Time, VertexId)>,
    pub interchanges: Interchanges,
    /// The fastest hop or walk between neighbours.
    pub links: Links,
}

impl Graph {
    /// The way from `now` to the first departure that one can catch after `delay`.
    pub(super) fn first_departure(&self, gate: Gate, now: Time, delay: Seconds) -> Option<Edge> {
        let (departures, ready) = (&self.departures[gate.index()], self.period.fold(now) + delay);
        let next = departures.partition_point(|&(time, _)| time < self.period.fold(ready));
        let &(time, head) = departures.get(next).or(departures.first())?;
        Some(Edge { head, duration: Seconds(delay.0.saturating_add(self.period.wait(ready, time)?.0)) })
    }

    /// The ways into the graph for someone who is at a station at some time.
    pub fn entries(&self, station: StationId, now: Time) -> impl Iterator<Item = Edge> {
        let changes = self.interchanges.changes(Exit::start(station)).iter();
        changes.filter_map(move |&(gate, walk)| self.first_departure(gate, now, walk))
    }

    /// From an arrival to departures at other gates and stations, and to seats that are kept.
    #[inline]
    pub fn change_edges(&self, vertex: VertexId) -> &[Edge] {
        if self.change_edges.is_empty() { &[] } else { &self.change_edges[vertex.index()] }
    }

    /// Where a hop leads.
    pub fn head(&self, hop: HopId) -> StationId {
        self.hops.items()[hop.index()].head
    }

    pub fn station_count(&self) -> usize {
        self.hops.len()
    }

    pub fn hop_count(&self) -> usize {
        self.hops.items().len()
    }
}
