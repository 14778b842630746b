//! Invented timetables as GTFS zips: the paper's grid, and a country's railways.

mod country;
mod grid;
mod railway;
mod towns;
mod tracks;

pub use country::{CountrySize, country};
pub use grid::{GridSize, grid};
