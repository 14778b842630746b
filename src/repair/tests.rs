use std::collections::BTreeMap;

use super::*;
use crate::{
    generate::test_country,
    geometry::{Km, LatLon},
    gtfs::testing::Files,
    numbers::median,
    progress::Progress,
    timetable::{StationId, Timetable, testing},
};

fn country() -> Timetable {
    test_country(800).timetable().clone()
}

fn shifted(place: Option<LatLon>, degrees: f64) -> Option<LatLon> {
    LatLon::new(place?.lat() + degrees, place?.lon())
}

#[test]
fn estimates_are_close_and_their_uncertainty_is_honest() {
    let timetable = country();
    let known: Vec<_> =
        timetable.stations.iter().enumerate().map(|(i, station)| station.lat_lon.filter(|_| i % 8 != 0)).collect();
    let estimates = estimate_missing(&timetable, &known, &Progress::default()).unwrap();
    assert!(known.iter().zip(&estimates).all(|(known, estimate)| known.is_some() != estimate.is_some()));
    let misses = estimates.iter().zip(&timetable.stations).filter_map(|(estimate, station)| {
        Some(((*estimate)?.place.distance(station.lat_lon?).0, (*estimate)?.uncertainty.0))
    });
    let (error, uncertainty) =
        (median(misses.clone().map(|miss| miss.0)).unwrap(), median(misses.clone().map(|miss| miss.1)).unwrap());
    assert!(error < 5.0 && uncertainty < 3.0 * error, "{error} km, ± {uncertainty} km");
    assert!(misses.filter(|(error, uncertainty)| error <= uncertainty).count() >= 78);
}

#[test]
fn no_position_is_invented_and_one_known_station_gives_a_wide_circle() {
    let timetable = testing::with_trips(4, &[&[(0, 0), (1, 30)], &[(2, 0), (3, 10)]]);
    let estimates =
        estimate_missing(&timetable, &[LatLon::new(50.0, 8.0), None, None, None], &Progress::default()).unwrap();
    assert!(estimates[1].unwrap().uncertainty >= Km(35.0));
    assert_eq!(estimates[2..], [None, None]);
}

#[test]
fn the_misplaced_are_blamed_and_not_their_neighbours() {
    let (mut timetable, truth) = (country(), country());
    assert_eq!(suspects(&timetable, &Progress::default()).unwrap(), []);
    let (first, next) = timetable.hops().map(|(from, to)| (from.station, to.station)).last().unwrap();
    let swapped = StationId(100);
    for station in [first, next] {
        timetable.stations[station.index()].lat_lon = shifted(truth[station].lat_lon, 3.0);
    }
    timetable.stations[swapped.index()].lat_lon =
        truth[swapped].lat_lon.and_then(|place| LatLon::new(place.lon(), place.lat()));
    let found = suspects(&timetable, &Progress::default()).unwrap();
    assert_eq!(
        (found[0].station, found[0].reason.as_str(), found[0].suggestion),
        (swapped, "latitude and longitude are swapped", truth[swapped].lat_lon)
    );
    assert_eq!(
        found[1..].iter().map(|suspect| suspect.station).collect::<std::collections::BTreeSet<_>>(),
        [first, next].into()
    );
    for suspect in &found[1..] {
        assert!(
            suspect.reason.starts_with("too far")
                && suspect.suggestion.unwrap().distance(truth[suspect.station].lat_lon.unwrap()) < Km(60.0)
        );
    }
}

#[test]
fn a_swap_that_puts_the_latitude_out_of_range_is_recognised() {
    let feed = Files::new().replacing(",8.", ",138.").replacing("50.1,138.05", "138.05,50.1").read().unwrap();
    let found = suspects(feed.timetable(), &Progress::default()).unwrap();
    assert_eq!(found.iter().map(|suspect| suspect.suggestion).collect::<Vec<_>>(), [LatLon::new(50.1, 138.05)]);
}

#[test]
fn a_pile_on_a_placeholder_is_recognised() {
    let (mut timetable, pile) = (country(), [10, 200, 400, 600, 700]);
    for &station in &pile {
        timetable.stations[station].lat_lon = LatLon::new(51.0, 10.0);
    }
    let found = suspects(&timetable, &Progress::default()).unwrap();
    assert_eq!(found.len(), pile.len());
    assert!(
        found
            .iter()
            .all(|suspect| pile.contains(&suspect.station.index()) && suspect.reason.contains("a pile of 5 stations"))
    );
}

#[test]
fn families_share_positions_and_corrections() {
    let stops =
        "stop_id,stop_lat,stop_lon,parent_station\nP,,\nA,50,8,P\nQ,9,9\nB,,,Q\nB2,9,9,Q\nB3,50.1,8.1,Q\nC,,\nZ,,";
    let feed = Files::new().with("stops.txt", stops).read().unwrap();
    let changes = |corrections: BTreeMap<String, LatLon>| {
        let filling = Filling::new(&feed, &[None; 3], &corrections);
        let (changed, unplaced): (Vec<_>, Vec<_>) = filling.stops().iter().partition(|stop| stop.lat_lon.is_some());
        assert_eq!(unplaced.iter().map(|stop| stop.id.as_str()).collect::<Vec<_>>(), ["C", "Z"]);
        changed.iter().map(|stop| format!("{} {}", stop.id, stop.lat_lon.unwrap().lat())).collect::<Vec<_>>()
    };
    assert_eq!(changes([].into()), ["P 50", "B 9"]);
    assert_eq!(
        changes([("Q".into(), LatLon::new(50.2, 8.1).unwrap())].into()),
        ["P 50", "Q 50.2", "B 50.2", "B2 50.2"]
    );
}

#[test]
fn nodes_and_boarding_areas_need_no_coordinates_but_entrances_do() {
    let stops = "stop_id,stop_lat,stop_lon,location_type,parent_station\nP,50,8,1\nA,50,8,0,P\nB,50.1,8\nC,50.2,8\nlift,,,3,P\nfront,,,4,A\ndoor,,,2,P";
    let filling = fill(&Files::new().with("stops.txt", stops).read().unwrap(), &Progress::default()).unwrap();
    assert_eq!(
        filling.stops().iter().map(|stop| (stop.id.as_str(), stop.origin)).collect::<Vec<_>>(),
        [("door", Origin::Family)]
    );
}
