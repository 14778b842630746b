//! The search model: a map made for the goal bound, and then tuned for the sectors.

mod contraction;
mod limits;
mod phases;
mod stretch;
mod trial;
mod trials;
mod tuning;

pub use phases::SearchModel;
