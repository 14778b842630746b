//! The search model: a map made for the goal bound.
//!
//! The bound is distance over the map's top speed. It is tightest when stations lie as far apart
//! as they can while no hop covers more map than its time allows at one common speed.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    lbfgs::Lbfgs,
    model::Phase,
    network::{Network, components},
    part::Part,
    pivots::Pivots,
    solver::{Board, Iteration, Problem, Solver},
    sparse::PivotSprings,
    springs::Spring,
};
use crate::geometry::{Point, Speed};

/// Any speed gives the same searches. This one gives a map of about the real one's size.
const COMMON_SPEED: Speed = Speed::from_kmh(80.0);

struct Piece {
    part: Part,
    outline: Vec<Point>,
    apart: PivotSprings,
    /// The mean outward pull on a node. Penalties are multiples of it.
    pull: f64,
}

pub struct TautData {
    /// Stations joined by zero-time hops are one node, as they are one point in the bound.
    groups: Vec<Vec<u32>>,
    pieces: Vec<Piece>,
    springs: Arc<[Spring]>,
}

impl TautData {
    fn new(network: &Network, pivots: usize, seed: u64) -> Self {
        let fastest = network.edges.iter().zip(&network.fastest).map(|(&edge, seconds)| Spring {
            length: seconds * COMMON_SPEED.km_per_second,
            trust: 1.0,
            ..edge
        });
        let (springs, instant): (Vec<Spring>, Vec<Spring>) = fastest.partition(|spring| spring.length > 0.0);
        let groups = components(network.station_count(), &instant);
        let mut group_of = vec![0; network.station_count()];
        (0..)
            .zip(&groups)
            .for_each(|(group, stations)| stations.iter().for_each(|&station| group_of[station as usize] = group));
        let between_groups = springs.iter().map(|&spring| Spring {
            a: group_of[spring.a as usize],
            b: group_of[spring.b as usize],
            ..spring
        });
        let between_groups: Vec<Spring> = between_groups.filter(|spring| spring.a != spring.b).collect();
        let trains: Vec<f32> = groups
            .iter()
            .map(|stations| stations.iter().map(|&station| network.trains[station as usize] as f32).sum())
            .collect();
        let piece = |part: Part| {
            let pivots = Pivots::draw(&part, pivots, seed);
            // Searches start, end and spend their time where the trains are.
            let power = 0.5_f64 as f32;
            let weights: Vec<f32> = part.gather(&trains).iter().map(|trains| trains.powf(power)).collect();
            let (regions, floor) = pivots.regions(&weights);
            let (stretch, power) = (1.5_f64 as f32, 2.0_f64 as f32);
            let spring = |pivot: usize, node: usize, distance: f32| {
                (stretch * distance, regions[pivot] * weights[node] / distance.max(floor).powf(power))
            };
            let apart = PivotSprings::new(&pivots, spring);
            let pull = apart.stiffness.iter().sum::<f64>() / part.len() as f64 * f64::from(floor);
            Piece { outline: pivots.outline(), part, apart, pull }
        };
        let pieces = Part::split(groups.len(), &between_groups).into_par_iter().map(piece).collect();
        Self { groups, pieces, springs: springs.into() }
    }
}

/// Σ penalty · (excess length)² / length, over the edges that are too long.
fn excess(springs: &[Spring], penalty: f64, points: &[Point], gradient: &mut [Point]) -> f64 {
    let mut energy = 0.0;
    for spring in springs {
        let offset = points[spring.a as usize] - points[spring.b as usize];
        if offset.length_squared() > spring.length * spring.length {
            let distance = offset.length();
            let force = penalty * (distance - spring.length) / spring.length;
            energy += force * (distance - spring.length);
            gradient[spring.a as usize] += offset * (2.0 * force / distance);
            gradient[spring.b as usize] -= offset * (2.0 * force / distance);
        }
    }
    energy
}

/// Shortens each edge that is too long, in turn, and returns the worst ratio that it met.
fn project(springs: &[Spring], points: &mut [Point]) -> f64 {
    let mut worst = 1.0_f64;
    for spring in springs {
        let offset = points[spring.a as usize] - points[spring.b as usize];
        if offset.length_squared() > spring.length * spring.length {
            let ratio = offset.length() / spring.length;
            let shift = offset * (0.75 * (1.0 - ratio.recip()));
            points[spring.a as usize] -= shift;
            points[spring.b as usize] += shift;
            worst = worst.max(ratio);
        }
    }
    worst
}

pub struct TautPhase {
    phase: Phase,
    springs: Arc<[Spring]>,
    solvers: Vec<Lbfgs>,
}

fn data(problem: &Problem) -> &TautData {
    problem
        .taut
        .get_or_init(|| TautData::new(&problem.network, problem.settings.pivots as usize, problem.settings.seed))
}

impl TautPhase {
    pub fn new(phase: Phase, problem: &Problem) -> Self {
        let data = data(problem);
        Self {
            phase,
            springs: Arc::clone(&data.springs),
            solvers: data.pieces.iter().map(|_| Lbfgs::default()).collect(),
        }
    }
}

impl Piece {
    fn descend(&self, solver: &mut Lbfgs, points: &mut [Point], penalty: f64) -> f64 {
        let (penalty, mut stiffness) = (penalty * self.pull, self.apart.stiffness.clone());
        for spring in &self.part.springs {
            stiffness[spring.a as usize] += penalty / spring.length;
            stiffness[spring.b as usize] += penalty / spring.length;
        }
        let mobility: Vec<f64> = stiffness.iter().map(|stiffness| 0.5 / stiffness.max(f64::MIN_POSITIVE)).collect();
        solver
            .step(points, &mobility, |points, gradient| {
                self.apart.energy(points, gradient) + excess(&self.part.springs, penalty, points, gradient)
            })
            .1
    }
}

impl Solver for TautPhase {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        let (data, mut outcome) = (data(problem), Iteration { potential: 0.0, converged: true });
        let (per_level, levels) = (30.0_f64 as u32, 12.0_f64 as u32);
        for (piece, solver) in data.pieces.iter().zip(&mut self.solvers) {
            let stations = || piece.part.nodes.iter().map(|&group| &data.groups[group as usize]);
            let mut points: Vec<Point> = stations().map(|group| board.points[group[0] as usize].truncate()).collect();
            match self.phase {
                Phase::FastestOutline => points.clone_from(&piece.outline),
                Phase::Stretch => {
                    outcome.potential += piece.descend(solver, &mut points, 0.0);
                    outcome.converged &= iteration >= 40.0_f64 as u32;
                }
                _ if iteration < per_level * levels => {
                    if iteration.is_multiple_of(per_level) {
                        solver.refresh();
                    }
                    let penalty = 0.5_f64 * 2.0_f64.powi((iteration / per_level) as i32);
                    outcome.potential += piece.descend(solver, &mut points, penalty);
                    outcome.converged = false;
                }
                _ => {
                    let worst = (0..20).fold(0.0, |_, _| project(&piece.part.springs, &mut points));
                    outcome.potential += piece.apart.energy(&points, &mut vec![Point::ZERO; points.len()]);
                    outcome.converged &= worst < 1.002;
                }
            }
            stations().zip(points).for_each(|(group, point)| {
                group.iter().for_each(|&station| board.points[station as usize] = point.extend(0.0))
            });
        }
        outcome
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
