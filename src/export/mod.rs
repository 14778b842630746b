//! Maps as files.

mod positions;

pub use positions::{positions_csv, positions_geojson};
