//! `transfers.txt`: change times and walks.

use super::{
    archive::Archive,
    mended::{Flaw, Mended},
    stops::Stops,
};
use crate::{
    error::Result,
    files::whole,
    timetable::{Seconds, Time, Timetable, Walk},
};

const FILE: &str = "transfers.txt";

pub fn read(archive: &mut Archive, stops: &Stops, timetable: &mut Timetable, mended: &mut Mended) -> Result<()> {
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
    archive.rows(FILE, (columns, 1), mended, |row, columns, mended| {
        let [kind, from, to, duration, narrower @ ..] = columns.map(|column| row.get(column));
        if narrower.iter().any(|id| !id.is_empty()) {
            return Ok(());
        }
        let mut note = |flaw, value: &str| {
            mended.note(flaw, FILE, row.line, value);
            Ok(())
        };
        if let Some(unknown) = [&from, &to].into_iter().find(|id| stops.find(id).is_none()) {
            return note(Flaw::Dangling, unknown);
        }
        if let Some(bad) = [&kind, &duration].into_iter().find(|text| !text.is_empty() && whole(text).is_none()) {
            return note(Flaw::Unreadable, bad);
        }
        let duration = whole(&duration).map(Seconds);
        if duration > Some(Time::LIMIT) {
            return Err(row.error("min_transfer_time is past the limit of 1,000 hours"));
        }
        let [from, to] = [from, to].map(|id| stops.all[stops.find(&id)?].station);
        match (from.zip(to), whole(&kind).unwrap_or(0)) {
            (Some((from, to)), 2) if from == to => {
                let change_time = &mut timetable.stations[from.index()].change_time;
                *change_time = duration.max(*change_time);
            }
            (Some((from, to)), 0..=2) if from != to => timetable.walks.push(Walk { from, to, duration }),
            _ => {}
        }
        Ok(())
    })?;
    timetable.walks.sort_unstable();
    timetable.walks.dedup();
    Ok(())
}
