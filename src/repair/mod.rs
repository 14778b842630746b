//! Finding wrong coordinates, estimating missing ones, and writing both back into the feed.

mod filling;
mod locate;
mod suspects;
#[cfg(test)]
mod tests;
mod trains;

pub use filling::{FilledStop, Filling, Origin, fill};
pub use locate::{Estimate, estimate_missing};
#[cfg(test)]
pub use suspects::suspects;
pub use suspects::{Suspect, check};
