//! What a user keeps: the document, its saved form, the samples, and their own CSV files.

mod document;
mod format;
mod inputs;
mod samples;
mod store;
#[cfg(test)]
mod tests;
mod translate;

pub use document::{Arrangement, Document, Layer, Project, QueryDraft, Subject, View};
pub use inputs::{read_pins, read_positions, read_queries};
pub use samples::Sample;
pub use store::{Opened, Saved};
