//! The graph that the search model lays out. Stations joined by zero-time hops are one node, as
//! they are one point in the goal bound, and an edge is as long as its fastest hop at one speed.

use std::sync::Arc;

use glam::DVec3;

use crate::{
    geometry::{Point, Speed},
    layout::graph::{Component, Network, Spring, connected_sets},
};

/// Any speed gives the same searches. This one gives a map of about the real one's size.
pub const COMMON_SPEED: Speed = Speed::from_kmh(80.0);

pub struct Contraction {
    /// Per node.
    pub stations: Vec<Vec<u32>>,
    /// Per node.
    pub trains: Vec<f32>,
    /// Between nodes.
    pub edges: Vec<Spring>,
    /// The largest first.
    pub components: Vec<Component>,
    /// The edges again, between stations.
    pub springs: Arc<[Spring]>,
}

impl Contraction {
    pub fn new(network: &Network) -> Self {
        let fastest = network.edges.iter().zip(&network.fastest).map(|(&edge, seconds)| Spring {
            length: seconds * COMMON_SPEED.km_per_second,
            trust: 1.0,
            ..edge
        });
        let (springs, instant): (Vec<Spring>, Vec<Spring>) = fastest.partition(|spring| spring.length > 0.0);
        let stations = connected_sets(network.station_count(), &instant);
        let mut node_of = vec![0; network.station_count()];
        for (node, stations) in (0..).zip(&stations) {
            for &station in stations {
                node_of[station as usize] = node;
            }
        }
        let between_nodes =
            |&spring: &Spring| Spring { a: node_of[spring.a as usize], b: node_of[spring.b as usize], ..spring };
        let edges: Vec<Spring> = springs.iter().map(between_nodes).filter(|edge| edge.a != edge.b).collect();
        let trains_at =
            |stations: &Vec<u32>| stations.iter().map(|&station| network.trains[station as usize] as f32).sum();
        Self {
            trains: stations.iter().map(trains_at).collect(),
            components: Component::split(stations.len(), &edges),
            stations,
            edges,
            springs: springs.into(),
        }
    }

    /// Where a node is, given all stations' points.
    pub fn point_of(&self, node: u32, points: &[DVec3]) -> Point {
        points[self.stations[node as usize][0] as usize].truncate()
    }

    /// Puts all of a node's stations on one point.
    pub fn place(&self, node: u32, point: Point, points: &mut [DVec3]) {
        for &station in &self.stations[node as usize] {
            points[station as usize] = point.extend(0.0);
        }
    }
}
