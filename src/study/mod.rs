//! Experiments: the paper's evaluation, on any timetable.

mod audit;
mod figures;
mod queries;
mod score;
mod table;
mod truth;

pub use audit::audit;
pub use figures::{
    Claims, EdgeErrors, GridMap, GridPreset, SpeedFit, Trial, claims, edge_errors, grid_maps, speed_fits,
};
pub use queries::{QUERIES, Queries, draw_queries, long_query};
pub use score::{SAMPLE, Score, Scorer};
pub use table::{Comparison, Cost, Instance, MapRow, Spread, compare, compare_prepared};
pub use truth::{Truth, has_real_map, real_map};
