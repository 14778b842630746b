//! The phases of the paper's two models.

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    anchors,
    barycentric::Barycentres,
    descent::{self, Descent},
    model::Phase,
    network::Network,
    part::Part,
    quick::QuickDescent,
    skeleton,
    solver::{Board, Iteration, Problem, Solver},
    springs::{Spring, SpringSet},
};
use crate::geometry::Point;

const MOST_RELAXATION: f64 = 1.93;

enum Method {
    Barycentres(Barycentres),
    Plain(Descent),
    Quick(Box<QuickDescent>),
}

pub struct PaperPhase {
    phase: Phase,
    data: Arc<PaperData>,
    springs: Arc<[Spring]>,
    method: Method,
    fixed: Vec<bool>,
}

/// What the phases share, for as long as the pins stay as they are.
pub struct PaperData {
    anchors: Vec<(usize, Point)>,
    /// Per station: whether it is a pin or an anchor.
    anchored: Vec<bool>,
    in_skeleton: Vec<bool>,
    /// Stations outside the skeleton wait on the nearest one inside, as `(station, leader)`.
    followers: Vec<(usize, usize)>,
    /// The skeleton's, and everyone's.
    springs: [OnceLock<Arc<[Spring]>>; 2],
}

fn followers(parts: &[Part], in_skeleton: &[bool]) -> Vec<(usize, usize)> {
    let mut followers = Vec::new();
    for part in parts {
        let mut leaders = part.nodes.clone();
        let sources = (0..part.len() as u32).filter(|&node| in_skeleton[part.nodes[node as usize] as usize]);
        part.spread_from(sources, |node, from| leaders[node] = leaders[from]);
        followers.extend(
            part.nodes
                .iter()
                .zip(leaders)
                .filter(|&(&node, leader)| node != leader)
                .map(|(&node, leader)| (node as usize, leader as usize)),
        );
    }
    followers
}

impl PaperData {
    fn new(problem: &Problem, board: &Board) -> Self {
        let network = &*problem.network;
        let parts = Part::split(network.station_count(), &network.edges);
        let anchors = anchors::choose(&parts, &board.pinned, problem.settings.seed);
        let mut anchored: Vec<bool> = board.pinned.iter().map(Option::is_some).collect();
        for &(station, _) in &anchors {
            anchored[station] = true;
        }
        let in_skeleton = skeleton::select(network, &anchored);
        Self { followers: followers(&parts, &in_skeleton), anchors, anchored, in_skeleton, springs: <_>::default() }
    }

    fn springs(&self, network: &Network, with_short_range: bool) -> Arc<[Spring]> {
        Arc::clone(self.springs[usize::from(with_short_range)].get_or_init(|| {
            let mut set = SpringSet::new(network);
            if with_short_range {
                set.add_short_range();
            }
            set.add_long_range(network, &self.in_skeleton);
            set.finish().into()
        }))
    }
}

fn is_coarse(phase: Phase) -> bool {
    matches!(phase, Phase::SkeletonBarycentres | Phase::SkeletonSprings)
}

impl PaperPhase {
    pub fn new(phase: Phase, problem: &Problem, board: &Board) -> Self {
        let Problem { network, settings, .. } = problem;
        let data = Arc::clone(problem.paper.get_or_init(|| PaperData::new(problem, board).into()));
        let springs = if phase == Phase::Barycentres {
            network.edges[..].into()
        } else {
            data.springs(network, !is_coarse(phase))
        };
        let (fixed, by_descent) = match phase {
            Phase::SkeletonSprings | Phase::Flatten => (board.pinned.iter().map(Option::is_some).collect(), true),
            Phase::FillIn => (data.in_skeleton.clone(), false),
            _ => (data.anchored.clone(), false),
        };
        let method = match (by_descent, settings.accelerated) {
            (false, _) => Method::Barycentres(Barycentres::new(&springs, &fixed)),
            (true, false) => Method::Plain(Descent::new(&springs, &fixed, settings.step_rule)),
            (true, true) => {
                Method::Quick(QuickDescent::new(&springs, &fixed, &board.points, settings.step_rule).into())
            }
        };
        Self { phase, data, springs, method, fixed }
    }

    /// Free stations start in the middle of their component's fixed ones.
    fn gather(&self, problem: &Problem, board: &mut Board) {
        for &(station, point) in &self.data.anchors {
            board.points[station] = point.extend(0.0);
        }
        for component in &problem.network.components {
            let (fixed, free): (Vec<usize>, Vec<usize>) =
                component.iter().map(|station| station.index()).partition(|&station| self.fixed[station]);
            let middle = fixed.iter().map(|&station| board.points[station]).sum::<DVec3>() / fixed.len().max(1) as f64;
            for station in free {
                board.points[station] = middle;
            }
        }
    }

    /// Stations on one point feel no force from each other, and a flat layout none out of its
    /// plane, so a descent starts with a small random push.
    fn shake(&self, problem: &Problem, board: &mut Board) {
        let mut rng = ChaCha8Rng::seed_from_u64(problem.settings.seed);
        let mut shortest = vec![f64::INFINITY; board.points.len()];
        for spring in self.springs.iter() {
            for station in spring.stations() {
                shortest[station.index()] = shortest[station.index()].min(spring.length);
            }
        }
        let reach = DVec3::new(0.01, 0.01, if problem.settings.third_coordinate { 0.1 } else { 0.0 });
        for (station, length) in
            shortest.into_iter().enumerate().filter(|&(station, length)| !self.fixed[station] && length.is_finite())
        {
            board.points[station] += DVec3::from_array([(); 3].map(|()| rng.random_range(-1.0..1.0))) * reach * length;
        }
    }
}

/// The penalty c on z², which rises by a constant factor per iteration. `None` once the layout is
/// flat.
fn penalty(problem: &Problem, iteration: u32) -> Option<f64> {
    // From far below a long-range spring's stiffness to an edge's or more. With momentum, the
    // layout keeps up with a quicker rise.
    let (first, last, iterations): (f64, f64, f64) =
        if problem.settings.accelerated { (1e-5, 1.0, 160.0) } else { (1e-5, 10.0, 400.0) };
    let progress = f64::from(iteration) / iterations.min(f64::from(problem.settings.most_iterations / 2));
    (problem.settings.third_coordinate && progress < 1.0)
        .then(|| first * (last / first).powf(progress) / problem.network.scale.powi(2))
}

impl Solver for PaperPhase {
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration {
        match self.phase {
            Phase::Barycentres | Phase::SkeletonBarycentres if iteration == 0 => self.gather(problem, board),
            Phase::SkeletonSprings | Phase::Flatten if iteration == 0 => self.shake(problem, board),
            _ => {}
        }
        let points = &mut board.points;
        let penalty = penalty(problem, iteration).filter(|_| self.phase == Phase::Flatten);
        if self.phase == Phase::Flatten && penalty.is_none() {
            for point in points.iter_mut() {
                point.z = 0.0;
            }
        }
        // Going past the barycentre speeds long lines up, but would only shake the first iterations.
        let relaxation =
            if problem.settings.accelerated { (1.0 + f64::from(iteration) / 60.0).min(MOST_RELAXATION) } else { 1.0 };
        let (tolerance, weight) = (problem.tolerance(), penalty.unwrap_or(0.0));
        let done = match &mut self.method {
            Method::Barycentres(method) => Iteration {
                converged: method.sweep(points, relaxation) < tolerance,
                potential: method.potential(points),
            },
            Method::Plain(method) => Iteration {
                converged: method.sweep(points, weight) < tolerance,
                potential: descent::potential(&self.springs, points),
            },
            Method::Quick(method) => method.sweep(points, weight, tolerance),
        };
        Iteration { converged: done.converged && penalty.is_none(), ..done }
    }

    fn complete(&self, points: &mut [DVec3]) {
        if is_coarse(self.phase) {
            self.data.followers.iter().for_each(|&(station, leader)| points[station] = points[leader]);
        }
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
