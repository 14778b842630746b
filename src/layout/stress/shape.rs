//! One component's shape, by sparse stress (Ortmann, Klimenta and Brandes): Σ w (‖pᵤ − pᵥ‖ − d)²
//! over the edges, and over each node with each pivot.

use std::sync::OnceLock;

use super::bending;
use crate::{
    geometry::Point,
    layout::{
        graph::{Component, Spring},
        model::Settings,
        numeric::{Lbfgs, PivotSprings, Pivots, TreePreconditioner},
        solver::Problem,
    },
};

/// Shaping is done when an iteration lowers the stress by less than this share, times the
/// tolerance setting. The rest would move stations by far less than their error.
const LEAST_GAIN: f64 = 0.04;
/// As a share of a node's first edge: enough to part two branches, and too little to be seen.
const NUDGE: f64 = 0.01;

pub struct Shape {
    pub component: Component,
    pub outline: Vec<Point>,
    far: PivotSprings,
    /// Per spring of `component`.
    weights: Vec<f64>,
    preconditioner: TreePreconditioner,
    settings: Settings,
    /// No pin changes these two.
    converged: OnceLock<Vec<Point>>,
    straightened: OnceLock<Vec<Point>>,
}

/// A shape on its way from the outline.
pub struct Shaping {
    pub points: Vec<Point>,
    pub stress: f64,
    pub converged: bool,
    solver: Lbfgs,
    iterations: u32,
}

impl Shape {
    pub fn new(component: Component, Problem { network, settings }: &Problem) -> Self {
        let pivots = Pivots::draw(&component, settings.pivots as usize, settings.seed);
        let (regions, spacing) = pivots.regions(&vec![1.0; component.len()]);
        // Lines bend, so the longer a way is, the less it says about the straight distance.
        // Hence 1 / d³ in place of the usual 1 / d².
        let near = spacing / 2.0;
        let spring = |pivot: usize, _, distance: f32| (distance, regions[pivot] * near / distance.max(near).powi(3));
        let (far, outline) = rayon::join(|| PivotSprings::new(&pivots, spring), || pivots.outline());
        let weight = |spring: &Spring| spring.trust / spring.length.max(network.scale / 2.0).powi(2);
        Self {
            preconditioner: TreePreconditioner::new(far.stiffness.clone(), &component.springs, weight),
            weights: component.springs.iter().map(weight).collect(),
            component,
            outline,
            far,
            settings: *settings,
            converged: OnceLock::new(),
            straightened: OnceLock::new(),
        }
    }

    /// Adds its gradient.
    pub fn stress(&self, points: &[Point], gradient: &mut [Point]) -> f64 {
        let mut energy = self.far.energy(points, gradient);
        for (spring, weight) in self.component.springs.iter().zip(&self.weights) {
            let offset = points[spring.a as usize] - points[spring.b as usize];
            let distance = offset.length().max(1e-12);
            energy += weight * (distance - spring.length).powi(2);
            let slope = offset * (2.0 * weight * (1.0 - spring.length / distance));
            gradient[spring.a as usize] += slope;
            gradient[spring.b as usize] -= slope;
        }
        energy
    }

    pub fn start(&self) -> Shaping {
        // Branches that the outline puts on one spot feel no force to part.
        let nudge = |node: usize| {
            let edge = self.component.neighbours[node].first().map_or(0.0, |&(_, length)| length);
            Point::from_angle(node as f64) * NUDGE * f64::from(edge)
        };
        let points = self.outline.iter().enumerate().map(|(node, &point)| point + nudge(node)).collect();
        Shaping { points, solver: Lbfgs::default(), iterations: 0, stress: 0.0, converged: false }
    }

    pub fn advance(&self, shaping: &mut Shaping, until: u32) {
        while !shaping.converged && shaping.iterations < until {
            let stress = |points: &[Point], gradient: &mut [Point]| self.stress(points, gradient);
            let (before, after) = shaping.solver.step(&mut shaping.points, &self.preconditioner, stress);
            shaping.iterations += 1;
            shaping.stress = after;
            let has_stalled = before - after <= LEAST_GAIN * self.settings.tolerance * after;
            shaping.converged = has_stalled || shaping.iterations >= self.settings.most_iterations;
        }
        if shaping.converged {
            self.converged.get_or_init(|| shaping.points.clone());
        }
    }

    pub fn converged(&self) -> &[Point] {
        if self.converged.get().is_none() {
            self.advance(&mut self.start(), u32::MAX);
        }
        self.converged.get().expect("`advance` has converged")
    }

    pub fn straightened(&self) -> &[Point] {
        self.straightened.get_or_init(|| bending::straightened(&self.component, self.converged()))
    }
}
