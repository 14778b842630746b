//! `selfmap layout`.

use std::path::PathBuf;

use anyhow::Result;
use glam::vec2;

use super::{
    args::{FeedArgs, one_of},
    terminal,
};
use crate::{
    export,
    files::{has_extension, write_bytes},
    geometry::Camera,
    gtfs::Feed,
    inputs::read_pins,
    layout::{LayoutRun, Model, PinChoice, Pins, Settings},
    numbers::{counted, grouped},
    project::{Document, Project},
    render::{self, Canvas, Key, Marker, Palette, Scene, StationMark, Swatch},
    study::Truth,
};

const EXAMPLES: &str = "\
Examples:
  selfmap layout feed.zip --pins important:22 --out map.png
  selfmap layout feed.zip --pins pins.csv --model stress --out stations.geojson
  selfmap layout feed.zip --pins none --model search --out positions.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    feed: FeedArgs,
    /// From the paper: barycentric, paper (as written) or specific (tuned). Else stress for geography, or search for speed
    #[arg(long, default_value = "specific", value_parser = one_of(Model::EACH, Model::name))]
    model: Model,
    #[arg(long, default_value = "known", value_parser = pin_source,
          help = "known, none, important:N, random:N, spread:N, or a CSV file with station_id,lat,lon")]
    pins: PinSource,
    /// For random choices
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// A .csv, .geojson, .svg, .png or .ron (project) file
    #[arg(long, value_name = "FILE", value_parser = output)]
    out: (PathBuf, Format),
}

#[derive(Clone)]
enum PinSource {
    Choice(PinChoice),
    File(PathBuf),
}

#[derive(Clone, Copy)]
enum Format {
    Csv,
    GeoJson,
    Svg,
    Png,
    Project,
}

fn pin_source(text: &str) -> Result<PinSource, String> {
    let path = PathBuf::from(text);
    match text.parse() {
        Ok(choice) => Ok(PinSource::Choice(choice)),
        Err(_)
            if path.exists() || path.components().count() > 1 || !text.contains(':') && path.extension().is_some() =>
        {
            Ok(PinSource::File(path))
        }
        Err(error) => Err(format!("{error}, nor a file")),
    }
}

fn output(text: &str) -> Result<(PathBuf, Format), &'static str> {
    let formats = [
        ("csv", Format::Csv),
        ("geojson", Format::GeoJson),
        ("svg", Format::Svg),
        ("png", Format::Png),
        ("ron", Format::Project),
    ];
    let known = formats.into_iter().find(|(extension, _)| has_extension(text.as_ref(), extension));
    let (_, format) = known.ok_or("the extension must be .csv, .geojson, .svg, .png or .ron")?;
    Ok((text.into(), format))
}

fn picture(feed: &Feed, run: &LayoutRun, model: Model, pins: &Pins) -> Scene {
    let (size, palette, map) = (vec2(1200.0, 900.0), &Palette::LIGHT, run.map());
    let edges = &run.network().edges;
    let mut canvas = Canvas::new(size, Camera::fitting(map.points(), size), palette, map.points(), edges);
    canvas.edges(edges);
    let adrift = pins.adrift(run.network());
    canvas.stations(|station| adrift[station]);
    canvas.highlight(pins.stations(), StationMark::Pin);
    canvas.caption(&feed.source.name(), &format!("{}, {}", model.map_title(), feed.date));
    let mut keys = vec![Key::counting(Swatch::Mark(Marker::Disc, palette.text), "Stations", map.points().len())];
    keys.extend(Key::for_pins(palette, pins.len(), &adrift));
    canvas.legend(&keys);
    canvas.scale_bar(pins.len() < 2 || !model.is_geography());
    canvas.labels(feed.timetable(), &[], &feed.timetable().by_importance());
    canvas.finish()
}

pub fn run(args: &Args) -> Result<()> {
    let feed = args.feed.read()?;
    let timetable = feed.timetable();
    let pins = match &args.pins {
        PinSource::Choice(choice) => choice.pins(timetable, args.seed),
        PinSource::File(path) => Pins::new(read_pins(path, &feed)?),
    };
    if let PinSource::Choice(PinChoice::Important(wanted) | PinChoice::Random(wanted) | PinChoice::Spread(wanted)) =
        args.pins
        && pins.len() < wanted
    {
        terminal::tell(format_args!(
            "warning: {wanted} pins were asked for, but the feed has coordinates for {}",
            counted(pins.len(), "station")
        ));
    }
    let mut run = LayoutRun::new(timetable, args.model, &pins, args.seed);
    let map = terminal::with_progress(|progress| run.finish(progress))?;
    let (path, format) = &args.out;
    let sheet = || [(glam::Vec2::ZERO, picture(&feed, &run, args.model, &pins))];
    match format {
        Format::Csv => write_bytes(path, export::positions_csv(timetable, &run.placement()))?,
        Format::GeoJson => write_bytes(path, export::positions_geojson(timetable, &run.placement()))?,
        Format::Svg => write_bytes(path, render::svg(&sheet()))?,
        Format::Png => write_bytes(path, render::png(&sheet())?)?,
        Format::Project => {
            let document =
                Document { settings: Settings::of(args.model, args.seed), pins: pins.clone(), ..Document::default() };
            Project { document, layout: Some(run.moment()), ..Project::default() }.save(&feed, path)?;
        }
    }
    let unlocated = run.lat_lons().iter().filter(|place| place.is_none()).count();
    let error = Truth::beside(timetable, &map, &pins, args.model)
        .and_then(|truth| truth.median_error())
        .filter(|_| args.model.is_geography());
    terminal::tell(format_args!(
        "Wrote {}: {}, {} pinned, {} not located on the globe{}.",
        path.display(),
        counted(timetable.stations.len(), "station"),
        grouped(pins.len()),
        grouped(unlocated),
        error.map(|error| format!(", median error {error}")).unwrap_or_default(),
    ));
    Ok(())
}
