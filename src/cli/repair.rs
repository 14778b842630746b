//! `selfmap fill` and `selfmap check`.

use std::path::PathBuf;

use anyhow::Result;

use super::{
    args::FeedArgs,
    terminal::{self, with_progress},
};
use crate::{
    error::quoted,
    files::{csv_text, protect},
    geometry::LatLon,
    gtfs::Service,
    numbers::{counted, grouped},
    repair::{self, FilledStop, Origin, Suspect},
};

#[derive(clap::Args)]
#[command(
    after_help = "Prints station_id,name,source,lat,lon,uncertainty_km for every stop that lacked coordinates.\n\n\
                        Example:\n  selfmap fill feed.zip --out filled.zip > report.csv"
)]
pub struct FillArgs {
    #[command(flatten)]
    feed: FeedArgs,
    /// The zip to write; it may be the feed itself
    #[arg(long, value_name = "FEED.zip")]
    out: PathBuf,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  selfmap check feed.zip --out suspects.csv")]
pub struct CheckArgs {
    #[command(flatten)]
    feed: FeedArgs,
    /// Write the list there instead of printing it
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
}

fn degrees(place: Option<LatLon>) -> [String; 2] {
    place
        .map(|place| [place.lat(), place.lon()].map(|degrees| ((degrees * 1e7).round() / 1e7).to_string()))
        .unwrap_or_default()
}

pub fn fill(args: &FillArgs) -> Result<()> {
    args.feed.keep_safe_from(Some(&args.out), true)?;
    if args.feed.date.is_some() {
        terminal::tell("note: fill covers the stops of every date, so --date has no effect");
    }
    let feed = args.feed.read_service(Service::Any)?;
    let filling = with_progress(|progress| repair::fill(&feed, progress))?;
    let left_out = with_progress(|progress| filling.write(&args.out, progress))?;
    terminal::tell(format_args!(
        "Wrote {}: {} estimated, {} placed by a parent or platform.",
        args.out.display(),
        counted(filling.count(Origin::Estimated), "stop"),
        grouped(filling.count(Origin::Family)),
    ));
    if !left_out.is_empty() {
        terminal::tell(format_args!("note: not part of the feed, and not packed: {}", left_out.join(", ")));
    }
    if let Some(first) = filling.stops().iter().find(|stop| stop.origin == Origin::Unplaced) {
        terminal::tell(format_args!(
            "warning: could not place {}, such as {}: no usable trip or walk leads to a station with coordinates",
            counted(filling.count(Origin::Unplaced), "stop"),
            quoted(&first.id),
        ));
    }
    let row = |stop: &FilledStop| {
        let source = match stop.origin {
            Origin::Family | Origin::Corrected => "family",
            Origin::Estimated => "estimated",
            Origin::Unplaced => "unplaced",
        };
        let ([lat, lon], uncertainty) = (degrees(stop.lat_lon), stop.uncertainty.map(|km| format!("{:.3}", km.0)));
        [protect(&stop.id).into(), protect(&stop.name).into(), source.into(), lat, lon, uncertainty.unwrap_or_default()]
    };
    terminal::print(&csv_text(
        ["station_id", "name", "source", "lat", "lon", "uncertainty_km"],
        filling.stops().iter().map(row),
    ))
}

pub fn check(args: &CheckArgs) -> Result<()> {
    args.feed.keep_safe_from(args.out.as_deref(), false)?;
    let feed = args.feed.read_service(args.feed.date.map_or(Service::Any, Service::On))?;
    let timetable = feed.timetable();
    let suspects = with_progress(|progress| repair::check(&feed, progress))?;
    let row = |suspect: &Suspect| {
        let station = &timetable[suspect.station];
        let out_of_range = |unswapped| {
            let [lon, lat] = degrees(Some(unswapped));
            [lat, lon]
        };
        let listed = station.if_swapped.map_or_else(|| degrees(station.lat_lon), out_of_range);
        let ([lat, lon], [suggested_lat, suggested_lon]) = (listed, degrees(suspect.suggestion));
        [
            protect(&station.id).into(),
            protect(&station.name).into(),
            suspect.reason.clone(),
            lat,
            lon,
            suggested_lat,
            suggested_lon,
        ]
    };
    let header = ["station_id", "name", "reason", "lat", "lon", "suggested_lat", "suggested_lon"];
    terminal::write_or_print(args.out.as_deref(), &csv_text(header, suspects.iter().map(row)))?;
    terminal::tell(format_args!(
        "{} among {}.",
        counted(suspects.len(), "suspect"),
        counted(timetable.stations.len(), "station")
    ));
    let missing = timetable.stations.iter().filter(|station| station.lat_lon.is_none()).count();
    if missing > 0 {
        terminal::tell(format_args!(
            "note: no coordinates to check for {}; `selfmap fill` estimates them",
            counted(missing, "station")
        ));
    }
    Ok(())
}
