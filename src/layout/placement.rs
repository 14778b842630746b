//! A finished map, with its place on the globe.

use super::{arrange, graph::Network, model::Model, pins::Pins};
use crate::geometry::{LatLon, Map};

/// A map with all that an export says about each station.
#[derive(Clone, Debug)]
pub struct Placement {
    pub map: Map,
    pub lat_lons: Vec<Option<LatLon>>,
    pub pinned: Vec<bool>,
}

impl Placement {
    pub fn new(network: &Network, model: Model, pins: &Pins, map: Map) -> Self {
        let none = Pins::default();
        let pins = if model.is_geography() { pins } else { &none };
        let pinned = pins.points(network.station_count()).iter().map(Option::is_some).collect();
        Self { lat_lons: arrange::locate(network, map.points(), pins), map, pinned }
    }
}
