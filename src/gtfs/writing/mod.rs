//! A feed with new coordinates, and all else as it was.

mod patch;
pub mod repack;
