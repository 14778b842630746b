//! The stress model: the most truthful map.
//!
//! The shape is found without pins, from distances to pivots, which cannot fold. It is then bent
//! to meet the pins.

mod bending;
mod phases;
mod shape;

pub use phases::StressModel;
