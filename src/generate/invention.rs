//! Writing an invented feed.

use std::{ops::RangeInclusive, path::Path};

use super::{
    country::{CountrySize, country},
    grid::{GridSize, grid},
};
use crate::{
    error::{Error, Result},
    files::write_bytes,
};

/// A feed for [`generate`] to invent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invention {
    /// The paper's square grid, with trains along the grid lines.
    Grid {
        /// Stations along one side: 2 to 500, and 72 in the paper.
        size: u32,
    },
    /// A country's railways with invented trains.
    Country {
        /// 10 to 200,000.
        stations: u32,
        /// Arrivals and departures to aim for. `None` makes it as busy as the paper's network.
        events: Option<usize>,
        /// For bends, speeds and departure times.
        seed: u64,
    },
}

impl Invention {
    pub(crate) const GRID_SIZES: RangeInclusive<i64> = 2..=500;
    pub(crate) const STATIONS: RangeInclusive<i64> = 10..=200_000;
}

/// Writes a GTFS zip. The same invention always gives the same bytes.
///
/// # Errors
/// If a size is out of range, or the file cannot be written.
pub fn generate(invention: Invention, out: impl AsRef<Path>) -> Result<()> {
    let within = |what: &str, value: u32, range: RangeInclusive<i64>| {
        let refusal =
            || Error::Invalid(format!("{what} is {value}, but must be from {} to {}", range.start(), range.end()));
        range.contains(&value.into()).then_some(value).ok_or_else(refusal)
    };
    let zip = match invention {
        Invention::Grid { size } => grid(GridSize(within("the grid's size", size, Invention::GRID_SIZES)?))?,
        Invention::Country { stations, events, seed } => {
            let usual =
                CountrySize::with_stations(within("the number of stations", stations, Invention::STATIONS)? as usize);
            country(CountrySize { events: events.unwrap_or(usual.events), ..usual }, seed)?
        }
    };
    write_bytes(out.as_ref(), zip)
}
