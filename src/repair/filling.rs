//! From stations' positions to the rows of `stops.txt` that change.

use std::{collections::BTreeMap, path::Path};

use super::locate::{Estimate, estimate_missing};
use crate::{
    error::Result,
    geometry::{Km, LatLon},
    gtfs::{Feed, Source, write_with_coordinates},
    progress::Progress,
};

/// Where a stop's new coordinates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// Its parent station, or its platforms.
    Family,
    /// The travel times.
    Estimated,
    /// The user.
    Corrected,
    /// It has none: no usable trip or walk leads from it to a station that has a place.
    Unplaced,
}

/// A row of `stops.txt` that gets new coordinates, or needs some.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FilledStop {
    /// The feed's `stop_id`.
    pub id: String,
    /// The feed's `stop_name`, or the id where that is blank.
    pub name: String,
    /// Where `lat_lon` comes from.
    pub origin: Origin,
    /// `None` if it is unplaced.
    pub lat_lon: Option<LatLon>,
    /// Of an estimate: the true position lies this near for about seven stops in eight.
    pub uncertainty: Option<Km>,
}

/// New coordinates for a feed, not yet written.
#[derive(Clone, Debug)]
pub struct Filling {
    source: Source,
    stops: Vec<FilledStop>,
}

/// Estimates the coordinates that a feed lacks. Read it with [`Feed::all_dates`], or the stops of
/// other dates stay unplaced.
///
/// # Errors
/// If cancelled.
pub fn fill(feed: &Feed, progress: &Progress) -> Result<Filling> {
    let known: Vec<_> = feed.timetable.stations.iter().map(|station| station.lat_lon).collect();
    Ok(Filling::new(feed, &estimate_missing(&feed.timetable, &known, progress)?, &BTreeMap::new()))
}

impl Filling {
    /// `estimates` are per station of `feed`, and `corrections` by station id. A correction also
    /// moves the platforms that shared the station's mistake.
    pub(crate) fn new(feed: &Feed, estimates: &[Option<Estimate>], corrections: &BTreeMap<String, LatLon>) -> Self {
        let mut stops = Vec::new();
        for (stop, family) in feed.stops.all.iter().zip(feed.stops.family_coordinates()) {
            let root = &feed.stops.all[stop.root];
            let shares_mistake = |new: &LatLon| {
                stop.id == root.id
                    || stop.lat_lon.zip(family).is_none_or(|(own, old)| own.distance(old) < own.distance(*new))
            };
            let estimate = stop.station.and_then(|station| estimates[station.index()]);
            let (origin, lat_lon, uncertainty) =
                match (corrections.get(&root.id).copied().filter(shares_mistake), family, estimate) {
                    _ if stop.lat_lon.is_none() && !stop.needs_coordinates => continue,
                    (Some(place), ..) => (Origin::Corrected, Some(place), None),
                    _ if stop.lat_lon.is_some() => continue,
                    (None, Some(place), _) => (Origin::Family, Some(place), None),
                    (None, None, Some(estimate)) => {
                        (Origin::Estimated, Some(estimate.place), Some(estimate.uncertainty))
                    }
                    (None, None, None) => (Origin::Unplaced, None, None),
                };
            stops.push(FilledStop { id: stop.id.clone(), name: stop.name.clone(), origin, lat_lon, uncertainty });
        }
        stops.sort_by_key(|stop| stop.origin == Origin::Unplaced);
        Self { source: feed.source.clone(), stops }
    }

    /// In the feed's order, with the unplaced ones last.
    pub fn stops(&self) -> &[FilledStop] {
        &self.stops
    }

    pub(crate) fn count(&self, origin: Origin) -> usize {
        self.stops.iter().filter(|stop| stop.origin == origin).count()
    }

    /// Writes the feed as a zip in which nothing else has changed. `out` may be the feed's own zip
    /// or folder. Returns the files in the feed's folder that are no part of it, and were left out.
    ///
    /// # Errors
    /// If the feed can no longer be read, if `out` cannot be written, or if cancelled.
    pub fn write(&self, out: impl AsRef<Path>, progress: &Progress) -> Result<Vec<String>> {
        let coordinates = self.stops.iter().filter_map(|stop| Some((stop.id.clone(), stop.lat_lon?))).collect();
        write_with_coordinates(&self.source, &coordinates, out.as_ref(), progress)
    }
}
