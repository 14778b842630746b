//! Which place each station is named after.

pub mod candidate;
pub mod clusters;
pub mod matching;
pub mod proposals;
pub mod seeds;
