//! Stations whose positions are given, and ways to choose them.

mod choice;
mod set;
mod spread;

pub use choice::PinChoice;
pub use set::{Pin, Pins, pin_pairs};
pub use spread::{next_pin, next_pins};
