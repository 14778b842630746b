//! `stop_times.txt`, streamed: only the rows of the chosen trips are kept.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    archive::Archive,
    calls::{FILE, StopTime, mend},
    mended::{Flaw, Mended},
    shapes::{Course, Courses},
    stops::Stops,
    times::time_in,
    trips::{self, ListedTrip, Trips},
};
use crate::{
    error::{Error, Result},
    files::{decimal, whole},
    numbers::grouped,
    timetable::{Call, ClassId, StationId, Time, Timetable, Trip},
};

/// Stop times in one timetable, frequencies included.
const MOST_CALLS: usize = 100_000_000;

fn too_many() -> String {
    format!("the timetable is past the limit of {} stop times, frequencies included", grouped(MOST_CALLS))
}

/// Per trip: its rows, or `None` if one of them was unreadable.
fn read_rows(
    archive: &mut Archive,
    stops: &Stops,
    trips: &mut Trips,
    mended: &mut Mended,
) -> Result<Vec<Option<Vec<StopTime>>>> {
    let columns = [
        "trip_id",
        "stop_sequence",
        "stop_id",
        "arrival_time",
        "departure_time",
        "pickup_type",
        "drop_off_type",
        "shape_dist_traveled",
        "start_pickup_drop_off_window",
        "location_id",
        "location_group_id",
    ];
    let mut rows = vec![Some(Vec::new()); trips.all.len()];
    let mut timed_rows = vec![0_u32; trips.all.len()];
    let (mut latest, mut total, mut is_first) = (None::<usize>, 0, true);
    archive.rows(FILE, (columns, 3), mended, |row, columns, mended| {
        let [trip, sequence, stop, arrival, departure, pickup, drop_off, distance, flex @ ..] = columns;
        if std::mem::take(&mut is_first) && arrival.0.or(departure.0).is_none() {
            mended.note(Flaw::MissingColumns, FILE, row.line, "arrival_time, departure_time");
        }
        let trip_id = row.get(trip);
        latest = latest.filter(|&trip| trips.all[trip].id == trip_id).or_else(|| trips.find(&trip_id));
        let mut note = |flaw, value: &str| {
            mended.note(flaw, FILE, row.line, value);
            Ok(())
        };
        let Some(trip) = latest else { return note(Flaw::Dangling, &trip_id) };
        timed_rows[trip] += u32::from(!row.get(arrival).is_empty() || !row.get(departure).is_empty());
        if !trips.all[trip].chosen {
            return Ok(());
        }
        let [sequence, stop, arrival, departure] = [sequence, stop, arrival, departure].map(|column| row.get(column));
        let untimed = arrival.is_empty() && departure.is_empty();
        if (untimed || stop.is_empty()) && flex.iter().any(|&column| !row.get(column).is_empty()) {
            return note(Flaw::Flex, "");
        }
        let Some(stop) = stops.find(&stop) else { return note(Flaw::Dangling, &stop) };
        let root = stops.all[stop].root;
        let times = [time_in(row, &arrival)?, time_in(row, &departure)?];
        let bad_time =
            [&arrival, &departure].into_iter().zip(times).find(|(text, time)| !text.is_empty() && time.is_none());
        let (Some(sequence), None) = (whole(&sequence), bad_time) else {
            rows[trip] = None;
            return note(Flaw::UnreadableTrip, bad_time.map_or(&sequence, |(text, _)| text));
        };
        total += 1;
        if total > MOST_CALLS {
            return Err(row.error(too_many()));
        }
        let call = Call {
            station: StationId::at(root),
            arrival: times[0].or(times[1]).unwrap_or_default(),
            departure: times[1].or(times[0]).unwrap_or_default(),
            may_board: row.get(pickup).is_empty() || whole(&row.get(pickup)) != Some(1),
            may_alight: row.get(drop_off).is_empty() || whole(&row.get(drop_off)) != Some(1),
            interpolated: untimed,
        };
        let distance = Some(row.get(distance)).filter(|text| !text.is_empty()).and_then(|text| decimal(&text));
        if let Some(rows) = &mut rows[trip] {
            rows.push(StopTime {
                sequence,
                call,
                distance: distance.map_or(f32::NAN, |d| d as f32),
                line: row.line as u32,
            });
        }
        Ok(())
    })?;
    trips.all.iter_mut().zip(timed_rows).for_each(|(trip, count)| trip.is_timed = count >= 2);
    Ok(rows)
}

/// Builds the timetable and its courses, and tells the stops their stations. See [`mend`] for `salvages`.
pub fn read(
    archive: &mut Archive,
    stops: &mut Stops,
    trips: &mut Trips,
    salvages: bool,
    mended: &mut Mended,
) -> Result<(Timetable, Vec<Course>)> {
    let rows = read_rows(archive, stops, trips, mended)?;
    let chosen = trips.all.iter().zip(rows).filter(|(trip, _)| trip.chosen);
    let mut usable: Vec<(&ListedTrip, Vec<StopTime>)> =
        chosen.filter_map(|(trip, rows)| Some((trip, mend(trip, rows?, salvages, mended)?))).collect();
    usable.sort_by_key(|(trip, _)| &trip.id);

    let mut total: usize = usable.iter().map(|(_, calls)| calls.len()).sum();
    let mut served = vec![false; stops.all.len()];
    for (trip, calls) in &usable {
        for row in calls {
            served[row.call.station.index()] = true;
        }
        for frequency in &trip.frequencies {
            total = total.saturating_add(frequency.starts().len().saturating_mul(calls.len()));
            if total > MOST_CALLS {
                return Err(Error::line(&archive.label("frequencies.txt"), frequency.line, too_many()));
            }
        }
    }

    let classes: BTreeSet<_> = usable.iter().map(|(trip, _)| &*trip.class).collect();
    let mut timetable = Timetable {
        stations: stops.number_stations(&served),
        classes: classes.into_iter().cloned().collect(),
        ..Timetable::default()
    };
    timetable.other_stops = stops.others();
    let mut courses = Courses::default();
    for (trip, mut rows) in usable {
        for StopTime { call, .. } in &mut rows {
            call.station = stops.all[call.station.index()].station.expect("served stops are numbered");
        }
        let class = ClassId(timetable.classes.partition_point(|class| *class < *trip.class) as u32);
        // Courses serve only to locate stations.
        if let Some(shape) = trip.shape.as_ref().filter(|_| salvages) {
            courses.add(shape, class, &rows);
        }
        let listed_start = rows[0].call.departure;
        let mut starts: Vec<Time> = trip.frequencies.iter().flat_map(trips::Frequency::starts).collect();
        if starts.is_empty() {
            starts.push(listed_start);
        }
        starts.sort_unstable();
        for start in starts {
            timetable.trips.push(Trip { name: Arc::clone(&trip.name), class });
            timetable.calls.push(rows.iter().map(|StopTime { call, .. }| Call {
                arrival: start + (call.arrival - listed_start),
                departure: start + (call.departure - listed_start),
                ..*call
            }));
        }
    }
    Ok((timetable, courses.all))
}
