//! Finding wrong coordinates, estimating missing ones, and writing both back into the feed.

mod locate;
mod rewrite;
mod suspects;
#[cfg(test)]
mod tests;
mod trains;

pub use locate::{Estimate, estimate_missing};
pub use rewrite::{Origin, plan};
pub use suspects::{Suspect, suspects};
