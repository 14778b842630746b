use std::path::Path;

use super::*;
use crate::{
    geometry::{Km, LatLon},
    gtfs::testing::Files,
    progress::Progress,
};

fn sound(name: &str) -> String {
    words(name).into_iter().map(|word| word.sound).collect()
}

#[test]
fn spellings_of_one_name_sound_alike() {
    for [a, b] in [
        ["Köln", "KOELN"],
        ["Saint-Malo", "St Malo"],
        ["Маџари", "Madžari"],
        ["Bhoodan", "Budan"],
        ["Ko\u{308}ln", "Köln"],
    ] {
        assert_eq!(sound(a), sound(b));
    }
    assert_ne!(sound("Gate 1"), sound("Gate 11"));
    assert_eq!(words("室蘭駅").len(), 3);
}

#[test]
fn abbreviated_and_misspelt_names_are_alike_and_others_are_not() {
    let alike = |station: &str, place: &str| likeness(&words(station), &[1.0; 4], &words(place));
    assert!(alike("Rožnov p.Radh.", "Rožnov pod Radhoštěm").unwrap().cover > 0.99);
    assert!(alike("Kopřivnize", "Kopřivnice").unwrap().chance < 1e-3);
    assert!(alike("Luchon", "Bagnères-de-Luchon").unwrap().place_cover < 0.5);
    assert_eq!(alike("Rožnov", "Frenštát pod Radhoštěm"), None);
}

#[test]
fn the_gazetteer_finds_towns_by_any_of_their_names() {
    let places = Places::with(Vec::new());
    let first = |typed, hint| &places[search(&places, typed, hint, 1)[0]];
    assert!(first("münchen", None).lat_lon.distance(LatLon::new(48.137, 11.576).unwrap()) < Km(1.0));
    assert_eq!(first("Скопје", None).label(), "Skopje (MK)");
    assert_eq!(first("paris", LatLon::new(33.6, -95.5)).label(), "Paris (US)");
    assert_eq!(Gazetteer::get().country_of_zone("Europe/Prague"), Some("CZ"));
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    let file = read_places(&path, None, &Progress::default()).map_err(|error| error.to_string())?;
    let line = |place: &Place| format!("{} {:.1} {}", place.names, place.lat_lon.lat(), place.population());
    Ok(file.places.iter().map(line).chain(file.warning(Path::new(name))).collect())
}

#[test]
fn places_are_read_from_each_kind_of_file() {
    let csv = "Name;Latitude;Longitude\nMill;50,5;8,1\nMill;51,5;8,1\n;50;8\nQuay;;\n";
    assert_eq!(
        read("a.csv", csv).unwrap(),
        ["Mill 50.5 0", "Mill 51.5 0", "a.csv: 2 places skipped: no name or no position"]
    );
    let geojson = r#"{"type":"FeatureCollection","features":[
        {"type":"Feature","properties":{"name:en":"Quay","name":"Kai","highway":"bus_stop"},"geometry":{"type":"LineString","coordinates":[[8,50],[8,50.2]]}},
        {"type":"Feature","properties":{"tags":{"name":"Elm","place":"village","population":"700"}},"geometry":{"type":"Point","coordinates":[8,49]}}]}"#;
    assert_eq!(read("b.json", geojson).unwrap(), ["Kai|Quay 50.1 0", "Elm 49.0 700"]);
    let row = |name, class| {
        format!("1\t{name}\t{name}\tOther\t48.5\t9\t{class}\tX\tDE\t\t\t\t\t\t900\t\t1\tEurope/Berlin\t2020-01-01\n")
    };
    let dump = row("Elm", "P") + &row("Brook", "H");
    assert_eq!(read("DE.txt", &dump).unwrap(), ["Elm|Other 48.5 900"]);
    assert_eq!(
        read("DE.zip", crate::files::zip_files(&[("readme.txt", "…"), ("DE.txt", &dump)]).unwrap()).unwrap(),
        ["Elm|Other 48.5 900"]
    );
    assert_eq!(read("feed.zip", Files::new().zip()).unwrap()[0], "Łódź 50.0 0");
}

#[test]
fn a_bad_file_of_places_is_named_with_its_line() {
    for (name, text, cause) in [
        ("a.csv", "name,lat,lon\nMill,50,8\nQuay,north,8\n", "a.csv, line 3: the latitude is \"north\""),
        ("a.csv", "name,x,y\nMill,3500000,5500000\n", "line 2: 5500000, 3500000 is out of range"),
        ("a.csv", "name,lat\nMill,50\n", "lacks the column lon"),
        ("a.csv", "name,lat,lon\n", "holds no place"),
        ("a.geojson", "{\n\"type\": ]", "a.geojson, line 2: not GeoJSON"),
    ] {
        assert!(read(name, text).unwrap_err().contains(cause), "{:?}", read(name, text));
    }
}
