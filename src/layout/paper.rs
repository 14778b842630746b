//! The phases of the paper's two models.

use std::sync::Arc;

use glam::DVec3;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    barycentric::Barycentres,
    descent::{self, Descent},
    model::Phase,
    part::Part,
    pivots::Pivots,
    skeleton,
    solver::{Board, Iteration, Problem, Solver},
    springs::{Spring, SpringSet},
};
use crate::geometry::{Freedom, Point, Similarity, spans_plane};

const MOST_ANCHORS: usize = 24;
const MOST_RELAXATION: f64 = 1.93;

enum Method {
    Barycentres(Barycentres),
    Descent(Descent),
}

pub struct PaperPhase {
    phase: Phase,
    springs: Arc<[Spring]>,
    method: Method,
    fixed: Vec<bool>,
    anchors: Vec<(usize, Point)>,
    /// Stations outside the skeleton wait on the nearest one inside, as `(station, leader)`.
    followers: Vec<(usize, usize)>,
}

/// Barycentres collapse unless three fixed stations span the plane. Where the pins do not, a few
/// stations stand in for them, placed by their travel distances.
fn anchors(parts: &[Part], problem: &Problem, board: &Board) -> Vec<(usize, Point)> {
    let mut anchors = Vec::new();
    for part in parts {
        let pinned = part.gather(&board.pinned);
        let pins: Vec<Point> = pinned.iter().flatten().copied().collect();
        if spans_plane(&pins) {
            continue;
        }
        let pivots = Pivots::draw(part, (part.len() / 8).clamp(4, MOST_ANCHORS), problem.settings.seed);
        let outline = pivots.outline();
        let pairs: Vec<_> = outline.iter().zip(&pinned).filter_map(|(&point, pin)| Some((point, (*pin)?))).collect();
        let fit = Similarity::fit(&pairs, Freedom::Scaling);
        let axis =
            pins.iter().map(|&pin| pin - pins[0]).max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
        let placed = pivots
            .nodes
            .iter()
            .map(|&node| node as usize)
            .filter(|&node| pinned[node].is_none())
            .map(|node| (node, fit.apply(outline[node])));
        // What lies between two pins is already held by them.
        let is_between = |point: Point| {
            let along = Point::new(axis.dot(point - pins[0]), axis.perp_dot(point - pins[0])) / axis.length_squared();
            along.y.abs() < 0.1 && (0.0..=1.0).contains(&along.x)
        };
        anchors.extend(
            placed
                .filter(|&(_, point)| pins.is_empty() || !is_between(point))
                .map(|(node, point)| (part.nodes[node] as usize, point)),
        );
    }
    anchors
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

impl PaperPhase {
    pub fn new(phase: Phase, problem: &Problem, board: &Board) -> Self {
        let network = &*problem.network;
        let parts = Part::split(network.station_count(), &network.edges);
        let anchors = anchors(&parts, problem, board);
        let pinned: Vec<bool> = board.pinned.iter().map(Option::is_some).collect();
        let mut anchored = pinned.clone();
        for &(station, _) in &anchors {
            anchored[station] = true;
        }
        let in_skeleton = skeleton::select(network, &anchored);
        let is_coarse = matches!(phase, Phase::SkeletonBarycentres | Phase::SkeletonSprings);

        let springs = if phase == Phase::Barycentres {
            network.edges.clone()
        } else {
            let mut set = SpringSet::new(network);
            if !is_coarse {
                set.add_short_range();
            }
            set.add_long_range(network, &in_skeleton);
            set.finish()
        };
        let followers = if is_coarse { followers(&parts, &in_skeleton) } else { Vec::new() };
        let (fixed, by_descent) = match phase {
            Phase::SkeletonSprings | Phase::Flatten => (pinned, true),
            Phase::FillIn => (in_skeleton, false),
            _ => (anchored, false),
        };
        let method = if by_descent {
            Method::Descent(Descent::new(&springs, &fixed, &problem.settings))
        } else {
            Method::Barycentres(Barycentres::new(&springs, &fixed))
        };
        Self { phase, springs: springs.into(), method, fixed, anchors, followers }
    }

    /// Free stations start in the middle of their component's fixed ones.
    fn gather(&self, problem: &Problem, board: &mut Board) {
        for &(station, point) in &self.anchors {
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
    // From far below a long-range spring's stiffness to far above an edge's. With momentum, the
    // layout keeps up with a quicker rise.
    let (first, last, iterations): (f64, f64, f64) =
        (1e-5, 10.0, if problem.settings.accelerated { 100.0 } else { 400.0 });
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
        let (movement, potential) = match &mut self.method {
            Method::Barycentres(method) => (method.sweep(points, relaxation), method.potential(points)),
            Method::Descent(method) => {
                (method.sweep(points, penalty.unwrap_or(0.0)), descent::potential(&self.springs, points))
            }
        };
        self.followers.iter().for_each(|&(station, leader)| points[station] = points[leader]);
        // The last phase moves the skeleton again, so it need not settle as finely.
        let slack = if self.phase == Phase::SkeletonSprings && problem.settings.accelerated { 3.0 } else { 1.0 };
        Iteration { potential, converged: movement < slack * problem.tolerance() && penalty.is_none() }
    }

    fn springs(&self) -> Arc<[Spring]> {
        Arc::clone(&self.springs)
    }
}
