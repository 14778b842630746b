//! The search model's last phase: small steps against the gradient that trial searches find.

use std::sync::Arc;

use super::{
    bending::roughness,
    lbfgs::Lbfgs,
    reins::{self, MOST_SHORTENINGS, Reins},
    solver::{Board, Iteration, Problem, Solver, flat},
    springs::Spring,
    taut::{COMMON_SPEED, TautData},
    tree::TreeSolver,
    trials::Trials,
};
use crate::{
    geometry::{Point, radius},
    numbers::median,
};

const ROUNDS: u32 = 120;
/// After the last round, the reins tighten for this many iterations.
const SETTLING: u32 = 12;
/// The first round's step, as a share of the map's radius. It falls to a tenth.
const STRIDE: f64 = 0.03;
/// Stations within about this share of the radius along a line move together.
const COHESION: f64 = 0.08;
/// The share of one round in the running mean of the gradient.
const LEARNING: f64 = 0.05;
/// Trials overrate what a narrower sector saves, since another may leak in its place.
const SECTORS_COUNT: f64 = 0.8;
const SOLVER_STEPS: usize = 10;

pub struct Rehearsal {
    springs: Arc<[Spring]>,
    reins: Reins,
    /// Per group of stations: the running mean. The goal bound's part has a total length of one.
    gradient: Vec<Point>,
    rounds: u32,
    waste: f64,
}

impl Rehearsal {
    pub fn new(problem: &Problem) -> Self {
        let data = TautData::of(problem);
        Self {
            springs: Arc::clone(&data.springs),
            reins: Reins::slack(&data.between_groups),
            gradient: vec![Point::ZERO; data.groups.len()],
            rounds: 0,
            waste: 0.0,
        }
    }

    fn learn(&mut self, problem: &Problem, trials: &Trials, board: &Board, round: u32, typical: f64) {
        let lesson = trials.round(&flat(&board.points), COMMON_SPEED, typical / 2.0, problem.settings.seed, round);
        let unit: f64 = lesson.of_goal.iter().map(|slope| slope.length()).sum();
        if unit == 0.0 {
            return;
        }
        self.rounds += 1;
        let share = LEARNING.max(f64::from(self.rounds).recip());
        let slope =
            |&station: &u32| lesson.of_goal[station as usize] + SECTORS_COUNT * lesson.of_sectors[station as usize];
        for (gradient, group) in self.gradient.iter_mut().zip(&TautData::of(problem).groups) {
            *gradient = gradient.lerp(group.iter().map(slope).sum::<Point>() / unit, share);
        }
        self.waste += (lesson.waste - self.waste) * share;
    }

    /// Busy stations give way less, lines move as a whole, and the reins hold the edges.
    fn descend(&mut self, data: &TautData, points: &mut [Point], iteration: u32, typical: f64) {
        let (springs, home) = (&data.between_groups, points.to_vec());
        let size = radius(&data.largest_part().gather(points));
        let stride = STRIDE * size * (1.0 - f64::from(iteration) / f64::from(ROUNDS)).max(0.1);
        let total: f64 = data.trains.iter().map(|&trains| f64::from(trains) + 1.0).sum();
        let inertia: Vec<f64> = data.trains.iter().map(|&trains| (f64::from(trains) + 1.0) / total / stride).collect();
        let cohesion = (COHESION * size).powi(2) / typical / points.len() as f64 / stride;
        let weights: Vec<f64> = springs.iter().map(|spring| cohesion / spring.length).collect();

        self.reins.tighten(2_f64.powi(iteration.saturating_sub(ROUNDS) as i32 / 2), springs, points);
        let tree =
            TreeSolver::new(inertia.clone(), springs, |spring| self.reins.stiffness(spring) + cohesion / spring.length);
        let energy = |points: &[Point], gradient: &mut [Point]| {
            let shift = |group: usize| points[group] - home[group];
            let mut energy =
                self.reins.energy(springs, points, gradient) + roughness(springs, &weights, shift, gradient);
            for (group, gradient) in gradient.iter_mut().enumerate() {
                energy += shift(group).dot(inertia[group] * shift(group) + self.gradient[group]);
                *gradient += 2.0 * inertia[group] * shift(group) + self.gradient[group];
            }
            energy
        };
        let mut solver = Lbfgs::default();
        for _ in 0..SOLVER_STEPS {
            solver.step(points, &tree, energy);
        }
    }
}

impl Solver for Rehearsal {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        let data = TautData::of(problem);
        let trials = problem.trials.get_or_init(|| Trials::new(problem.timetable.as_ref()?));
        let typical = median(data.between_groups.iter().map(|spring| spring.length));
        let (Some(trials), Some(typical)) = (trials, typical) else {
            return Iteration { potential: 0.0, converged: true };
        };
        if iteration == 0 {
            problem.unrehearsed.get_or_init(|| board.points.clone());
        }
        if iteration < ROUNDS {
            self.learn(problem, trials, board, iteration, typical);
        }
        let mut points: Vec<Point> =
            data.groups.iter().map(|group| board.points[group[0] as usize].truncate()).collect();
        let converged = if iteration < ROUNDS + SETTLING {
            self.descend(data, &mut points, iteration, typical);
            false
        } else {
            reins::shorten(&data.between_groups, &mut points) || iteration > ROUNDS + SETTLING + MOST_SHORTENINGS
        };
        board.place_groups(data.groups.iter().zip(points));
        let converged = converged || iteration.saturating_add(1) >= problem.settings.most_iterations;
        // Too few trials, or edges too short to hold, can leave the map worse than it was.
        let touched = |points| trials.examine(&flat(points), problem.settings.seed);
        if let Some(before) =
            problem.unrehearsed.get().filter(|before| converged && touched(before) <= touched(&board.points))
        {
            board.points.clone_from(before);
        }
        Iteration { potential: self.waste, converged }
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
