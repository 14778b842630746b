//! From files of typed timetables to one feed.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use super::{
    feed::{Agency, pack},
    grid::Grid,
    list::List,
    sheet::{WORKBOOKS, read_sheets},
    spelling::near_identical,
    trip::TypedTrip,
};
use crate::{
    error::{Error, Result, quoted},
    files::{Encoding, has_extension, is_same_file, write_bytes},
    numbers::counted,
};

const NEITHER: &str =
    "neither a list with the columns trip, station and time, nor a grid with stations down and times across";

/// What [`import`] wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// How many.
    pub trips: usize,
    /// How many. Their ids are their names, and their coordinates are blank.
    pub stations: usize,
    /// A line on each required field that was filled with a default.
    pub defaults: Vec<String>,
    /// A line on each thing that was not read, or may be a slip.
    pub warnings: Vec<String>,
}

pub fn is_typed(path: &Path) -> bool {
    !path.is_dir() && WORKBOOKS.iter().chain(&["csv", "tsv", "txt"]).any(|extension| has_extension(path, extension))
}

fn read_trips(path: &Path, encoding: Option<Encoding>, warnings: &mut Vec<String>) -> Result<Vec<TypedTrip>> {
    let mut trips = Vec::new();
    for sheet in read_sheets(path, encoding, warnings)? {
        if let Some(list) = List::find(&sheet) {
            trips.extend(list?.trips()?);
        } else if let Some(grid) = Grid::find(&sheet) {
            trips.extend(grid.trips(warnings)?);
        } else {
            warnings.push(format!("{} was not read: it is {NEITHER}", sheet.label));
        }
    }
    let (trips, short): (Vec<_>, Vec<_>) = trips.into_iter().partition(|trip| trip.halts.len() >= 2);
    if trips.is_empty() {
        let cause = if short.is_empty() {
            format!("not a timetable: it is {NEITHER}")
        } else {
            "no trip has times at two stations".into()
        };
        return Err(Error::file(path.display(), cause));
    }
    if let Some(first) = short.first() {
        warnings.push(format!(
            "{}: {} skipped, such as {}: fewer than two stations",
            path.display(),
            counted(short.len(), "trip"),
            quoted(&first.name)
        ));
    }
    Ok(trips)
}

/// The feed as a zip.
pub fn convert(tables: &[PathBuf], agency: &Agency, encoding: Option<Encoding>) -> Result<(Vec<u8>, Import)> {
    let (mut trips, mut import) = (Vec::new(), Import::default());
    for path in tables {
        trips.extend(read_trips(path, encoding, &mut import.warnings)?);
    }
    import.warnings.extend(near_identical(&trips));
    import.trips = trips.len();
    import.stations =
        trips.iter().flat_map(|trip| &trip.halts).map(|halt| &halt.station).collect::<BTreeSet<_>>().len();
    Ok((pack(&trips, agency, &mut import.defaults)?, import))
}

/// Writes timetables that were typed as lists or as printed grids (CSV, xlsx or ods) as one GTFS zip.
/// `encoding` is for CSV that is not Unicode; without it, it is guessed.
///
/// # Errors
/// If a cell cannot be read, which the message names, or if `out` cannot be written.
pub fn import(
    tables: &[PathBuf],
    agency: &Agency,
    encoding: Option<Encoding>,
    out: impl AsRef<Path>,
) -> Result<Import> {
    let out = out.as_ref();
    if tables.is_empty() {
        return Err(Error::Invalid("there is no table to import".into()));
    } else if tables.iter().any(|table| is_same_file(table, out)) {
        return Err(Error::file(out.display(), "writing it would replace a table that is read; choose another path"));
    }
    let (zip, import) = convert(tables, agency, encoding)?;
    write_bytes(out, zip).map(|()| import)
}
