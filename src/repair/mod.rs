//! Finding wrong coordinates, estimating missing ones, and writing both back into the feed.

mod clues;
mod evidence;
mod examination;
mod filling;
mod platforms;
mod suspects;
#[cfg(test)]
mod tests;

pub use clues::Clues;
pub use examination::{Decisions, Examination, Findings, check};
pub use filling::{FilledStop, Filling, Origin, fill, repair, wanted};
pub use suspects::Suspect;
