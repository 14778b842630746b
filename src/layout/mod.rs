//! Maps from timetables: the paper's models, and two more.

mod arrange;
mod graph;
mod model;
mod numeric;
mod paper;
mod pins;
mod placement;
mod run;
mod search_map;
mod solver;
mod stress;
#[cfg(test)]
mod tests;

pub use graph::{Component, Explorer, Network, Spring, Trackage, Tracks, ground_lengths, spanner};
pub use model::{Model, Phase, Settings, StepRule};
pub use pins::{Pin, PinChoice, Pins, next_pin, next_pins};
pub use placement::Placement;
pub use run::{LayoutRun, Moment, Step};
