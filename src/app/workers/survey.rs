//! The state of every station's coordinates, over all dates of a feed.

use std::collections::BTreeMap;

use crate::{
    error::Result,
    geometry::{Km, LatLon, Projection},
    gtfs::{Feed, Source},
    layout::{Network, Spring},
    progress::Progress,
    repair::{self, Estimate, Suspect},
    timetable::{NameIndex, StationId},
};

/// In the order of how much attention each deserves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Suspect,
    Unplaced,
    Estimated,
    Corrected,
    Known,
}

impl Standing {
    pub const EACH: [Self; 5] = [Self::Suspect, Self::Unplaced, Self::Estimated, Self::Corrected, Self::Known];

    pub fn name(self) -> &'static str {
        ["Suspect", "Unplaced", "Estimated", "Corrected", "Known"][self as usize]
    }
}

/// Its station ids are its own: it has more stations than any one date.
pub struct Survey {
    pub feed: Feed,
    pub estimates: Vec<Option<Estimate>>,
    pub suspects: BTreeMap<StationId, Suspect>,
    /// `None` for a feed without any coordinates.
    pub projection: Option<Projection>,
    pub edges: Vec<Spring>,
    pub trains: Vec<u32>,
    pub names: NameIndex,
    pub by_importance: Vec<StationId>,
}

impl Survey {
    pub fn new(source: Source, progress: &Progress) -> Result<Self> {
        let feed = Feed::all_dates(source, progress)?;
        let timetable = feed.timetable();
        let suspects: BTreeMap<_, _> =
            repair::check(&feed, progress)?.into_iter().map(|suspect| (suspect.station, suspect)).collect();
        let known: Vec<_> = timetable.stations.iter().map(|station| station.lat_lon).collect();
        let Network { edges, trains, .. } = Network::unpinned(timetable);
        Ok(Self {
            estimates: repair::estimate_missing(timetable, &known, progress)?,
            projection: Projection::around(known.into_iter().flatten()),
            names: NameIndex::new(timetable),
            by_importance: timetable.by_importance(),
            suspects,
            edges,
            trains,
            feed,
        })
    }

    /// A station's standing and its best position, given the user's corrections.
    pub fn of(&self, station: StationId, corrections: &BTreeMap<String, LatLon>) -> (Standing, Option<LatLon>) {
        let listed = &self.feed.timetable[station];
        match (corrections.get(&listed.id), listed.lat_lon, self.estimates[station.index()]) {
            (Some(&place), ..) => (Standing::Corrected, Some(place)),
            (None, place, estimate) if self.suspects.contains_key(&station) => {
                (Standing::Suspect, place.or(estimate.map(|estimate| estimate.place)))
            }
            (None, Some(place), _) => (Standing::Known, Some(place)),
            (None, None, Some(estimate)) => (Standing::Estimated, Some(estimate.place)),
            (None, None, None) => (Standing::Unplaced, None),
        }
    }

    /// How far a suspect has to move, or how uncertain an estimate is.
    pub fn doubt(&self, station: StationId) -> Option<Km> {
        self.suspects
            .get(&station)
            .map(|suspect| suspect.severity)
            .or(self.estimates[station.index()].map(|estimate| estimate.uncertainty))
    }
}
