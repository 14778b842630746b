//! Experiments: the paper's evaluation, on any timetable.

mod audit;
mod figures;
mod queries;
mod table;
mod truth;

pub use audit::audit;
pub use figures::{Claims, EdgeErrors, GridPreset, SpeedFit, Trial, claims, edge_errors, speed_fits};
pub use queries::{QUERIES, draw_queries, long_query};
pub use table::{Comparison, Cost, Instance, MapRow, Prepared, compare};
pub use truth::{Truth, has_real_map, real_map};
