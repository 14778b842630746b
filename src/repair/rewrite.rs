//! From stations' positions to the rows of `stops.txt` that change.

use std::collections::BTreeMap;

use super::locate::Estimate;
use crate::{
    geometry::{Km, LatLon},
    gtfs::{Feed, Stop},
};

/// Where a stop's new coordinates come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// Its parent station, or its platforms.
    Family,
    /// The travel times, with this uncertainty.
    Estimated(Km),
    /// The user.
    Corrected,
}

#[derive(Debug, Default)]
pub struct Plan<'a> {
    pub changes: Vec<(&'a Stop, LatLon, Origin)>,
    /// Served, but by no usable trip that leads to a known station.
    pub unplaced: Vec<&'a Stop>,
}

impl Plan<'_> {
    pub fn coordinates(&self) -> BTreeMap<String, LatLon> {
        self.changes.iter().map(|&(stop, place, _)| (stop.id.clone(), place)).collect()
    }
}

/// `estimates` are per station of `feed`, and `corrections` by station id. A correction also
/// moves the platforms that shared the station's mistake.
pub fn plan<'a>(feed: &'a Feed, estimates: &[Option<Estimate>], corrections: &BTreeMap<String, LatLon>) -> Plan<'a> {
    let mut plan = Plan::default();
    for (stop, family) in feed.stops.all.iter().zip(feed.stops.family_coordinates()) {
        let root = &feed.stops.all[stop.root];
        let shares_mistake = |new: &LatLon| {
            stop.id == root.id
                || stop.lat_lon.zip(family).is_none_or(|(own, old)| own.distance(old) < own.distance(*new))
        };
        let estimate = stop.station.and_then(|station| estimates[station.index()]);
        match (corrections.get(&root.id).copied().filter(shares_mistake), stop.lat_lon, family, estimate) {
            (Some(place), ..) => plan.changes.push((stop, place, Origin::Corrected)),
            (None, Some(_), ..) => {}
            (None, None, Some(place), _) => plan.changes.push((stop, place, Origin::Family)),
            (None, None, None, Some(estimate)) => {
                plan.changes.push((stop, estimate.place, Origin::Estimated(estimate.uncertainty)));
            }
            (None, None, None, None) => plan.unplaced.extend(root.is_called_at.then_some(stop)),
        }
    }
    plan
}
