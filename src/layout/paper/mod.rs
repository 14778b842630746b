//! The paper's barycentric model (its section 3) and specific model (its section 4).

mod anchors;
mod barycentric;
mod connections;
mod descent;
mod penalty;
mod phases;
mod skeleton;
#[cfg(test)]
mod tests;

pub use phases::PaperModel;
