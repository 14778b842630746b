//! Earliest-arrival search, and the heuristics that a map gives it.

mod boxes;
mod containers;
mod dijkstra;
mod goal;
mod graph;
mod group;
mod guide;
mod heuristic;
mod journey;
mod links;
mod needs;
mod parts;
mod program;
mod queue;
mod router;
mod scan;
mod sector;
#[cfg(test)]
mod tests;
mod trial;
mod trials;

pub use boxes::Boxes;
pub use containers::{Container, Containers};
pub use dijkstra::{Dijkstra, Outcome, Touch};
pub use goal::Bottleneck;
pub use graph::{Graph, HopId};
pub use guide::{Guide, Limit};
pub use heuristic::Heuristic;
pub use journey::{Leg, legs};
pub use needs::{Budget, Needs};
pub use router::{Route, Router};
pub use sector::Sector;
pub use trials::Trials;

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
