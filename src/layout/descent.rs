//! The paper's iterative improvement: U = Σ ω(‖pᵤ − pᵥ‖ − λ)² + c Σ z², lowered one station at
//! a time along its gradient.

use glam::DVec3;

use super::{
    model::StepRule,
    springs::{Spring, by_node},
    wolfe::{self, Sample},
};
use crate::lists::Lists;

#[derive(Clone, Copy)]
struct Link {
    other: u32,
    length: f64,
    stiffness: f64,
}

pub struct Descent {
    links: Lists<Link>,
    free: Vec<u32>,
    rule: StepRule,
    stiffest: f64,
}

impl Descent {
    pub fn new(springs: &[Spring], fixed: &[bool], rule: StepRule) -> Self {
        let links = by_node(fixed.len(), springs, |other, spring| Link {
            other,
            length: spring.length,
            stiffness: spring.stiffness(),
        });
        let free = (0..fixed.len()).filter(|&v| !fixed[v] && !links[v].is_empty()).map(|v| v as u32).collect();
        let stiffest = links.iter().map(|links| links.iter().map(|link| link.stiffness).sum()).fold(0.0, f64::max);
        Self { links, free, rule, stiffest }
    }

    /// The terms of the potential that depend on one station, were it at `point`.
    pub fn sample(&self, station: usize, point: DVec3, points: &[DVec3], penalty: f64) -> Sample {
        let mut sample =
            Sample { potential: penalty * point.z * point.z, gradient: DVec3::Z * (2.0 * penalty * point.z) };
        for link in &self.links[station] {
            let offset = point - points[link.other as usize];
            let distance = offset.length();
            sample.potential += link.stiffness * (distance - link.length).powi(2);
            if distance > 0.0 {
                sample.gradient += offset * (2.0 * link.stiffness * (distance - link.length) / distance);
            }
        }
        sample
    }

    /// Moves each free station in turn, and returns the largest movement.
    pub fn sweep(&mut self, points: &mut [DVec3], penalty: f64) -> f64 {
        let mut largest = 0.0_f64;
        for v in self.free.iter().map(|&v| v as usize) {
            let here = self.sample(v, points[v], points, penalty);
            let stiffness: f64 = self.links[v].iter().map(|link| link.stiffness).sum();
            let size = match self.rule {
                StepRule::Fixed => Some(0.5 / (self.stiffest + penalty)),
                StepRule::WolfePowell => {
                    wolfe::step_size(points[v], here, 0.5 / stiffness, |point| self.sample(v, point, points, penalty))
                }
            };
            let movement = here.gradient * size.unwrap_or(0.0);
            points[v] -= movement;
            largest = largest.max(movement.length());
        }
        largest
    }
}

/// Of the springs alone, without the penalty.
pub fn potential(springs: &[Spring], points: &[DVec3]) -> f64 {
    springs
        .iter()
        .map(|spring| {
            spring.stiffness() * (points[spring.a as usize].distance(points[spring.b as usize]) - spring.length).powi(2)
        })
        .sum()
}
