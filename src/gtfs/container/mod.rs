//! The zip or folder that holds a feed, and the way to its files.

pub mod archive;
pub mod source;
pub mod store;
