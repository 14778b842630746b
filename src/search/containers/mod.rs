//! Geometric containers: shapes on one map around the destinations that need a hop.

mod boxes;
mod group;
mod parts;
mod sector;
mod store;

pub use boxes::Boxes;
pub use sector::{Depth, Sector, Side};
pub use store::{Container, Containers};
