//! What is drawn on a canvas, one subject a file.

pub mod footprint;
pub mod labels;
pub mod lettering;
pub mod network;
pub mod overlays;
