//! The window's dealings with files.

mod opening;
mod picker;
mod recovery;
mod writing;

pub use opening::{Opening, ProjectFile};
pub use picker::Purpose;
pub use recovery::Recovery;
pub use writing::write;
