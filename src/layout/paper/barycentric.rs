//! The barycentric model: U = Σ ω‖pᵤ − pᵥ‖² with ω = 1 / λ, by Gauss-Seidel iteration.

use glam::DVec3;

use crate::{
    layout::graph::{Spring, by_node},
    lists::Lists,
};

pub struct Barycentres {
    /// Per station: its neighbours, each with its weight.
    neighbours: Lists<(u32, f64)>,
    free: Vec<u32>,
}

impl Barycentres {
    pub fn new(springs: &[Spring], fixed: &[bool]) -> Self {
        let neighbours = by_node(fixed.len(), springs, |other, spring| (other, spring.trust / spring.length));
        let free = (0..fixed.len()).filter(|&v| !fixed[v] && !neighbours[v].is_empty()).map(|v| v as u32).collect();
        Self { neighbours, free }
    }

    /// Moves each free station in turn `relaxation` times the way to its barycentre, and returns
    /// the largest movement.
    pub fn sweep(&mut self, points: &mut [DVec3], relaxation: f64) -> f64 {
        let mut largest = 0.0_f64;
        for &v in &self.free {
            let pulls = self.neighbours[v as usize].iter();
            let (sum, total) = pulls.fold((DVec3::ZERO, 0.0), |(sum, total), &(u, weight)| {
                (sum + points[u as usize] * weight, total + weight)
            });
            let movement = (sum / total - points[v as usize]) * relaxation;
            points[v as usize] += movement;
            largest = largest.max(movement.length());
        }
        largest
    }

    pub fn potential(&self, points: &[DVec3]) -> f64 {
        let at = |(pulls, point): (&[(u32, f64)], &DVec3)| {
            pulls.iter().map(|&(u, weight)| weight * point.distance_squared(points[u as usize])).sum::<f64>()
        };
        self.neighbours.iter().zip(points).map(at).sum::<f64>() / 2.0
    }
}
