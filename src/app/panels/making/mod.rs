//! Left of the map: what it is made from, and how.

pub mod layout;
pub mod pins;
pub mod timetable;
