//! Stations whose coordinates contradict the travel times, and where they should be.

use std::collections::BTreeMap;

use super::evidence::{Evidence, SWAPPED};
use crate::{
    geometry::{Km, LatLon},
    gtfs::Feed,
    lists::Lists,
    locate::Estimate,
    numbers::counted,
    timetable::StationId,
};

/// As a share of an estimate's uncertainty.
const USUAL_ERROR: f64 = 0.4;
const HALF_THE_GLOBE: Km = Km(20_015.0);

/// A station or a platform whose coordinates cannot be right.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// The station, or the one that the platform belongs to.
    pub station: StationId,
    /// The feed's `stop_id`, if only a platform or an entrance is meant.
    pub platform: Option<String>,
    /// Why, in words.
    pub reason: String,
    /// `None` if no station of its component can be trusted.
    pub suggestion: Option<LatLon>,
    /// How far it has to move.
    pub severity: Km,
    /// The suggestion is the feed's own position with a slip undone, and no estimate.
    pub(crate) is_exact: bool,
}

impl Suspect {
    pub(super) fn exactly(station: StationId, reason: impl Into<String>, listed: LatLon, right: LatLon) -> Self {
        let (reason, severity) = (reason.into(), right.distance(listed));
        Self { station, platform: None, reason, suggestion: Some(right), severity, is_exact: true }
    }
}

/// The stations that are no longer trusted.
pub struct Blame {
    evidence: Evidence,
    /// Each with the size of its pile, if it is in one.
    blamed: BTreeMap<StationId, Option<usize>>,
}

impl Blame {
    pub fn new(feed: &Feed) -> Self {
        let mut evidence =
            Evidence::new(&feed.timetable, feed.timetable.stations.iter().map(|station| station.lat_lon).collect());
        let mut blamed: BTreeMap<_, _> =
            evidence.piles().into_iter().map(|(station, size)| (station, Some(size))).collect();
        for station in blamed.keys() {
            evidence.trusted[station.index()] = None;
        }
        blamed.extend(evidence.blame().into_iter().map(|station| (station, None)));
        Self { evidence, blamed }
    }

    /// Per station.
    pub fn trusted(&self) -> &[Option<LatLon>] {
        &self.evidence.trusted
    }

    pub fn is_empty(&self) -> bool {
        self.blamed.is_empty()
    }

    /// `platforms` are the positions of the station's own.
    fn suspect(
        &self,
        station: StationId,
        place: LatLon,
        platforms: &[LatLon],
        estimate: Option<&Estimate>,
    ) -> Option<Suspect> {
        let (pile, too_far) = (self.blamed[&station], self.evidence.too_far(station, place));
        if pile.is_none() && too_far.is_some() {
            let platform =
                platforms.iter().find(|&&platform| platform != place && self.evidence.fits(station, platform));
            let by_platform =
                platform.map(|&platform| ("far from a platform of its own that fits the travel times", platform));
            if let Some((reason, right)) = self.evidence.slip(station, place).or(by_platform) {
                return Some(Suspect::exactly(station, reason, place, right));
            }
        }
        // Within its own usual error, the estimate is no better than what the feed has.
        let is_near = estimate
            .is_some_and(|estimate| estimate.place.distance(place) <= Km(estimate.uncertainty.0 * USUAL_ERROR))
            && !self.evidence.is_absurd(station, place);
        let mut reason = match pile {
            None if is_near => return None,
            None => too_far?,
            Some(_) if is_near && too_far.is_none() => return None,
            Some(size) => format!("placeholder: a pile of {} on one point", counted(size, "station")),
        };
        if let Some((town, _)) = estimate.and_then(|estimate| estimate.named.as_ref()) {
            reason = format!("{reason}; its name points to {}", town.label);
        }
        let suggestion = estimate.map(|estimate| estimate.place);
        let severity = suggestion.map_or(Km(0.0), |better| better.distance(place));
        Some(Suspect { station, platform: None, reason, suggestion, severity, is_exact: false })
    }

    /// `estimates` are per station, from the trusted ones.
    pub fn suspects(&self, feed: &Feed, estimates: &[Option<Estimate>]) -> Vec<Suspect> {
        let timetable = feed.timetable();
        let positions = feed.stops.all.iter().filter_map(|stop| Some((stop.station?.index(), stop.lat_lon?)));
        let platforms = Lists::grouped(timetable.stations.len(), positions);
        let blamed = self.blamed.keys().filter_map(|&station| {
            self.suspect(
                station,
                timetable[station].lat_lon?,
                &platforms[station.index()],
                estimates[station.index()].as_ref(),
            )
        });
        // Beyond 90° east or west, a swap puts the latitude out of range, so the station counts as unknown.
        let unswapped = timetable.station_ids().filter_map(|station| {
            let right = timetable[station].if_swapped.filter(|&place| self.evidence.fits(station, place))?;
            Some(Suspect { severity: HALF_THE_GLOBE, ..Suspect::exactly(station, SWAPPED, right, right) })
        });
        blamed.chain(unswapped).collect()
    }
}
