//! The search model's last phase: stochastic gradient descent on the vertices that trial searches
//! touch. Each step is proximal: it minimises g·d + Σ m‖dᵥ‖² + Σ w‖dᵤ − dᵥ‖² over the shifts d,
//! within the edges' length limits.

use std::sync::Arc;

use glam::DVec3;

use super::{
    contraction::{COMMON_SPEED, Contraction},
    limits::{self, LengthLimits, MOST_SHORTENINGS},
    trials::Trials,
};
use crate::{
    geometry::{Point, radius},
    layout::{
        graph::Spring,
        model::Settings,
        numeric::{Lbfgs, TreePreconditioner, roughness},
        solver::{Iteration, Positions, Solver, flat},
    },
    numbers::median,
};

/// They take most of the model's time, and the gain has levelled off by then.
const ROUNDS: u32 = 120;
/// After the last round, the penalty doubles every other iteration for this many.
const SETTLING: u32 = 12;
/// The first round's step, as a share of the map's radius. It falls to [`LAST_STEP`] of that.
const STEP: f64 = 0.03;
const LAST_STEP: f64 = 0.1;
/// Stations within about this share of the radius along a line move together.
const COHESION: f64 = 0.08;
/// The share of one round in the running mean of the gradient. One round alone is mostly noise.
const LEARNING_RATE: f64 = 0.05;
/// Trials overrate what a narrower sector saves, since another may leak in its place.
const SECTOR_WEIGHT: f64 = 0.8;
/// Per round. The next round's gradient differs anyway, so a step need not be solved exactly.
const SOLVER_STEPS: usize = 10;

pub struct Tuning {
    graph: Arc<Contraction>,
    /// Without them, the phase does nothing.
    trials: Option<Arc<Trials>>,
    settings: Settings,
    median_edge: Option<f64>,
    limits: LengthLimits,
    /// Per node: the running mean. The goal bound's part has a total length of one.
    gradient: Vec<Point>,
    rounds: u32,
    /// The running mean of the share of touched vertices that lay astray.
    waste: f64,
    /// The stations' points when the phase began.
    untuned: Option<Vec<DVec3>>,
}

impl Tuning {
    pub fn new(graph: Arc<Contraction>, trials: Option<Arc<Trials>>, settings: Settings) -> Self {
        Self {
            trials,
            settings,
            median_edge: median(graph.edges.iter().map(|edge| edge.length)),
            limits: LengthLimits::slack(&graph.edges),
            gradient: vec![Point::ZERO; graph.stations.len()],
            rounds: 0,
            waste: 0.0,
            untuned: None,
            graph,
        }
    }

    fn sample_gradient(&mut self, trials: &Trials, points: &[DVec3], round: u32, median_edge: f64) {
        let sample = trials.gradient(&flat(points), COMMON_SPEED, median_edge / 2.0, self.settings.seed, round);
        let unit: f64 = sample.of_goal.iter().map(|slope| slope.length()).sum();
        if unit == 0.0 {
            return;
        }
        self.rounds += 1;
        let share = LEARNING_RATE.max(f64::from(self.rounds).recip());
        let slope =
            |&station: &u32| sample.of_goal[station as usize] + SECTOR_WEIGHT * sample.of_sectors[station as usize];
        for (gradient, stations) in self.gradient.iter_mut().zip(&self.graph.stations) {
            *gradient = gradient.lerp(stations.iter().map(slope).sum::<Point>() / unit, share);
        }
        self.waste += (sample.waste - self.waste) * share;
    }

    /// Busy stations give way less, lines move as a whole, and the limits hold the edges.
    fn descend(&mut self, points: &mut [Point], iteration: u32, median_edge: f64) {
        let Contraction { edges, trains, components, .. } = &*self.graph;
        let start = points.to_vec();
        let size = radius(&components[0].gather(points));
        let step = STEP * size * (1.0 - f64::from(iteration) / f64::from(ROUNDS)).max(LAST_STEP);
        let total: f64 = trains.iter().map(|&trains| f64::from(trains) + 1.0).sum();
        let inertia: Vec<f64> = trains.iter().map(|&trains| (f64::from(trains) + 1.0) / total / step).collect();
        let cohesion = (COHESION * size).powi(2) / median_edge / points.len() as f64 / step;
        let weights: Vec<f64> = edges.iter().map(|edge| cohesion / edge.length).collect();

        let penalty = 2_f64.powi(iteration.saturating_sub(ROUNDS) as i32 / 2);
        self.limits = self.limits.tightened(penalty, edges, points);
        let stiffness = |edge: &Spring| self.limits.stiffness(edge) + cohesion / edge.length;
        let preconditioner = TreePreconditioner::new(inertia.clone(), edges, stiffness);
        let energy = |points: &[Point], gradient: &mut [Point]| {
            let shift = |node: usize| points[node] - start[node];
            let mut energy = self.limits.energy(edges, points, gradient) + roughness(edges, &weights, shift, gradient);
            for (node, gradient) in gradient.iter_mut().enumerate() {
                energy += shift(node).dot(inertia[node] * shift(node) + self.gradient[node]);
                *gradient += 2.0 * inertia[node] * shift(node) + self.gradient[node];
            }
            energy
        };
        let mut solver = Lbfgs::default();
        for _ in 0..SOLVER_STEPS {
            solver.step(points, &preconditioner, energy);
        }
    }

    /// Too few trials, or edges too short to hold, can leave the map worse than it was.
    fn keep_the_better(&self, trials: &Trials, points: &mut Vec<DVec3>) {
        let touched = |points| trials.validate(&flat(points), self.settings.seed);
        if let Some(untuned) = &self.untuned
            && touched(untuned) <= touched(points)
        {
            points.clone_from(untuned);
        }
    }
}

impl Solver for Tuning {
    fn iterate(&mut self, positions: &mut Positions, iteration: u32) -> Iteration {
        let (Some(trials), Some(median_edge)) = (self.trials.clone(), self.median_edge) else {
            return Iteration::EMPTY;
        };
        if iteration == 0 {
            self.untuned = Some(positions.points.clone());
        }
        if iteration < ROUNDS {
            self.sample_gradient(&trials, &positions.points, iteration, median_edge);
        }
        let nodes = 0..self.graph.stations.len() as u32;
        let mut points: Vec<Point> = nodes.clone().map(|node| self.graph.point_of(node, &positions.points)).collect();
        let has_settled = if iteration < ROUNDS + SETTLING {
            self.descend(&mut points, iteration, median_edge);
            false
        } else {
            limits::shorten(&self.graph.edges, &mut points) || iteration > ROUNDS + SETTLING + MOST_SHORTENINGS
        };
        nodes.zip(points).for_each(|(node, point)| self.graph.place(node, point, &mut positions.points));
        let converged = has_settled || iteration.saturating_add(1) >= self.settings.most_iterations;
        if converged {
            self.keep_the_better(&trials, &mut positions.points);
        }
        Iteration { potential: self.waste, converged }
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.graph.springs)
    }
}
