//! Maps as files.

mod drawing;
mod format;
mod picture;
mod positions;

pub use drawing::{Drawing, Export, export};
pub use format::Format;
pub use picture::{Picture, Search, write_sheet};
