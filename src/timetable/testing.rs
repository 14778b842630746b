//! Small timetables for unit tests.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Call, ClassId, DAY, RouteType, Seconds, Station, StationId, Time, Timetable, Trip, VehicleClass, Walk};
use crate::geometry::LatLon;

/// Stations `s000`, `s001` and so on, and trips as `(station, minute)` calls.
pub fn with_trips(stations: usize, trips: &[&[(u32, u32)]]) -> Timetable {
    let station = |i| Station {
        id: format!("s{i:03}"),
        name: format!("Station {i}"),
        lat_lon: None,
        if_swapped: None,
        change_time: None,
    };
    let mut timetable = Timetable {
        stations: (0..stations).map(station).collect(),
        classes: vec![VehicleClass::of_route(RouteType::RAIL, "")],
        ..Timetable::default()
    };
    for calls in trips {
        add_trip(
            &mut timetable,
            calls.iter().map(|&(station, minute)| call(station, minute * 60, minute * 60)).collect(),
        );
    }
    timetable
}

fn call(station: u32, arrival: u32, departure: u32) -> Call {
    Call {
        station: StationId(station),
        arrival: Time(arrival),
        departure: Time(departure),
        may_board: true,
        may_alight: true,
        interpolated: false,
    }
}

fn add_trip(timetable: &mut Timetable, calls: Vec<Call>) {
    timetable.trips.push(Trip { name: format!("T{}", timetable.trips.len()).into(), class: ClassId(0) });
    timetable.calls.push(calls);
}

/// One train along all stations, ten minutes a hop.
pub fn line(stations: u32) -> Timetable {
    with_trips(stations as usize, &[&(0..stations).map(|i| (i, i * 10)).collect::<Vec<_>>()])
}

/// A timetable full of traps: zero-time hops and cycles, midnight, hops of over a day, one-way
/// stations, loops, closed doors, change times and chains of walks.
pub fn random(seed: u64) -> Timetable {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let most = if rng.random_bool(0.05) { 300 } else { 12 };
    let count: u32 = rng.random_range(2..most);
    let mut timetable = with_trips(count as usize, &[]);
    let durations: &[u32] = match rng.random_range(0..3) {
        0 => &[0, 0, 0, 60],
        1 => &[0, 60, 60, 120, 300, 7200],
        _ => &[1, 45, 600, 4000, 30_000, DAY, DAY + 5000],
    };
    let pick = |rng: &mut ChaCha8Rng| durations[rng.random_range(0..durations.len())];
    for _ in 0..rng.random_range(1..3 * count) {
        let mut time = [0, 28_800, DAY - 120][rng.random_range(0..3_usize)] + 60 * rng.random_range(0..4);
        let mut calls = Vec::new();
        for _ in 0..rng.random_range(2..7) {
            let departure = time + if rng.random_bool(0.3) { pick(&mut rng) } else { 0 };
            let halt = call(rng.random_range(0..count), time, departure);
            calls.push(Call { may_board: rng.random_bool(0.85), may_alight: rng.random_bool(0.85), ..halt });
            time = departure + pick(&mut rng);
        }
        add_trip(&mut timetable, calls);
    }
    for station in &mut timetable.stations {
        station.change_time = rng.random_bool(0.4).then(|| Seconds(pick(&mut rng)));
        station.lat_lon = LatLon::new(rng.random_range(50.0..51.0), rng.random_range(8.0..9.0));
    }
    for _ in 0..rng.random_range(0..count.min(12)) {
        let (from, to) = (StationId(rng.random_range(0..count)), StationId(rng.random_range(0..count)));
        if from != to {
            timetable.walks.push(Walk { from, to, duration: rng.random_bool(0.8).then(|| Seconds(pick(&mut rng))) });
        }
    }
    timetable
}
