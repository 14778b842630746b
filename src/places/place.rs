//! One named place, and a list of them that is searched by position.

use std::{borrow::Cow, f64::consts::PI};

use rstar::{RTree, primitives::GeomWithData};

use crate::geometry::{Km, LatLon};

/// A density is measured out to this many neighbours.
const NEIGHBOURS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The position is its centre, and stations lie anywhere in it.
    Town { population: u32 },
    /// A stop, a building or the like.
    Point,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    /// With `|` between them, the usual one first.
    pub(super) names: Cow<'static, str>,
    pub lat_lon: LatLon,
    pub kind: Kind,
    /// The ISO code, for a town of the gazetteer.
    pub country: Option<&'static str>,
}

impl Place {
    /// `None` if all names are blank.
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>, lat_lon: LatLon, kind: Kind) -> Option<Self> {
        let mut distinct: Vec<String> = Vec::new();
        for name in names.into_iter().map(|name| name.trim().replace('|', " ")) {
            if !name.is_empty() && !distinct.contains(&name) {
                distinct.push(name);
            }
        }
        (!distinct.is_empty()).then(|| Self { names: distinct.join("|").into(), lat_lon, kind, country: None })
    }

    pub fn name(&self) -> &str {
        self.names().next().unwrap_or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.split('|')
    }

    /// `Kiel (DE)`.
    pub fn label(&self) -> String {
        self.country.map_or_else(|| self.name().to_owned(), |country| format!("{} ({country})", self.name()))
    }

    pub fn population(&self) -> u32 {
        if let Kind::Town { population } = self.kind { population } else { 0 }
    }
}

/// Places by position. They are kept as points in space, so no meridian or pole is special.
pub struct Nearness(RTree<GeomWithData<[f32; 3], u32>>);

impl Nearness {
    pub fn new(places: &[Place]) -> Self {
        let entry = |(index, place): (u32, &Place)| GeomWithData::new(place.lat_lon.in_space().as_vec3().into(), index);
        Self(RTree::bulk_load((0..).zip(places).map(entry).collect()))
    }

    /// Each place's number in the list, the nearest first.
    pub fn around(&self, centre: LatLon) -> impl Iterator<Item = (usize, Km)> {
        let found = self.0.nearest_neighbor_iter_with_distance_2(centre.in_space().as_vec3().into());
        found.map(|(entry, squared)| (entry.data as usize, Km(f64::from(squared.sqrt()))))
    }

    /// The square kilometres that each place around `centre` has to itself.
    pub fn room(&self, centre: LatLon) -> f64 {
        let (count, reach) =
            (1..).zip(self.around(centre).take(NEIGHBOURS)).last().map_or((1, 0.0), |(n, (_, km))| (n, km.0));
        PI * reach * reach / f64::from(count)
    }
}
