//! Users' own lists of places: CSV, GeoJSON, a GeoNames dump, or the stops of another feed.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use geojson::{Feature, GeoJson, GeometryValue};
use serde_json::Value;

use super::place::{Kind, Place};
use crate::{
    error::{Error, Result, quoted},
    files::{Column, Encoding, Table, decimal, decode_file, has_extension, unprotect, whole},
    geometry::LatLon,
    gtfs::{Source, read_stops},
    numbers::counted,
    progress::Progress,
};

const LARGEST_GEOJSON: u64 = 1 << 30;
/// The kind of file is told from this many bytes.
const START: u64 = 1 << 16;
const NAMES: [&str; 6] = ["name", "stop_name", "station", "station_name", "place", "station_id"];
const LATITUDES: [&str; 5] = ["lat", "latitude", "stop_lat", "@lat", "y"];
const LONGITUDES: [&str; 7] = ["lon", "lng", "long", "longitude", "stop_lon", "@lon", "x"];
/// The tab-separated columns of a GeoNames dump, which has no header.
const GEONAMES_COLUMNS: usize = 19;
/// The values of OpenStreetMap's `place` key that are settlements or parts of one.
const SETTLEMENTS: [&str; 8] = ["city", "town", "village", "hamlet", "borough", "suburb", "quarter", "neighbourhood"];

#[derive(Debug, Default)]
pub struct PlaceFile {
    pub places: Vec<Place>,
    /// Entries that lack a name or a position.
    skipped: usize,
}

impl PlaceFile {
    fn add(&mut self, place: Option<Place>) {
        self.skipped += usize::from(place.is_none());
        self.places.extend(place);
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        (self.skipped > 0)
            .then(|| format!("{}: {} skipped: no name or no position", path.display(), counted(self.skipped, "place")))
    }
}

/// `None` where both are blank or zero.
fn position(lat: &str, lon: &str) -> Result<Option<LatLon>, String> {
    if lat.is_empty() && lon.is_empty() {
        return Ok(None);
    }
    let number =
        |what, text| decimal(text).ok_or_else(|| format!("the {what} is {}, which is not a number", quoted(text)));
    checked(number("latitude", lat)?, number("longitude", lon)?)
}

fn checked(lat: f64, lon: f64) -> Result<Option<LatLon>, String> {
    if lat.abs() > 90.0 || lon.abs() > 180.0 {
        return Err(format!(
            "{lat}, {lon} is out of range: positions are in degrees, latitude to ±90 and longitude to ±180"
        ));
    }
    Ok(LatLon::new(lat, lon))
}

fn read_csv(path: &Path, encoding: Option<Encoding>) -> Result<PlaceFile> {
    let required = [NAMES.join("|"), LATITUDES.join("|"), LONGITUDES.join("|")];
    let mut table = Table::open(path, &required.each_ref().map(String::as_str), encoding)?;
    let first = |columns: &[Column]| Column(columns.iter().find_map(|column| column.0));
    let (name, [population]) = (first(&table.columns(NAMES)), table.columns(["population"]));
    let (lat, lon) = (first(&table.columns(LATITUDES)), first(&table.columns(LONGITUDES)));
    let mut file = PlaceFile::default();
    while let Some(row) = table.next_row()? {
        row.refuse_if_shifted()?;
        let lat_lon = position(&row.get(lat), &row.get(lon)).map_err(|cause| row.error(cause))?;
        let kind = whole(&row.get(population)).map_or(Kind::Point, |population| Kind::Town { population });
        file.add(lat_lon.and_then(|lat_lon| Place::new([unprotect(&row.get(name))], lat_lon, kind)));
    }
    Ok(file)
}

/// Rivers, regions and the like stretch too far to place a station.
fn read_geonames(label: &str, bytes: impl Read, progress: &Progress) -> Result<PlaceFile> {
    let mut file = PlaceFile::default();
    for (line, text) in (1..).zip(BufReader::new(bytes).lines()) {
        progress.check()?;
        let text = text.map_err(|error| Error::line(label, line, error))?;
        match text.split('\t').collect::<Vec<_>>()[..] {
            [blank] if blank.trim().is_empty() => {}
            [_, name, _, others, lat, lon, class, _, _, _, _, _, _, _, population, ..] => {
                let kind = match class {
                    "P" => Kind::Town { population: whole(population).unwrap_or(0) },
                    "S" => Kind::Point,
                    _ => continue,
                };
                let lat_lon = position(lat, lon).map_err(|cause| Error::line(label, line, cause))?;
                file.add(
                    lat_lon.and_then(|lat_lon| Place::new([name].into_iter().chain(others.split(',')), lat_lon, kind)),
                );
            }
            _ => return Err(Error::line(label, line, format_args!("a GeoNames row has {GEONAMES_COLUMNS} columns"))),
        }
    }
    Ok(file)
}

fn corners<'a>(geometry: &'a GeometryValue, all: &mut Vec<&'a geojson::Position>) {
    match geometry {
        GeometryValue::Point { coordinates } => all.push(coordinates),
        GeometryValue::MultiPoint { coordinates } | GeometryValue::LineString { coordinates } => {
            all.extend(coordinates);
        }
        GeometryValue::MultiLineString { coordinates } | GeometryValue::Polygon { coordinates } => {
            all.extend(coordinates.iter().flatten());
        }
        GeometryValue::MultiPolygon { coordinates } => all.extend(coordinates.iter().flatten().flatten()),
        GeometryValue::GeometryCollection { geometries } => {
            for part in geometries {
                corners(&part.value, all);
            }
        }
    }
}

/// A platform or a building counts as the middle of its outline.
fn place_of(feature: &Feature) -> Result<Option<Place>, String> {
    let (Some(geometry), Some(properties)) = (&feature.geometry, &feature.properties) else { return Ok(None) };
    let mut outline = Vec::new();
    corners(&geometry.value, &mut outline);
    let mut positions = Vec::new();
    for corner in outline {
        if let [lon, lat, ..] = *corner.as_slice() {
            positions.extend(checked(lat, lon)?);
        }
    }
    // Some converters keep OpenStreetMap's tags in an object of their own.
    let tags = properties.get("tags").and_then(Value::as_object).unwrap_or(properties);
    let mut names: Vec<(String, &str)> =
        tags.iter().filter_map(|(key, value)| Some((key.to_lowercase(), value.as_str()?))).collect();
    names.retain(|(key, _)| {
        key == "name" || key.ends_with("_name") || key.strip_prefix("name:").is_some_and(|language| language.len() <= 3)
    });
    names.sort_by_key(|(key, _)| key != "name");
    let population = tags.get("population").and_then(|value| whole(value.to_string().trim_matches('"')));
    let is_town = population.is_some()
        || tags.get("place").and_then(Value::as_str).is_some_and(|kind| SETTLEMENTS.contains(&kind));
    let kind = if is_town { Kind::Town { population: population.unwrap_or(0) } } else { Kind::Point };
    Ok(LatLon::middle(&positions)
        .and_then(|middle| Place::new(names.iter().flat_map(|(_, name)| name.split(';')), middle, kind)))
}

fn read_geojson(path: &Path) -> Result<PlaceFile> {
    let label = path.display().to_string();
    if path.metadata().is_ok_and(|metadata| metadata.len() > LARGEST_GEOJSON) {
        return Err(Error::file(label, "it is past the limit of 1 GiB for GeoJSON; cut it down to the region"));
    }
    let text = decode_file(&std::fs::read(path).map_err(|error| Error::io(path, &error))?);
    let parsed = serde_json::from_str(&text)
        .map_err(|error| Error::line(&label, error.line().max(1) as u64, format_args!("not GeoJSON: {error}")))?;
    let features = match parsed {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(_) => Vec::new(),
    };
    let mut file = PlaceFile::default();
    for (number, feature) in (1..).zip(&features) {
        file.add(place_of(feature).map_err(|cause| Error::file(&label, format_args!("feature {number}: {cause}")))?);
    }
    Ok(file)
}

fn read_feed(path: &Path, progress: &Progress) -> Result<PlaceFile> {
    let mut file = PlaceFile::default();
    let stops = read_stops(&Source::new(path), progress)?;
    // Platforms and entrances have names such as "2" and "North".
    for (stop, lat_lon) in
        stops.all.iter().zip(stops.family_coordinates()).filter(|(stop, _)| stops.all[stop.root].id == stop.id)
    {
        file.add(lat_lon.and_then(|lat_lon| Place::new([stop.name.as_str()], lat_lon, Kind::Point)));
    }
    Ok(file)
}

/// GeoNames offers `XX.zip`, which holds `XX.txt` and a readme.
fn read_zip(path: &Path, progress: &Progress) -> Result<PlaceFile> {
    let Some(mut zip) = File::open(path).ok().and_then(|file| zip::ZipArchive::new(file).ok()) else {
        return read_feed(path, progress);
    };
    let tables: Vec<usize> = (0..zip.len())
        .filter(|&index| zip.by_index_raw(index).is_ok_and(|member| member.name_raw() != b"readme.txt"))
        .collect();
    match tables[..] {
        [table] if zip.by_index_raw(table).is_ok_and(|member| member.name_raw().ends_with(b".txt")) => {
            let member = zip.by_index(table).map_err(|error| Error::file(path.display(), error))?;
            read_geonames(&path.display().to_string(), member, progress)
        }
        _ => read_feed(path, progress),
    }
}

/// The kind of file is told from its content. `encoding` is for a CSV file that is not Unicode.
pub fn read_places(path: &Path, encoding: Option<Encoding>, progress: &Progress) -> Result<PlaceFile> {
    let open = || File::open(path).map_err(|error| Error::io(path, &error));
    let mut start = Vec::new();
    if !path.is_dir() {
        open()?.take(START).read_to_end(&mut start).map_err(|error| Error::io(path, &error))?;
    }
    let text = decode_file(&start);
    let first_row: Vec<&str> = text.lines().next().unwrap_or_default().split('\t').collect();
    let file = if path.is_dir() {
        read_feed(path, progress)
    } else if start.starts_with(b"PK") && !has_extension(path, "xlsx") && !has_extension(path, "ods") {
        read_zip(path, progress)
    } else if text.trim_start().starts_with('{') {
        read_geojson(path)
    } else if first_row.len() == GEONAMES_COLUMNS && whole(first_row[0]).is_some() {
        read_geonames(&path.display().to_string(), open()?, progress)
    } else {
        read_csv(path, encoding)
    }?;
    if file.places.is_empty() {
        return Err(Error::file(path.display(), "it holds no place that has both a name and a position"));
    }
    Ok(file)
}
