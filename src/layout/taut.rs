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
    tree::TreeSolver,
};
use crate::geometry::{Point, Speed};

/// Any speed gives the same searches. This one gives a map of about the real one's size.
const COMMON_SPEED: Speed = Speed::from_kmh(80.0);
const STRETCHING: u32 = 40;
/// The penalty rises in levels, from a small share of the outward pull to many times it.
const FIRST_PENALTY: f64 = 0.002;
const PENALTY_GROWTH: f64 = 1.8;
const LEVELS: u32 = 16;
const ITERATIONS_PER_LEVEL: u32 = 25;
/// What is then still too long is shortened directly, until no edge exceeds this ratio.
const CLOSE_ENOUGH: f64 = 1.002;
const MOST_PROJECTIONS: u32 = 200;

struct Piece {
    part: Part,
    outline: Vec<Point>,
    apart: PivotSprings,
    /// About the whole outward pull. Penalties are multiples of it.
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
            let weights: Vec<f32> = part.gather(&trains).iter().map(|trains| trains.sqrt()).collect();
            let (regions, spacing) = pivots.regions(&weights);
            let spring = |pivot: usize, node: usize, distance: f32| {
                let way = distance.max(spacing);
                (distance, regions[pivot] * weights[node] / (way * way.sqrt()))
            };
            let apart = PivotSprings::new(&pivots, spring);
            let reach =
                pivots.distances[0].iter().map(|&distance| f64::from(distance)).sum::<f64>() / part.len() as f64;
            let pull = apart.stiffness.iter().sum::<f64>() * reach;
            Piece { outline: pivots.outline(), part, apart, pull }
        };
        let pieces = Part::split(groups.len(), &between_groups).into_par_iter().map(piece).collect();
        Self { groups, pieces, springs: springs.into() }
    }
}

/// Holds edges to their lengths by the method of multipliers: a penalty on excess length, plus
/// the tension that each edge has been found to need. So the penalty can stay moderate.
struct Reins {
    penalty: f64,
    /// Per edge.
    tensions: Vec<f64>,
    tree: TreeSolver,
    solver: Lbfgs,
}

impl Reins {
    fn new(piece: &Piece, penalty: f64, tensions: Vec<f64>) -> Self {
        // An edge resists only along its length, and only while it is taut.
        let tree =
            TreeSolver::new(piece.apart.stiffness.clone(), &piece.part.springs, |spring| 0.3 * penalty / spring.length);
        Self { penalty, tensions, tree, solver: Lbfgs::default() }
    }

    fn tension(penalty: f64, spring: &Spring, tension: f64, points: &[Point]) -> f64 {
        (tension + penalty * (points[spring.a as usize].distance(points[spring.b as usize]) / spring.length - 1.0))
            .max(0.0)
    }

    fn tightened(&self, piece: &Piece, penalty: f64, points: &[Point]) -> Self {
        let tensions = piece
            .part
            .springs
            .iter()
            .zip(&self.tensions)
            .map(|(spring, &tension)| Self::tension(self.penalty, spring, tension, points));
        Self::new(piece, penalty, tensions.collect())
    }

    fn descend(&mut self, piece: &Piece, points: &mut [Point]) -> f64 {
        let energy = |points: &[Point], gradient: &mut [Point]| {
            let mut energy = piece.apart.energy(points, gradient);
            for (spring, &tension) in piece.part.springs.iter().zip(&self.tensions) {
                let tension = Self::tension(self.penalty, spring, tension, points);
                if tension > 0.0 {
                    let slope =
                        (points[spring.a as usize] - points[spring.b as usize]).normalize_or_zero() * (2.0 * tension);
                    energy += tension * tension * spring.length / self.penalty;
                    gradient[spring.a as usize] += slope;
                    gradient[spring.b as usize] -= slope;
                }
            }
            energy
        };
        self.solver.step(points, &self.tree, energy).1
    }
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
    reins: Vec<Reins>,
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
            reins: data
                .pieces
                .iter()
                .map(|piece| Reins::new(piece, 0.0, vec![0.0; piece.part.springs.len()]))
                .collect(),
        }
    }
}

impl Solver for TautPhase {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        let (data, mut outcome) = (data(problem), Iteration { potential: 0.0, converged: true });
        for (piece, reins) in data.pieces.iter().zip(&mut self.reins) {
            let stations = || piece.part.nodes.iter().map(|&group| &data.groups[group as usize]);
            let mut points: Vec<Point> = stations().map(|group| board.points[group[0] as usize].truncate()).collect();
            match self.phase {
                Phase::FastestOutline => points.clone_from(&piece.outline),
                Phase::Stretch => {
                    outcome.potential += reins.descend(piece, &mut points);
                    outcome.converged &= iteration >= STRETCHING;
                }
                _ if iteration < ITERATIONS_PER_LEVEL * LEVELS => {
                    if iteration.is_multiple_of(ITERATIONS_PER_LEVEL) {
                        let penalty =
                            piece.pull * FIRST_PENALTY * PENALTY_GROWTH.powi((iteration / ITERATIONS_PER_LEVEL) as i32);
                        *reins = reins.tightened(piece, penalty, &points);
                    }
                    outcome.potential += reins.descend(piece, &mut points);
                    outcome.converged = false;
                }
                _ => {
                    let worst = (0..20).fold(0.0, |_, _| project(&piece.part.springs, &mut points));
                    outcome.potential += piece.apart.energy(&points, &mut vec![Point::ZERO; points.len()]);
                    outcome.converged &=
                        worst < CLOSE_ENOUGH || iteration > ITERATIONS_PER_LEVEL * LEVELS + MOST_PROJECTIONS;
                }
            }
            stations().zip(points).for_each(|(group, point)| {
                for &station in group {
                    board.points[station as usize] = point.extend(0.0);
                }
            });
        }
        outcome
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
