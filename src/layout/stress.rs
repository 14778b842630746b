//! The stress model: the most truthful map.
//!
//! The shape is found without pins, from distances to pivots, which cannot fold. It is then bent
//! to meet the pins.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{
    bending::{self, Bending, laid_over},
    lbfgs::Lbfgs,
    lengths,
    model::{Phase, Settings},
    network::Network,
    part::Part,
    pivots::Pivots,
    solver::{Board, Iteration, Problem, Solver},
    sparse::PivotSprings,
    springs::Spring,
    tree::TreeSolver,
};
use crate::geometry::Point;

/// A phase is done when an iteration gains less than this, times the tolerance setting.
const SHAPING_GAIN: f64 = 0.04;
const BENDING_GAIN: f64 = 0.002;

struct Piece {
    part: Part,
    outline: Vec<Point>,
    far: PivotSprings,
    /// Per spring of `part`.
    weights: Vec<f64>,
    tree: TreeSolver,
    /// The converged shape, which no pin changes.
    shape: OnceLock<Vec<Point>>,
    straightened: OnceLock<Vec<Point>>,
}

pub struct StressData {
    pieces: Vec<Piece>,
    springs: Arc<[Spring]>,
}

impl StressData {
    fn new(network: &Network, settings: &Settings) -> Self {
        let springs = lengths::on_the_ground(network);
        let piece = |part: Part| {
            let pivots = Pivots::draw(&part, settings.pivots as usize, settings.seed);
            let (regions, spacing) = pivots.regions(&vec![1.0; part.len()]);
            // Lines bend, so the longer a way is, the less it says about the straight distance.
            // Hence 1 / d³ in place of the usual 1 / d².
            let near = spacing / 2.0;
            let spring =
                |pivot: usize, _, distance: f32| (distance, regions[pivot] * near / distance.max(near).powi(3));
            let (far, outline) = rayon::join(|| PivotSprings::new(&pivots, spring), || pivots.outline());
            let weight = |spring: &Spring| spring.trust / spring.length.max(network.scale / 2.0).powi(2);
            let (tree, weights) = (
                TreeSolver::new(far.stiffness.clone(), &part.springs, weight),
                part.springs.iter().map(weight).collect(),
            );
            Piece { part, outline, far, weights, tree, shape: OnceLock::new(), straightened: OnceLock::new() }
        };
        Self {
            pieces: Part::split(network.station_count(), &springs).into_par_iter().map(piece).collect(),
            springs: springs.into(),
        }
    }
}

/// A piece's shape on its way from the outline.
struct Shaping {
    points: Vec<Point>,
    solver: Lbfgs,
    iterations: u32,
    stress: f64,
    converged: bool,
}

impl Piece {
    fn stress(&self, points: &[Point], gradient: &mut [Point]) -> f64 {
        let mut energy = self.far.energy(points, gradient);
        for (spring, weight) in self.part.springs.iter().zip(&self.weights) {
            let offset = points[spring.a as usize] - points[spring.b as usize];
            let distance = offset.length().max(1e-12);
            energy += weight * (distance - spring.length).powi(2);
            let slope = offset * (2.0 * weight * (1.0 - spring.length / distance));
            gradient[spring.a as usize] += slope;
            gradient[spring.b as usize] -= slope;
        }
        energy
    }

    fn start(&self) -> Shaping {
        // Branches that the outline puts on one spot feel no force to part, so they get a nudge.
        let nudge = |node: usize| {
            Point::from_angle(node as f64)
                * 0.01
                * f64::from(self.part.neighbours[node].first().map_or(0.0, |link| link.1))
        };
        let points = self.outline.iter().enumerate().map(|(node, &point)| point + nudge(node)).collect();
        Shaping { points, solver: Lbfgs::default(), iterations: 0, stress: 0.0, converged: false }
    }

    fn advance(&self, shaping: &mut Shaping, until: u32, settings: &Settings) {
        while !shaping.converged && shaping.iterations < until {
            let (before, after) =
                shaping.solver.step(&mut shaping.points, &self.tree, |points, gradient| self.stress(points, gradient));
            (shaping.iterations, shaping.stress) = (shaping.iterations + 1, after);
            shaping.converged = before - after <= SHAPING_GAIN * settings.tolerance * after
                || shaping.iterations >= settings.most_iterations;
        }
        if shaping.converged {
            self.shape.get_or_init(|| shaping.points.clone());
        }
    }

    fn shape(&self, settings: &Settings) -> &[Point] {
        if self.shape.get().is_none() {
            self.advance(&mut self.start(), u32::MAX, settings);
        }
        self.shape.get().expect("`advance` has converged")
    }

    fn straightened(&self, settings: &Settings) -> &[Point] {
        self.straightened.get_or_init(|| bending::straightened(&self.part, self.shape(settings)))
    }
}

pub struct StressPhase {
    phase: Phase,
    springs: Arc<[Spring]>,
    /// Per piece, each made when its phase first needs it.
    shapings: Vec<Option<Shaping>>,
    bendings: Vec<Option<Bending>>,
}

fn data(problem: &Problem) -> &StressData {
    problem.stress.get_or_init(|| StressData::new(&problem.network, &problem.settings))
}

impl StressPhase {
    pub fn new(phase: Phase, problem: &Problem) -> Self {
        let StressData { pieces, springs } = data(problem);
        Self {
            phase,
            springs: Arc::clone(springs),
            shapings: pieces.iter().map(|_| None).collect(),
            bendings: pieces.iter().map(|_| None).collect(),
        }
    }
}

impl Solver for StressPhase {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        let (settings, mut outcome) = (&problem.settings, Iteration { potential: 0.0, converged: true });
        for (index, piece) in data(problem).pieces.iter().enumerate() {
            let pinned = piece.part.gather(&board.pinned);
            let points = match self.phase {
                Phase::Outline => {
                    outcome.potential += piece.stress(&piece.outline, &mut vec![Point::ZERO; pinned.len()]);
                    laid_over(&piece.outline, &pinned)
                }
                Phase::Stress => {
                    let shaping = self.shapings[index].get_or_insert_with(|| piece.start());
                    piece.advance(shaping, iteration.saturating_add(1), settings);
                    outcome = Iteration {
                        potential: outcome.potential + shaping.stress,
                        converged: outcome.converged && shaping.converged,
                    };
                    laid_over(&shaping.points, &pinned)
                }
                // Without pins there is nothing to bend towards.
                _ if pinned.iter().all(Option::is_none) => piece.straightened(settings).to_vec(),
                _ => {
                    let mut points: Vec<Point> =
                        piece.part.nodes.iter().map(|&node| board.points[node as usize].truncate()).collect();
                    let bending = self.bendings[index].get_or_insert_with(|| {
                        Bending::new(&piece.part, piece.shape(settings), piece.straightened(settings), &pinned)
                    });
                    let (before, after) = bending.step(&piece.part, &mut points);
                    let is_done = before - after <= BENDING_GAIN * settings.tolerance * (after + settings.tolerance);
                    outcome =
                        Iteration { potential: outcome.potential + after, converged: outcome.converged && is_done };
                    points
                }
            };
            piece
                .part
                .nodes
                .iter()
                .zip(points)
                .for_each(|(&node, point)| board.points[node as usize] = point.extend(0.0));
        }
        board.hold_pins();
        outcome
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }

    fn pins_moved(&mut self) {
        self.bendings.fill_with(|| None);
    }
}
