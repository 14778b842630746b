//! Tests on real feeds, which are not part of the project: see `docs/architecture.md`.
#![allow(clippy::unwrap_used)]

use std::{collections::BTreeMap, fs, io::Cursor, path::PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use selfmap::{
    Feed, Heuristic, LatLon, LayoutRun, Map, Model, PinChoice, Pins, Progress, Query, Router, Rules, Timetable,
    unstable,
};

const GERMANY: (&str, &str) = ("de-db-fv-2017", "2016-12-16");
const POLAND: (&str, &str) = ("pl-polregio-2025", "2025-09-17");
const FRANCE: (&str, &str) = ("fr-sncf-ter-2019", "2019-09-20");
const INDIA: (&str, &str) = ("in-railways-2025", "2025-12-26");
const NEW_YORK: (&str, &str) = ("nyc-subway", "2018-06-26");
const WITH_ANSWERS: [(&str, &str); 7] =
    [GERMANY, POLAND, FRANCE, INDIA, NEW_YORK, ("de-gtfsde-fv-2026", "2026-04-30"), ("kuopio", "2016-12-02")];
const OTHERS: [(&str, &str); 6] = [
    ("mexico-city", "2018-01-01"),
    ("atb-nord", "2019-01-02"),
    ("porto-alegre", "2019-04-16"),
    ("samtrans", "2017-11-15"),
    ("amazon-shuttle", "2017-08-01"),
    ("google-sample", "2007-01-06"),
];
const HEURISTICS: [Heuristic; 6] =
    [Heuristic::None, Heuristic::Goal, Heuristic::Angles, Heuristic::Both, Heuristic::Boxes, Heuristic::All];
const FEED_RULES: Rules = Rules::Feed { change_time: Rules::DEFAULT_CHANGE_TIME };

type Row = BTreeMap<String, String>;

fn data(name: &str) -> PathBuf {
    let path = std::env::var_os("SELFMAP_DATA").map_or_else(|| PathBuf::from("../shared"), PathBuf::from).join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

fn open((name, date): (&str, &str)) -> Feed {
    Feed::open(data(&format!("feeds/{name}.zip")), Some(date.parse().unwrap())).unwrap()
}

fn rows(csv: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(csv).deserialize().map(Result::unwrap).collect()
}

/// Each query with its arrival, which is blank where there is no journey.
fn answers(name: &str, timetable: &Timetable, rules: Rules) -> Vec<(Query, String)> {
    let answer = |row: Row| {
        let query = Query {
            from: timetable.find(&row["from"]).unwrap(),
            to: timetable.find(&row["to"]).unwrap(),
            at: row["at"].parse().unwrap(),
        };
        (query, row[if rules == Rules::Paper { "arrival_paper" } else { "arrival_feed" }].clone())
    };
    let all: Vec<_> = rows(&fs::read(data(&format!("answers/{name}.csv"))).unwrap()).into_iter().map(answer).collect();
    assert!(!all.is_empty());
    all
}

fn lay_out(timetable: &Timetable, model: Model, pins: &Pins) -> Map {
    LayoutRun::new(timetable, model, pins, 1).finish(&Progress::default()).unwrap()
}

/// Touched vertices over the reachable queries, as a share of plain Dijkstra's.
fn shares<'a>(name: &str, timetable: &'a Timetable, rules: Rules) -> impl FnMut(Map, Heuristic) -> f64 + use<'a> {
    let queries: Vec<Query> = answers(name, timetable, rules)
        .into_iter()
        .filter(|answer| !answer.1.is_empty())
        .map(|answer| answer.0)
        .collect();
    let mut router = Router::new(timetable, rules, unstable::real_map(timetable).unwrap()).unwrap();
    let touched = move |router: &mut Router<'_>, heuristic| {
        queries.iter().map(|&query| router.search(query, heuristic).touched as f64).sum::<f64>()
    };
    let plain = touched(&mut router, Heuristic::None);
    move |map, heuristic| {
        router.set_map(map).unwrap();
        touched(&mut router, heuristic) / plain
    }
}

/// Prints the figure too, for `--nocapture`.
#[track_caller]
fn at_most(limit: f64, value: f64, name: &str, what: &str) {
    println!("{name}: {what}: {value:.3} (limit {limit})");
    assert!(value <= limit, "{name}: {what} is {value}, above {limit}");
}

#[test]
#[ignore = "needs the real feeds"]
fn every_heuristic_gives_the_right_arrival_by_a_real_journey() {
    for (source, rules) in WITH_ANSWERS.into_iter().flat_map(|source| [(source, Rules::Paper), (source, FEED_RULES)]) {
        let feed = open(source);
        let (timetable, answers) = (feed.timetable(), answers(source.0, feed.timetable(), rules));
        let mut router = Router::new(timetable, rules, unstable::real_map(timetable).unwrap()).unwrap();
        for (query, expected) in &answers {
            for heuristic in HEURISTICS {
                let arrival = router.search(*query, heuristic).arrival.map(|time| time.to_string());
                assert_eq!(arrival.unwrap_or_default(), *expected, "{} {rules:?} {heuristic} {query:?}", source.0);
            }
        }
        router.set_map(lay_out(timetable, Model::Search, &Pins::default())).unwrap();
        for (query, expected) in answers {
            let route = router.route(query, Heuristic::All);
            let ridden =
                route.arrival.map(|_| unstable::audit(timetable, rules, query, &route.legs).unwrap().to_string());
            assert_eq!(ridden.unwrap_or_default(), expected, "{} {rules:?} {query:?}", source.0);
        }
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn every_feed_opens_lays_out_and_routes() {
    for source in WITH_ANSWERS.into_iter().chain(OTHERS) {
        let feed = open(source);
        let (timetable, pins) = (feed.timetable(), PinChoice::Important(22).pins(feed.timetable(), 1));
        let maps = [Model::Barycentric, Model::Stress, Model::Search, Model::Specific]
            .map(|model| lay_out(timetable, model, &pins));
        assert!(maps.iter().flat_map(Map::positions).flatten().all(f64::is_finite), "{}", source.0);
        if OTHERS.contains(&source) {
            let mut router = Router::new(timetable, Rules::Paper, maps[3].clone()).unwrap();
            let queries = pins.stations().flat_map(|from| {
                pins.stations().filter(move |&to| to != from).take(5).map(move |to| Query {
                    from,
                    to,
                    at: "08:00".parse().unwrap(),
                })
            });
            let arrivals: Vec<_> = queries
                .map(|query| [Heuristic::None, Heuristic::All].map(|heuristic| router.search(query, heuristic).arrival))
                .collect();
            assert!(
                arrivals.iter().all(|[plain, all]| plain == all) && arrivals.iter().any(|[plain, _]| plain.is_some()),
                "{}",
                source.0
            );
        }
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn transfers_make_one_map_of_new_york() {
    let feed = open(NEW_YORK);
    let mut run =
        LayoutRun::new(feed.timetable(), Model::Specific, &PinChoice::Important(22).pins(feed.timetable(), 1), 1);
    run.finish(&Progress::default()).unwrap();
    // Staten Island's railway has no transfer to the rest; its stations' ids begin with S.
    let unlocated = feed.timetable().stations().iter().zip(run.lat_lons()).filter(|(_, place)| place.is_none());
    assert_eq!(unlocated.filter(|(station, _)| !station.id.starts_with('S')).count(), 0);
}

#[test]
#[ignore = "needs the real feeds"]
fn the_papers_maps_speed_up_search() {
    for source @ (name, _) in [GERMANY, POLAND, FRANCE] {
        let feed = open(source);
        let (timetable, mut share) = (feed.timetable(), shares(name, feed.timetable(), Rules::Paper));
        let real = share(unstable::real_map(timetable).unwrap(), Heuristic::Both);
        let mut specific =
            |choice: PinChoice| share(lay_out(timetable, Model::Specific, &choice.pins(timetable, 1)), Heuristic::Both);
        at_most(0.33, real, name, "both on the real map");
        at_most(
            1.4,
            specific(PinChoice::Important(22)) / real,
            name,
            "both with 22 important pins, against the real map",
        );
        at_most(0.5, specific(PinChoice::None), name, "both without pins");
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn the_search_map_beats_the_real_one() {
    for source @ (name, _) in [GERMANY, POLAND, FRANCE, INDIA] {
        let feed = open(source);
        let (timetable, mut share) = (feed.timetable(), shares(name, feed.timetable(), Rules::Paper));
        let (real, map) = (
            share(unstable::real_map(timetable).unwrap(), Heuristic::Both),
            lay_out(timetable, Model::Search, &Pins::default()),
        );
        at_most(0.7, share(map.clone(), Heuristic::Both) / real, name, "both on the search map, against the real map");
        at_most(0.11, share(map.clone(), Heuristic::All), name, "all on the search map");
        if [POLAND, FRANCE].contains(&source) {
            at_most(
                0.2,
                shares(name, timetable, FEED_RULES)(map, Heuristic::All),
                name,
                "all on the search map, under feed rules",
            );
        }
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn the_stress_map_is_the_most_truthful() {
    // The s_gd2 library's median errors in km.
    for (source @ (name, _), peer) in [(GERMANY, 88.7), (POLAND, 41.2), (FRANCE, 35.0)] {
        let feed = open(source);
        let error = |model, choice: PinChoice| {
            let pins = choice.pins(feed.timetable(), 1);
            unstable::median_error_km(feed.timetable(), &lay_out(feed.timetable(), model, &pins), &pins).unwrap()
        };
        at_most(0.9, error(Model::Stress, PinChoice::None) / peer, name, "stress without pins, against s_gd2");
        let gain = error(Model::Stress, PinChoice::Spread(22)) / error(Model::Specific, PinChoice::Important(22));
        at_most(0.7, gain, name, "stress with spread pins, against specific with important ones");
    }
}

/// A feed unpacked into a scratch folder, with `change` applied to `count` random stations.
fn tampered(
    source: (&str, &str),
    seed: u64,
    count: impl Fn(usize) -> usize,
    mut change: impl FnMut(LatLon) -> [String; 2],
) -> (tempfile::TempDir, BTreeMap<String, LatLon>) {
    let (folder, mut stations) = (tempfile::tempdir().unwrap(), open(source).timetable().stations().to_vec());
    zip::ZipArchive::new(Cursor::new(fs::read(data(&format!("feeds/{}.zip", source.0))).unwrap()))
        .unwrap()
        .extract(folder.path())
        .unwrap();
    stations.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let truth: BTreeMap<_, _> = stations
        .iter()
        .take(count(stations.len()))
        .map(|station| (station.id.clone(), station.lat_lon.unwrap()))
        .collect();
    let changed: BTreeMap<_, _> = truth.iter().map(|(id, &place)| (id, change(place))).collect();
    let stops = folder.path().join("stops.txt");
    let (old, mut writer) = (rows(&fs::read(&stops).unwrap()), csv::Writer::from_path(stops).unwrap());
    writer.write_record(old[0].keys()).unwrap();
    for mut row in old {
        let new = changed.get(&row["stop_id"]).or_else(|| changed.get(row.get("parent_station")?));
        row.extend(
            new.into_iter().flat_map(|new| ["stop_lat", "stop_lon"].map(String::from).into_iter().zip(new.clone())),
        );
        writer.write_record(row.values()).unwrap();
    }
    (folder, truth)
}

fn km(a: LatLon, b: LatLon) -> f64 {
    111.195 * (a.lat() - b.lat()).hypot((a.lon() - b.lon()) * a.lat().to_radians().cos())
}

fn quantile(mut sample: Vec<f64>, share: f64) -> f64 {
    sample.sort_by(f64::total_cmp);
    sample[((sample.len() - 1) as f64 * share).round() as usize]
}

/// Blanks a tenth of the stations. Per station: the error of `fill`, that of the barycentric
/// model, and the uncertainty that `fill` states.
fn refilled(source: (&str, &str), seed: u64) -> Vec<[f64; 3]> {
    let (folder, truth) = tampered(source, seed, |all| all / 10, |_| <_>::default());
    let report = rows(
        &cargo_bin_cmd!("selfmap")
            .arg("fill")
            .arg(folder.path())
            .arg("--out")
            .arg(folder.path().join("out.zip"))
            .unwrap()
            .stdout,
    );
    let feed = Feed::open(folder.path(), source.1.parse().ok()).unwrap();
    let mut run = LayoutRun::new(feed.timetable(), Model::Barycentric, &PinChoice::Known.pins(feed.timetable(), 1), 1);
    run.finish(&Progress::default()).unwrap();
    let barycentres = run.lat_lons();
    let measure = |row: &Row| {
        let truth = *truth.get(&row["station_id"])?;
        let barycentre = barycentres[feed.timetable().find(&row["station_id"]).unwrap().index()]?;
        let [lat, lon, stated] = ["lat", "lon", "uncertainty_km"].map(|column| row[column].parse().unwrap());
        Some([km(LatLon::new(lat, lon).unwrap(), truth), km(barycentre, truth), stated])
    };
    let measured: Vec<_> = report.iter().filter_map(measure).collect();
    assert!(measured.len() * 100 >= truth.len() * 96);
    measured
}

#[test]
#[ignore = "needs the real feeds"]
fn fill_beats_the_barycentric_model_and_knows_how_sure_it_is() {
    for source @ (name, _) in [GERMANY, POLAND, FRANCE] {
        // One draw from the German feed has 55 stations, which is too few for a 90th percentile.
        let draws: Vec<[f64; 3]> = (1..=5).flat_map(|seed| refilled(source, seed)).collect();
        let [errors, baseline, stated] =
            [0, 1, 2].map(|column| draws.iter().map(|row| row[column]).collect::<Vec<_>>());
        let ratio = |of: &Vec<f64>, to: &Vec<f64>, share| quantile(of.clone(), share) / quantile(to.clone(), share);
        at_most(0.9, ratio(&errors, &baseline, 0.5), name, "fill's median error, against barycentric");
        at_most(1.0, ratio(&errors, &baseline, 0.9), name, "fill's 90th percentile, against barycentric");
        at_most(
            0.2,
            errors.iter().zip(&stated).filter(|(error, stated)| error > stated).count() as f64 / errors.len() as f64,
            name,
            "share outside the uncertainty",
        );
        at_most(3.0, ratio(&stated, &errors, 0.5), name, "median uncertainty over median error");
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn check_finds_misplaced_stations_and_few_others() {
    let check = |feed: &std::path::Path| rows(&cargo_bin_cmd!("selfmap").arg("check").arg(feed).unwrap().stdout);
    assert_eq!(check(&data("feeds/fr-sncf-ter-2019.zip"))[0]["name"], "Audun-le-Roman-JJ.");
    at_most(10.0, check(&data("feeds/pl-polregio-2025.zip")).len() as f64, POLAND.0, "suspects in the untouched feed");

    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let (folder, moved) = tampered(
        POLAND,
        1,
        |_| 20,
        |place| {
            let (degrees, (north, east)) =
                (rng.random_range(50.0..100.0) / 111.195, rng.random_range(0.0..std::f64::consts::TAU).sin_cos());
            [place.lat() + degrees * north, place.lon() + degrees * east / place.lat().to_radians().cos()]
                .map(|degrees| degrees.to_string())
        },
    );
    let found = check(folder.path()).iter().take(25).filter(|row| moved.contains_key(&row["station_id"])).count();
    at_most(2.0, (20 - found) as f64, POLAND.0, "moved stations that are not among the first 25");
}
