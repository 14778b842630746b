//! Springs between stations that a train connects.

use rustc_hash::FxHashMap;

use super::network::Network;
use crate::{lists::Lists, timetable::StationId};

/// A wish for the distance between two nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spring {
    pub a: u32,
    pub b: u32,
    /// In km; always positive.
    pub length: f64,
    /// Scales the spring's weight: 1, or less where the length is a guess.
    pub trust: f64,
}

impl Spring {
    pub fn stations(&self) -> [StationId; 2] {
        [StationId(self.a), StationId(self.b)]
    }

    /// ω = 1 / λ²: the longer a spring, the more it gives.
    pub fn stiffness(&self) -> f64 {
        self.trust / (self.length * self.length)
    }
}

/// Per node: one `link` for each of its springs, given the other end.
pub fn by_node<T: Copy>(nodes: usize, springs: &[Spring], link: impl Fn(u32, &Spring) -> T) -> Lists<T> {
    Lists::grouped(
        nodes,
        springs.iter().flat_map(|spring| {
            [(spring.a as usize, link(spring.b, spring)), (spring.b as usize, link(spring.a, spring))]
        }),
    )
}

/// Gathers springs, and replaces those between one pair by one of their average length.
pub struct SpringSet<'a> {
    network: &'a Network,
    springs: Vec<Spring>,
    /// Per pair: its spring, and the trains averaged so far.
    known: FxHashMap<(u32, u32), (usize, f64)>,
}

impl<'a> SpringSet<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, springs: Vec::new(), known: FxHashMap::default() }
    }

    pub fn add(&mut self, spring: Spring, trains: u32) {
        let (a, b) = (spring.a.min(spring.b), spring.a.max(spring.b));
        if a == b {
            return;
        }
        let (index, weight) = self.known.entry((a, b)).or_insert_with(|| {
            self.springs.push(Spring { a, b, ..spring });
            (self.springs.len() - 1, 0.0)
        });
        let merged = &mut self.springs[*index];
        *weight += f64::from(trains);
        merged.length += (spring.length - merged.length) * f64::from(trains) / *weight;
        merged.trust = merged.trust.max(spring.trust);
    }

    /// A spring between two calls of a pattern, as long as the edges between them together.
    pub fn add_connection(&mut self, pattern: usize, from: usize, to: usize) {
        let network = self.network;
        let edges = network.edges_of_pattern[pattern][from..to].iter().map(|&edge| &network.edges[edge as usize]);
        let (length, trusted) = edges
            .fold((0.0, 0.0), |(length, trusted), edge| (length + edge.length, trusted + edge.length * edge.trust));
        let pattern = &network.patterns[pattern];
        self.add(
            Spring { a: pattern.stations[from].0, b: pattern.stations[to].0, length, trust: trusted / length },
            pattern.trips,
        );
    }

    /// The 1-, 2- and 3-connections, and the walks.
    pub fn add_short_range(&mut self) {
        let network = self.network;
        for (index, pattern) in network.patterns.iter().enumerate() {
            for from in 0..pattern.hops.len() {
                (from + 1..=pattern.hops.len().min(from + 3)).for_each(|to| self.add_connection(index, from, to));
            }
        }
        network.walks().iter().for_each(|&walk| self.add(walk, 1));
    }

    pub fn finish(self) -> Vec<Spring> {
        self.springs
    }
}
