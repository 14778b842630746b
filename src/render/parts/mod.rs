//! What a scene is made of.

pub mod batch;
pub mod colour;
pub mod font;
pub mod shape;
