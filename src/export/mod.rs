//! Maps as files.

mod drawing;
mod format;
mod positions;

pub use drawing::{Drawing, Export, export};
pub use format::Format;
