//! `transfers.txt`.

use std::collections::BTreeSet;

use super::stops::Stops;
use crate::{
    error::Result,
    files::whole,
    gtfs::{
        container::archive::Archive,
        mended::{Flaw, Mended},
    },
    timetable::{Seconds, Time, Timetable, Transfer, TransferEnd, TransferKind, Walk},
};

const FILE: &str = "transfers.txt";

/// The trip ids of the transfers of types 4 and 5.
#[derive(Default)]
pub struct SeatRules {
    pub allowed: BTreeSet<[String; 2]>,
    pub forbidden: BTreeSet<[String; 2]>,
}

/// `None` if no trip that was read serves the station.
fn end(stops: &Stops, stop: usize, route: &str, trip: &str) -> Option<TransferEnd> {
    let named = |id: &str| (!id.is_empty()).then(|| id.to_owned());
    Some(TransferEnd {
        station: stops.all[stop].station?,
        platform: stops.all[stop].platform.filter(|_| stops.all[stop].root != stop),
        route: named(route),
        trip: named(trip),
    })
}

/// Those that hold for everyone, which tell a layout that two stations are neighbours.
fn walks(transfers: &[Transfer]) -> Vec<Walk> {
    let walk = |Transfer { from, to, kind, duration }: &Transfer| {
        let is_for_all = !from.names_a_vehicle() && !to.names_a_vehicle() && *kind != TransferKind::Forbidden;
        (is_for_all && from.station != to.station).then_some(Walk {
            from: from.station,
            to: to.station,
            duration: *duration,
        })
    };
    let mut walks: Vec<Walk> = transfers.iter().filter_map(walk).collect();
    walks.sort_unstable();
    walks.dedup();
    walks
}

/// Adds the changes to the timetable, and returns the rows about staying on board.
pub fn read(archive: &mut Archive, stops: &Stops, timetable: &mut Timetable, mended: &mut Mended) -> Result<SeatRules> {
    let columns = [
        "transfer_type",
        "from_stop_id",
        "to_stop_id",
        "min_transfer_time",
        "from_route_id",
        "to_route_id",
        "from_trip_id",
        "to_trip_id",
    ];
    let mut seats = SeatRules::default();
    archive.rows(FILE, (columns, 1), mended, |row, columns, mended| {
        let [kind, from, to, duration, from_route, to_route, from_trip, to_trip] =
            columns.map(|column| row.get(column));
        let mut note = |flaw, value: &str| {
            mended.note(flaw, FILE, row.line, value);
            Ok(())
        };
        if let Some(bad) = [&kind, &duration].into_iter().find(|text| !text.is_empty() && whole(text).is_none()) {
            return note(Flaw::Unreadable, bad);
        }
        let kind = match whole(&kind).unwrap_or(0) {
            0 | 2 => TransferKind::Ordinary,
            1 => TransferKind::Timed,
            3 => TransferKind::Forbidden,
            number @ (4 | 5) => {
                let rows = if number == 4 { &mut seats.allowed } else { &mut seats.forbidden };
                rows.insert([from_trip.into_owned(), to_trip.into_owned()]);
                return Ok(());
            }
            _ => return note(Flaw::Unreadable, &kind),
        };
        let (Some(from_stop), Some(to_stop)) = (stops.find(&from), stops.find(&to)) else {
            return note(Flaw::Dangling, if stops.find(&from).is_none() { &from } else { &to });
        };
        let duration = whole(&duration).map(Seconds);
        if duration > Some(Time::LIMIT) {
            return Err(row.error("min_transfer_time is past the limit of 1,000 hours"));
        }
        let ends = end(stops, from_stop, &from_route, &from_trip).zip(end(stops, to_stop, &to_route, &to_trip));
        timetable.transfers.extend(ends.map(|(from, to)| Transfer { from, to, kind, duration }));
        Ok(())
    })?;
    timetable.transfers.sort_unstable();
    timetable.transfers.dedup();
    timetable.walks = walks(&timetable.transfers);
    Ok(seats)
}
