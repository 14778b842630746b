//! A timetable as a list: one row for each halt of each trip.

use std::collections::BTreeMap;

use super::{
    clock::Habits,
    sheet::{Cell, Row, Sheet, is_one_of},
    trip::{CLASS, DAYS, Entry, LINE, STATION, TRIP, TypedTrip, days_in, halts},
};
use crate::{error::Result, files::whole, timetable::Time};

const ARRIVAL: &str = "arrival arr arrive arrives arrivaltime arrtime an ankunft arrivee";
const DEPARTURE: &str = "departure dep depart departs departuretime deptime ab abfahrt";
const TIME: &str = "time zeit uhrzeit heure";
const SEQUENCE: &str = "sequence stopsequence seq order";
/// The header is looked for in so many rows, below any title.
const PREAMBLE: usize = 30;

pub struct List<'a> {
    sheet: &'a Sheet,
    header: &'a Row,
    rows: &'a [Row],
    trip: usize,
    station: usize,
    /// The arrival before the departure.
    times: Vec<usize>,
}

fn column(header: &Row, names: &str) -> Option<usize> {
    // The first name that any column has, so that `trip` wins over `no`.
    names.split(' ').find_map(|name| header.cells.iter().position(|cell| is_one_of(cell, name)))
}

/// Rows that follow each other and name one trip.
struct Block<'a> {
    trip: TypedTrip,
    /// Per row: its sequence number if it has one, and its times.
    rows: Vec<(Option<u32>, Vec<Entry<'a>>)>,
    /// Other trips' rows lay between these.
    is_scattered: bool,
}

impl Block<'_> {
    fn shares_a_station_with(&self, other: &Self) -> bool {
        let firsts = |block: &Self| block.rows.iter().map(|(_, entries)| entries[0].station).collect::<Vec<_>>();
        let own = firsts(self);
        firsts(other).iter().any(|station| own.contains(station))
    }

    fn finish(mut self) -> Result<TypedTrip> {
        if self.rows.iter().all(|(sequence, _)| sequence.is_some()) {
            self.rows.sort_by_key(|&(sequence, _)| sequence);
        } else if self.is_scattered {
            // The list is sorted by something else. The trip starts after its longest gap on the clock.
            let start = |row: &(_, Vec<Entry<'_>>)| -> Time { row.1[0].time };
            self.rows.sort_by_key(start);
            let count = self.rows.len();
            let gap_before =
                |&row: &usize| start(&self.rows[(row + count - 1) % count]).wait_for(start(&self.rows[row]));
            let first = (0..count).rev().max_by_key(gap_before).unwrap_or(0);
            self.rows.rotate_left(first);
        }
        Ok(TypedTrip { halts: halts(self.rows.into_iter().flat_map(|(_, entries)| entries))?, ..self.trip })
    }
}

impl<'a> List<'a> {
    /// `None` if no row near the top is a list's header.
    pub fn find(sheet: &'a Sheet) -> Option<Result<Self>> {
        sheet.rows.iter().enumerate().take(PREAMBLE).find_map(|(index, header)| {
            let times: Vec<usize> =
                [ARRIVAL, TIME, DEPARTURE].into_iter().filter_map(|names| column(header, names)).collect();
            let station = column(header, STATION).filter(|_| !times.is_empty())?;
            let lacking = || {
                crate::Error::line(
                    &sheet.label,
                    header.line,
                    "the header lacks the column trip, which says what rows belong together",
                )
            };
            let trip = column(header, TRIP).ok_or_else(lacking);
            Some(trip.map(|trip| Self { sheet, header, rows: &sheet.rows[index + 1..], trip, station, times }))
        })
    }

    fn blocks(&self) -> Result<Vec<Block<'a>>> {
        let habits = Habits::of(self.rows.iter().flat_map(|row| self.times.iter().map(|&column| row.get(column))));
        let [line, class, days, sequence] =
            [LINE, CLASS, DAYS, SEQUENCE].map(|names| column(self.header, names).unwrap_or(usize::MAX));
        let mut blocks: Vec<Block<'_>> = Vec::new();
        for row in self.rows.iter().filter(|row| row.cells != self.header.cells) {
            let cell = |column| Cell { sheet: self.sheet, row, column };
            if let Some(beyond) = (self.header.cells.len()..row.cells.len()).find(|&column| !row.get(column).is_empty())
            {
                return Err(
                    cell(beyond).error("which is beyond the header's columns; quote values that hold the delimiter")
                );
            }
            let mut entries = Vec::new();
            for &column in &self.times {
                entries.extend(habits.times(cell(column))?.into_iter().map(|time| Entry {
                    station: row.get(self.station),
                    time,
                    cell: cell(column),
                }));
            }
            if !entries.is_empty() && row.get(self.station).is_empty() {
                return Err(cell(self.station).error("but its row has a time"));
            }
            // What stays the same is often written only once.
            let (name, line, class, days) = (row.get(self.trip), row.get(line), row.get(class), days_in(cell(days))?);
            let goes_on = |old: &TypedTrip| {
                (name.is_empty() || name == old.name)
                    && (line.is_empty() || old.line.is_empty() || line == old.line)
                    && days.zip(old.days).is_none_or(|(new, old)| new == old)
            };
            if !blocks.last().is_some_and(|block| goes_on(&block.trip)) {
                blocks.push(Block {
                    trip: TypedTrip { name: name.to_owned(), ..TypedTrip::default() },
                    rows: Vec::new(),
                    is_scattered: false,
                });
            }
            let last = blocks.len() - 1;
            let Block { trip, rows, .. } = &mut blocks[last];
            for (known, given) in
                [(&mut trip.line, line), (&mut trip.class, class)].into_iter().filter(|(known, _)| known.is_empty())
            {
                given.clone_into(known);
            }
            trip.days = trip.days.or(days);
            rows.extend((!entries.is_empty()).then(|| (whole(row.get(sequence)), entries)));
        }
        blocks.retain(|block| !block.rows.is_empty());
        Ok(blocks)
    }

    /// Blocks of one name are one trip, unless they call at the same station.
    pub fn trips(&self) -> Result<Vec<TypedTrip>> {
        let (mut trips, mut latest): (Vec<Block<'_>>, BTreeMap<_, usize>) = <_>::default();
        for block in self.blocks()? {
            let key = (block.trip.name.clone(), block.trip.line.clone(), block.trip.days);
            if let Some(&earlier) = latest.get(&key).filter(|&&earlier| !trips[earlier].shares_a_station_with(&block)) {
                trips[earlier].rows.extend(block.rows);
                trips[earlier].is_scattered = true;
            } else {
                latest.insert(key, trips.len());
                trips.push(block);
            }
        }
        trips.into_iter().map(Block::finish).collect()
    }
}
