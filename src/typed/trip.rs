//! One typed trip, and the order of its times.

use super::{
    days::{Days, SPELLINGS},
    sheet::Cell,
};
use crate::{
    error::Result,
    timetable::{DAY, Time},
};

pub const TRIP: &str =
    "trip tripid tripname train trainno trainnr trainnumber trainid service run journey no nr zug zugnr zugnummer";
pub const STATION: &str =
    "station stations stationname stationid stop stops stopname stopid halt bahnhof haltestelle gare";
pub const LINE: &str = "line route linename routeid routename linie ligne";
pub const CLASS: &str = "class category type traintype mode product gattung";
pub const DAYS: &str = "days day weekdays runs runson runningdays daysofoperation tage verkehrstage jours";

const HOUR: u32 = 3600;
/// A time that is earlier than the one before is on the next day, if that makes a wait of at most this.
const LONGEST_WAIT: u32 = 18 * HOUR;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Halt {
    pub station: String,
    pub arrival: Time,
    pub departure: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypedTrip {
    /// Each may be blank.
    pub name: String,
    pub line: String,
    pub class: String,
    pub days: Option<Days>,
    pub halts: Vec<Halt>,
}

/// One time, as it stands in the table.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub station: &'a str,
    pub time: Time,
    pub cell: Cell<'a>,
}

pub fn days_in(cell: Cell<'_>) -> Result<Option<Days>> {
    if cell.text().is_empty() {
        Ok(None)
    } else {
        Days::read(cell.text()).map(Some).ok_or_else(|| cell.error(SPELLINGS))
    }
}

/// Times that follow each other at one station are its arrival and its departure.
pub fn halts<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Result<Vec<Halt>> {
    let mut halts: Vec<Halt> = Vec::new();
    for Entry { station, mut time, cell } in entries {
        if let Some(before) = halts.last().map(|halt| halt.departure).filter(|&before| time < before) {
            let is_after_noon = (11 * HOUR..13 * HOUR).contains(&before.0) && (HOUR..4 * HOUR).contains(&time.0);
            time = before + before.wait_for(time);
            if is_after_noon {
                return Err(
                    cell.error(format_args!("which follows {}; use the 24-hour clock, or add pm", before.clock()))
                );
            } else if (time - before).0 > LONGEST_WAIT || time.0 > 40 * DAY {
                return Err(cell.error(format_args!(
                    "which is earlier than the trip's time before it, {}",
                    before.of_day().clock()
                )));
            }
        }
        match halts.last_mut() {
            Some(halt) if halt.station == station => halt.departure = time,
            _ => halts.push(Halt { station: station.to_owned(), arrival: time, departure: time }),
        }
    }
    Ok(halts)
}
