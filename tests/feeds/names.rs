//! Locating stations by their names.

use std::{collections::BTreeSet, fmt::Write, path::Path};

use selfmap::{Clues, Source};

use super::{
    repair::{km, quantile},
    *,
};

const RAILWAYS: [&str; 6] = [GERMANY.0, POLAND.0, FRANCE.0, INDIA.0, "pt-cp-2026", "de-gtfsde-fv-2026"];
const THINLY_NAMED: [&str; 10] = [
    "kuopio",
    "nyc-subway",
    "samtrans",
    "jp-donan-bus",
    "atb-nord",
    "in-goa-ktc",
    "mexico-city",
    "porto-alegre",
    "mk-rail",
    "ma-oncf",
];

fn all_dates(path: &Path) -> Feed {
    Feed::all_dates(Source::new(path), &Progress::default()).unwrap()
}

/// A feed in a scratch folder, in which one in `one_in` stations has lost its coordinates.
struct Blanked {
    folder: tempfile::TempDir,
    truth: Vec<selfmap::Station>,
}

impl Blanked {
    fn new(name: &str, one_in: usize, seed: u64, keeps_shapes: bool) -> Self {
        let (path, folder) = (data(&format!("feeds/{name}.zip")), tempfile::tempdir().unwrap());
        let mut truth = all_dates(&path).timetable().stations().to_vec();
        truth.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        truth.truncate(truth.len() / one_in);
        let gone: BTreeSet<&[u8]> = truth.iter().map(|station| station.id.as_bytes()).collect();
        let mut zip = zip::ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
        for index in 0..zip.len() {
            let mut member = zip.by_index(index).unwrap();
            let name = String::from_utf8_lossy(member.name_raw()).rsplit('/').next().unwrap().to_owned();
            if name == "stops.txt" {
                let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(member);
                let header = reader.byte_headers().unwrap().clone();
                let mut writer = csv::WriterBuilder::new().flexible(true).from_path(folder.path().join(name)).unwrap();
                writer.write_record(&header).unwrap();
                for row in reader.byte_records().map(Result::unwrap) {
                    let cells = || header.iter().zip(&row);
                    let is_gone = one_in == 1
                        || cells().any(|(column, id)| {
                            [&b"stop_id"[..], b"parent_station"].contains(&column) && gone.contains(id)
                        });
                    writer
                        .write_record(
                            cells().map(
                                |(column, cell)| if is_gone && column.starts_with(b"stop_l") { &[] } else { cell },
                            ),
                        )
                        .unwrap();
                }
            } else if name.contains(".txt") && !name.starts_with('.') && (keeps_shapes || name != "shapes.txt") {
                std::io::copy(&mut member, &mut fs::File::create(folder.path().join(name)).unwrap()).unwrap();
            }
        }
        Self { folder, truth }
    }

    /// Per placed station: its error and its radius.
    fn fill(&self, names: bool, places: Option<PathBuf>) -> Vec<[f64; 2]> {
        let mut clues = Clues::default();
        (clues.names, clues.places) = (names, places.into_iter().collect());
        let filling = selfmap::fill(&all_dates(self.folder.path()), &clues, &Progress::default()).unwrap();
        let truth: BTreeMap<&str, LatLon> =
            self.truth.iter().filter_map(|station| Some((station.id.as_str(), station.lat_lon?))).collect();
        filling
            .stops()
            .iter()
            .filter_map(|stop| Some([km(*truth.get(stop.id.as_str())?, stop.lat_lon?), stop.uncertainty?.0]))
            .collect()
    }
}

fn median(rows: &[[f64; 2]], column: usize) -> f64 {
    quantile(rows.iter().map(|row| row[column]).collect(), 0.5)
}

fn share(rows: &[[f64; 2]], of: usize, is_counted: impl Fn([f64; 2]) -> bool) -> f64 {
    rows.iter().filter(|&&row| is_counted(row)).count() as f64 / of.max(1) as f64
}

#[test]
#[ignore = "needs the real feeds"]
fn names_alone_place_railways_and_are_never_confidently_wrong() {
    for name in RAILWAYS.into_iter().chain(THINLY_NAMED) {
        let blanked = Blanked::new(name, 1, 1, false);
        let rows = blanked.fill(true, None);
        println!("{name}: {} of {} stations placed", rows.len(), blanked.truth.len());
        at_most(0.2, share(&rows, rows.len(), |[error, radius]| error > radius), name, "share outside the radius");
        at_most(
            0.01,
            share(&rows, rows.len(), |[error, radius]| error > radius.max(50.0)),
            name,
            "share outside it, and over 50 km off",
        );
        if RAILWAYS.contains(&name) {
            let (most, beyond) =
                if name == INDIA.0 { (3.5, 0.4) } else { (1.2, if name == "pt-cp-2026" { 0.15 } else { 0.07 }) };
            at_most(most, median(&rows, 0), name, "median error in km");
            at_most(
                beyond,
                1.0 - share(&rows, blanked.truth.len(), |[error, _]| error <= 5.0),
                name,
                "share not within 5 km",
            );
            at_most(4.0, median(&rows, 1) / median(&rows, 0), name, "median radius over median error");
        }
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn a_feed_that_never_had_coordinates_gets_plausible_ones() {
    let (folder, mut clues, progress) = (tempfile::tempdir().unwrap(), Clues::default(), Progress::default());
    clues.names = true;
    let filling = selfmap::fill(&all_dates(&data("feeds/cz-kodis-2020.zip")), &clues, &progress).unwrap();
    let is_in_moravia = |place: &LatLon| (49.0..50.5).contains(&place.lat()) && (16.5..19.2).contains(&place.lon());
    assert!(filling.stops().iter().filter_map(|stop| stop.lat_lon).filter(is_in_moravia).count() >= 2700);
    filling.write(folder.path().join("out.zip"), &progress).unwrap();
    let suspects = selfmap::check(&all_dates(&folder.path().join("out.zip")), &Clues::default(), &progress).unwrap();
    at_most(3.0, suspects.len() as f64, "cz-kodis-2020", "suspects in the result");
}

#[test]
#[ignore = "needs the real feeds"]
fn most_of_a_citys_own_names_place_it_despite_decoys() {
    for name in &THINLY_NAMED[..3] {
        let (blanked, mut rng) = (Blanked::new(name, 1, 1, false), ChaCha8Rng::seed_from_u64(3));
        let names: BTreeSet<&str> = blanked.truth.iter().map(|station| station.name.as_str()).collect();
        let kept: BTreeSet<&str> = names.into_iter().filter(|_| rng.random_bool(0.7)).collect();
        let mut csv = String::from("name,lat,lon\n");
        for station in blanked.truth.iter().filter(|station| kept.contains(station.name.as_str())) {
            let (place, (north, east)) =
                (station.lat_lon.unwrap(), rng.random_range(0.0..std::f64::consts::TAU).sin_cos());
            for degrees in [0.18, 0.0] {
                let (lat, lon) =
                    (place.lat() + degrees * north, place.lon() + degrees * east / place.lat().to_radians().cos());
                writeln!(csv, "\"{}\",{lat},{lon}", station.name.replace('"', "\"\"")).unwrap();
            }
        }
        fs::write(blanked.folder.path().join("places.csv"), csv).unwrap();
        let rows = blanked.fill(true, Some(blanked.folder.path().join("places.csv")));
        at_most(
            0.15,
            1.0 - share(&rows, blanked.truth.len(), |[error, _]| error <= 0.2),
            name,
            "share not within 200 m",
        );
    }
}

#[test]
#[ignore = "needs the real feeds"]
fn names_and_shapes_improve_on_known_neighbours() {
    let pooled = |name, names, shapes| {
        median(&(1..=3).flat_map(|seed| Blanked::new(name, 10, seed, shapes).fill(names, None)).collect::<Vec<_>>(), 0)
    };
    for (name, most) in [(GERMANY.0, 0.5), (POLAND.0, 1.0), (FRANCE.0, 1.0), ("kuopio", 1.0)] {
        at_most(
            most,
            pooled(name, true, false) / pooled(name, false, false),
            name,
            "median error with names, against without",
        );
    }
    at_most(
        0.8,
        pooled("jp-donan-bus", false, true) / pooled("jp-donan-bus", false, false),
        "jp-donan-bus",
        "with shapes, against without",
    );
}
