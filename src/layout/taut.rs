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
    reins::{self, MOST_SHORTENINGS, Reins},
    solver::{Board, Iteration, Problem, Solver},
    sparse::PivotSprings,
    springs::Spring,
    tree::TreeSolver,
};
use crate::geometry::{Point, Speed};

/// Any speed gives the same searches. This one gives a map of about the real one's size.
pub const COMMON_SPEED: Speed = Speed::from_kmh(80.0);
const STRETCHING: u32 = 40;
/// The penalty rises in levels, from a small share of the outward pull to many times it.
const FIRST_PENALTY: f64 = 0.002;
const PENALTY_GROWTH: f64 = 1.8;
const LEVELS: u32 = 16;
const ITERATIONS_PER_LEVEL: u32 = 25;

struct Piece {
    part: Part,
    outline: Vec<Point>,
    apart: PivotSprings,
    /// About the whole outward pull. Penalties are multiples of it.
    pull: f64,
}

pub struct TautData {
    /// Stations joined by zero-time hops are one node, as they are one point in the bound.
    pub groups: Vec<Vec<u32>>,
    /// Per group.
    pub trains: Vec<f32>,
    pub between_groups: Vec<Spring>,
    pieces: Vec<Piece>,
    /// Between stations.
    pub springs: Arc<[Spring]>,
}

impl TautData {
    pub fn of(problem: &Problem) -> &Self {
        problem
            .taut
            .get_or_init(|| Self::new(&problem.network, problem.settings.pivots as usize, problem.settings.seed))
    }

    pub fn largest_part(&self) -> &Part {
        &self.pieces[0].part
    }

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
        Self { groups, trains, between_groups, pieces, springs: springs.into() }
    }
}

/// One piece on its way to the balance of the outward pull and its reins.
struct Tug {
    reins: Reins,
    tree: TreeSolver,
    solver: Lbfgs,
}

impl Tug {
    fn tree(piece: &Piece, reins: &Reins) -> TreeSolver {
        TreeSolver::new(piece.apart.stiffness.clone(), &piece.part.springs, |spring| reins.stiffness(spring))
    }

    fn new(piece: &Piece) -> Self {
        let reins = Reins::slack(&piece.part.springs);
        Self { tree: Self::tree(piece, &reins), reins, solver: Lbfgs::default() }
    }

    fn tighten(&mut self, piece: &Piece, penalty: f64, points: &[Point]) {
        self.reins.tighten(penalty, &piece.part.springs, points);
        (self.tree, self.solver) = (Self::tree(piece, &self.reins), Lbfgs::default());
    }

    fn descend(&mut self, piece: &Piece, points: &mut [Point]) -> f64 {
        let energy = |points: &[Point], gradient: &mut [Point]| {
            piece.apart.energy(points, gradient) + self.reins.energy(&piece.part.springs, points, gradient)
        };
        self.solver.step(points, &self.tree, energy).1
    }
}

pub struct TautPhase {
    phase: Phase,
    springs: Arc<[Spring]>,
    tugs: Vec<Tug>,
}

impl TautPhase {
    pub fn new(phase: Phase, problem: &Problem) -> Self {
        let data = TautData::of(problem);
        Self { phase, springs: Arc::clone(&data.springs), tugs: data.pieces.iter().map(Tug::new).collect() }
    }
}

impl Solver for TautPhase {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        let (data, mut outcome) = (TautData::of(problem), Iteration { potential: 0.0, converged: true });
        for (piece, tug) in data.pieces.iter().zip(&mut self.tugs) {
            let stations = || piece.part.nodes.iter().map(|&group| &data.groups[group as usize]);
            let mut points: Vec<Point> = stations().map(|group| board.points[group[0] as usize].truncate()).collect();
            match self.phase {
                Phase::FastestOutline => points.clone_from(&piece.outline),
                Phase::Stretch => {
                    outcome.potential += tug.descend(piece, &mut points);
                    outcome.converged &= iteration >= STRETCHING;
                }
                _ if iteration < ITERATIONS_PER_LEVEL * LEVELS => {
                    if iteration.is_multiple_of(ITERATIONS_PER_LEVEL) {
                        let penalty =
                            piece.pull * FIRST_PENALTY * PENALTY_GROWTH.powi((iteration / ITERATIONS_PER_LEVEL) as i32);
                        tug.tighten(piece, penalty, &points);
                    }
                    outcome.potential += tug.descend(piece, &mut points);
                    outcome.converged = false;
                }
                _ => {
                    let is_done = reins::shorten(&piece.part.springs, &mut points);
                    outcome.potential += piece.apart.energy(&points, &mut vec![Point::ZERO; points.len()]);
                    outcome.converged &= is_done || iteration > ITERATIONS_PER_LEVEL * LEVELS + MOST_SHORTENINGS;
                }
            }
            board.place_groups(stations().zip(points));
        }
        outcome
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
