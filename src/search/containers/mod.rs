//! Geometric containers: shapes on one map around the destinations that need a hop.

mod boxes;
mod group;
mod parts;
mod sector;
mod sights;
mod store;

pub use boxes::Boxes;
pub use group::{Group, Members};
pub use parts::boxes_of_parts;
pub use sector::{Depth, Sector, Side};
pub use sights::Sights;
pub use store::{Complete, Container, Containers};
