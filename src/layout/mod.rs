//! Maps from timetables: the paper's two models, and two more.

mod anchors;
mod arrange;
mod barycentric;
mod bending;
mod choice;
mod descent;
mod lbfgs;
mod lengths;
mod model;
mod network;
mod paper;
mod part;
mod pins;
mod pivots;
mod quad;
mod quick;
mod region;
mod rehearsal;
mod reins;
mod run;
mod skeleton;
mod solver;
mod sparse;
mod speeds;
mod spread;
mod springs;
mod stress;
mod taut;
#[cfg(test)]
mod tests;
mod tree;
mod trial;
mod trials;
mod wolfe;

pub use choice::PinChoice;
pub use model::{Model, Phase, Settings, StepRule};
pub use network::Network;
pub use pins::{Pin, Pins};
pub use run::{LayoutRun, Moment, Placement, Step};
pub use spread::next_pin;
pub use springs::Spring;
