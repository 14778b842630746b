//! Reading GTFS feeds as they come, and writing them back with new coordinates.

mod agency;
mod archive;
mod blocks;
mod calendar;
mod calls;
mod feed;
mod mended;
mod patch;
mod pathways;
mod repack;
mod runs;
mod shapes;
mod source;
mod stop_times;
mod stops;
mod store;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod times;
mod transfers;
mod trips;

pub use feed::{Feed, Service};
pub use repack::write_with_coordinates;
pub use shapes::{Course, ShapePoint, read_shapes};
pub use source::Source;
pub use stops::read_stops;
