//! The terms of every potential.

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
