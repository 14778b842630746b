//! Right of the map: a query, what it costs, and what it finds.

pub mod footprints;
pub mod journey;
pub mod query;
mod rules;
pub mod score;
pub mod station;
