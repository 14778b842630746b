//! A timetable as it is printed: stations down, and trains across. A sheet may hold several such
//! tables, one below the other.

use super::{
    clock::{Habits, is_mark},
    days::Days,
    sheet::{Cell, Row, Sheet, is_one_of},
    trip::{CLASS, DAYS, Entry, LINE, STATION, TRIP, TypedTrip, days_in, halts},
};
use crate::error::Result;

/// Rows and columns that hold numbers, but no times.
const ASIDE: &str = "km mi mile miles distance platform platforms plat pl track gleis gl voie notes note remarks";
/// After a station's name. The short ones also end real names, so they count only if both occur.
const ARRIVES: &str = "arr arrive arrives arrival";
const DEPARTS: &str = "dep depart departs departure";
const SHORT_MARKERS: [[&str; 2]; 3] = [["a", "d"], ["an", "ab"], ["p", "o"]];

/// One table's rows.
#[derive(Default)]
struct Table<'a> {
    title: Option<&'a str>,
    header: Vec<&'a Row>,
    stations: Vec<&'a Row>,
}

pub struct Grid<'a> {
    sheet: &'a Sheet,
    habits: Habits,
    /// The column of the stations' names.
    names: usize,
}

fn has_digit(text: &str) -> bool {
    text.chars().any(char::is_numeric)
}

fn begins_like_a_time(text: &str) -> bool {
    text.split_once([':', '.', ',']).is_some_and(|(hours, _)| hours.parse::<u8>().is_ok())
}

fn last_word(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once([' ', '(']).map(|(rest, word)| (rest.trim_end_matches([' ', '.', ',']), word))
}

impl<'a> Grid<'a> {
    /// `None` if no two rows have a name and a time.
    pub fn find(sheet: &'a Sheet) -> Option<Self> {
        let habits = Habits::of(sheet.rows.iter().flat_map(|row| &row.cells).map(String::as_str));
        let name_before_times = |row: &Row| {
            let name = row
                .cells
                .iter()
                .position(|cell| cell.chars().any(char::is_alphabetic) && habits.read(cell).is_none())?;
            row.cells[name..].iter().any(|cell| habits.is_clearly_a_time(cell)).then_some(name)
        };
        let mut columns: Vec<usize> = sheet.rows.iter().filter_map(name_before_times).collect();
        columns.sort_unstable();
        (columns.len() >= 2).then(|| Self { sheet, habits, names: columns[columns.len() / 4] })
    }

    fn tables(&self) -> Vec<Table<'a>> {
        let (mut tables, mut title, mut line) = (vec![Table::default()], None, 0);
        let mut is_after_gap = false;
        for row in &self.sheet.rows {
            let (label, cells) = (row.get(self.names), row.cells.get(self.names + 1..).unwrap_or_default());
            is_after_gap = row.line > std::mem::replace(&mut line, row.line) + 1 || is_after_gap && title.is_some();
            // A title, a footnote, or a station at which nothing stops.
            if cells.iter().all(std::string::String::is_empty) {
                title = row.cells.iter().map(String::as_str).find(|cell| !cell.is_empty());
                continue;
            } else if is_one_of(label, ASIDE) {
                continue;
            }
            let is_open = tables.last().is_some_and(|table| !table.stations.is_empty());
            let is_labelled = [TRIP, STATION, LINE, CLASS, DAYS].iter().any(|names| is_one_of(label, names));
            let has_times = cells.iter().any(|cell| self.habits.is_clearly_a_time(cell));
            let has_only_marks = cells.iter().all(|cell| is_mark(cell) || !has_digit(cell))
                && cells.iter().any(|cell| !cell.is_empty() && is_mark(cell));
            let may_begin = !is_open || title.is_some() || is_after_gap;
            // A slip in a row's only time must not turn the row into a header.
            let names_trains = !has_times && !has_only_marks && !cells.iter().any(|cell| begins_like_a_time(cell));
            let is_header = match (label.is_empty(), may_begin) {
                _ if is_labelled => true,
                (true, true) => !has_times || self.habits.is_packed || !is_open,
                (true, false) => names_trains && cells.iter().any(|cell| has_digit(cell)),
                (false, true) => names_trains,
                (false, false) => false,
            };
            if is_open && (is_header || title.is_some() && is_after_gap) {
                tables.push(Table::default());
            }
            let last = tables.len() - 1;
            let table = &mut tables[last];
            table.title = table.title.or(title.take());
            title = None;
            if is_header { table.header.push(row) } else { table.stations.push(row) }
        }
        tables
    }

    /// Per row, without `arr` and `dep`. A blank one is the station above.
    fn station_names(&self, table: &Table<'a>) -> Result<Vec<&'a str>> {
        let ends_one = |marker: &str| {
            table
                .stations
                .iter()
                .any(|row| last_word(row.get(self.names)).is_some_and(|(_, word)| is_one_of(word, marker)))
        };
        let short: Vec<&str> =
            SHORT_MARKERS.into_iter().filter(|pair| pair.iter().all(|marker| ends_one(marker))).flatten().collect();
        let is_marker = |word: &str| [ARRIVES, DEPARTS].iter().chain(&short).any(|names| is_one_of(word, names));
        let mut names: Vec<&str> = Vec::new();
        for &row in &table.stations {
            let name = row.get(self.names);
            let own = Some(last_word(name).filter(|(_, word)| is_marker(word)).map_or(name, |(rest, _)| rest));
            let name = own.filter(|name| !is_mark(name) && !is_marker(name)).or(names.last().copied());
            names.push(name.ok_or_else(|| {
                Cell { sheet: self.sheet, row, column: self.names }
                    .error("but its row has times, so it should name a station")
            })?);
        }
        Ok(names)
    }

    /// What the header says of the train in a column.
    fn heading(&self, table: &Table<'a>, column: usize) -> Result<TypedTrip> {
        let mut trip = TypedTrip::default();
        for &row in &table.header {
            let (label, cell) = (row.get(self.names), Cell { sheet: self.sheet, row, column });
            let days = Days::read(cell.text()).filter(|_| cell.text().chars().any(char::is_alphabetic));
            if is_one_of(label, DAYS) || days.is_some() {
                trip.days = days_in(cell)?;
            } else if is_one_of(label, LINE) {
                cell.text().clone_into(&mut trip.line);
            } else if is_one_of(label, CLASS) {
                cell.text().clone_into(&mut trip.class);
            } else {
                // `IC` often stands above `7`.
                format!("{} {}", trip.name, cell.text()).trim().clone_into(&mut trip.name);
            }
        }
        if trip.name.is_empty() && trip.line.is_empty() {
            table.title.or(self.sheet.name.as_deref()).unwrap_or_default().clone_into(&mut trip.line);
        }
        Ok(trip)
    }

    fn trip(&self, table: &Table<'a>, names: &[&'a str], column: usize) -> Result<TypedTrip> {
        let mut entries = Vec::new();
        for (&row, &station) in table.stations.iter().zip(names) {
            let cell = Cell { sheet: self.sheet, row, column };
            entries.extend(self.habits.times(cell)?.into_iter().map(|time| Entry { station, time, cell }));
        }
        // The way back is often printed beside the way out, and read upwards. Two times alone may be a slip.
        let is_marked = table.stations.iter().chain(&table.header).any(|row| row.get(column).contains('↑'));
        let upwards = || halts(entries.iter().rev().copied()).ok().filter(|halts| halts.len() > 2 || is_marked);
        let halts = halts(entries.iter().copied()).or_else(|error| upwards().ok_or(error))?;
        Ok(TypedTrip { halts, ..self.heading(table, column)? })
    }

    pub fn trips(&self, warnings: &mut Vec<String>) -> Result<Vec<TypedTrip>> {
        let mut trips = Vec::new();
        for table in self.tables() {
            if let (Some(row), []) = (table.header.first(), &table.stations[..]) {
                warnings.push(format!("{}, line {}: no times follow, so it was not read", self.sheet.label, row.line));
            }
            let names = self.station_names(&table)?;
            for column in self.names + 1..table.stations.iter().map(|row| row.cells.len()).max().unwrap_or(0) {
                let has_numbers = table
                    .stations
                    .iter()
                    .any(|row| has_digit(row.get(column)) && row.get(column) != row.get(self.names));
                if has_numbers && !table.header.iter().any(|row| is_one_of(row.get(column), ASIDE)) {
                    trips.push(self.trip(&table, &names, column)?);
                }
            }
        }
        Ok(trips)
    }
}
