//! The paper's iterative improvement: U = Σ ω(‖pᵤ − pᵥ‖ − λ)² + c Σ z², lowered one station at
//! a time along its gradient.

use glam::DVec3;

use super::{
    model::{Settings, StepRule},
    springs::{Spring, by_node},
    wolfe::{self, Sample},
};
use crate::lists::Lists;

/// The share of its last movement that a station keeps, at most.
const MOST_MOMENTUM: f64 = 0.98;

#[derive(Clone, Copy)]
struct Link {
    other: u32,
    length: f64,
    stiffness: f64,
}

/// Carries each station on in the direction in which it has been moving (Nesterov's momentum).
/// Alone, the descent bends a long line only a little in each sweep.
#[derive(Default)]
struct Momentum {
    /// Per free station: where the previous sweep left it.
    previous: Vec<DVec3>,
    /// Sweeps since the descent last turned against it.
    streak: u32,
}

pub struct Descent {
    links: Lists<Link>,
    /// Each with the sum of its springs' stiffness.
    free: Vec<(u32, f64)>,
    rule: StepRule,
    stiffest: f64,
    momentum: Option<Momentum>,
}

impl Descent {
    pub fn new(springs: &[Spring], fixed: &[bool], settings: &Settings) -> Self {
        let links = by_node(fixed.len(), springs, |other, spring| Link {
            other,
            length: spring.length,
            stiffness: spring.stiffness(),
        });
        let free = (0..fixed.len()).filter(|&v| !fixed[v] && !links[v].is_empty());
        let free: Vec<(u32, f64)> =
            free.map(|v| (v as u32, links[v].iter().map(|link| link.stiffness).sum())).collect();
        Self {
            stiffest: free.iter().map(|&(_, stiffness)| stiffness).fold(0.0, f64::max),
            rule: settings.step_rule,
            momentum: settings.accelerated.then(Momentum::default),
            links,
            free,
        }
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

    /// Moves one station against its gradient, and returns the movement.
    #[inline]
    pub fn relocate(&self, (station, stiffness): (u32, f64), points: &mut [DVec3], penalty: f64) -> DVec3 {
        let station = station as usize;
        let here = self.sample(station, points[station], points, penalty);
        // The step that would be exact if every spring lay along the gradient.
        let upwards = if self.momentum.is_some() {
            here.gradient.z.powi(2) / here.gradient.length_squared().max(f64::MIN_POSITIVE)
        } else {
            0.0
        };
        let guess = 0.5 / (stiffness + penalty * upwards);
        let size = match self.rule {
            StepRule::Fixed => Some(0.5 / (self.stiffest + penalty)),
            StepRule::WolfePowell if here.gradient == DVec3::ZERO => None,
            StepRule::WolfePowell => {
                wolfe::step_size(points[station], here, guess, |point| self.sample(station, point, points, penalty))
            }
        };
        let movement = -here.gradient * size.unwrap_or(0.0);
        points[station] += movement;
        movement
    }

    /// Relocates each free station in turn, and returns the largest movement.
    pub fn sweep(&mut self, points: &mut [DVec3], penalty: f64) -> f64 {
        let Some(mut momentum) = self.momentum.as_mut().map(std::mem::take) else {
            return self.free.iter().map(|&free| self.relocate(free, points, penalty).length()).fold(0.0, f64::max);
        };
        momentum.previous.resize(self.free.len(), DVec3::ZERO);
        let keep = (f64::from(momentum.streak) / (f64::from(momentum.streak) + 3.0)).min(MOST_MOMENTUM);
        let mut pushes = vec![DVec3::ZERO; self.free.len()];
        for ((&(station, _), previous), push) in self.free.iter().zip(&mut momentum.previous).zip(&mut pushes) {
            let point = &mut points[station as usize];
            // A layout that has been pressed flat stays flat.
            *push = (*point - std::mem::replace(previous, *point))
                * DVec3::new(keep, keep, if point.z == 0.0 { 0.0 } else { keep });
            *point += *push;
        }
        let (mut largest, mut agreement) = (0.0_f64, 0.0);
        for (&free, &push) in self.free.iter().zip(&pushes) {
            let movement = self.relocate(free, points, penalty);
            largest = largest.max(movement.length_squared());
            agreement += free.1 * movement.dot(push + movement);
        }
        momentum.streak = if agreement < 0.0 { 0 } else { momentum.streak + 1 };
        self.momentum = Some(momentum);
        largest.sqrt()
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
