//! The timetable graph (time-expanded). Calendar and rules decide which one is built, and nothing
//! else in the search.

mod build;
mod interchanges;
mod parts;
mod whole;

pub use interchanges::{Exit, Gate, Interchanges};
pub use parts::{Edge, HopId, Role, Vertex, VertexId};
pub use whole::Graph;
