//! What a run asks of each phase.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::{
    model::{Phase, Settings},
    network::Network,
    paper::{PaperData, PaperPhase},
    rehearsal::Rehearsal,
    springs::Spring,
    stress::{StressData, StressPhase},
    taut::{TautData, TautPhase},
    trials::Trials,
};
use crate::{
    geometry::{Map, Point},
    timetable::Timetable,
};

/// What the phases of a run share. The costly pieces are made on first use.
pub struct Problem {
    pub network: Arc<Network>,
    pub settings: Settings,
    /// The only piece that depends on the pins.
    pub paper: OnceLock<Arc<PaperData>>,
    pub stress: OnceLock<StressData>,
    pub taut: OnceLock<TautData>,
    /// For the search model's trials, and nothing else.
    pub timetable: Option<Arc<Timetable>>,
    pub trials: OnceLock<Option<Trials>>,
    /// Where the rehearsal began, unless the run was reopened after that.
    pub unrehearsed: OnceLock<Vec<DVec3>>,
}

impl Problem {
    pub fn new(network: Arc<Network>, settings: Settings) -> Self {
        Self {
            network,
            settings,
            paper: OnceLock::new(),
            stress: OnceLock::new(),
            taut: OnceLock::new(),
            timetable: None,
            trials: OnceLock::new(),
            unrehearsed: OnceLock::new(),
        }
    }

    /// The movement, in km, below which a phase has converged.
    pub fn tolerance(&self) -> f64 {
        self.settings.tolerance * self.network.scale
    }
}

/// Where the stations are, and where the pinned ones must be.
pub struct Board {
    pub points: Vec<DVec3>,
    pub pinned: Vec<Option<Point>>,
}

impl Board {
    /// Puts each group of stations on one point.
    pub fn place_groups<'a>(&mut self, groups: impl Iterator<Item = (&'a Vec<u32>, Point)>) {
        for (group, point) in groups {
            for &station in group {
                self.points[station as usize] = point.extend(0.0);
            }
        }
    }

    pub fn hold_pins(&mut self) {
        for (point, pin) in self.points.iter_mut().zip(&self.pinned) {
            *point = pin.map_or(*point, |pin| pin.extend(0.0));
        }
    }
}

/// Without the third coordinate.
pub fn flat(points: &[DVec3]) -> Map {
    Map::of(points.iter().map(|point| point.truncate()))
}

pub struct Iteration {
    pub potential: f64,
    pub converged: bool,
}

/// One phase. It keeps nothing that cannot be rebuilt from the board and the iteration's number,
/// so a run can be rewound, reopened, or given other pins at any time.
pub trait Solver: Send {
    /// Iteration 0 also sets up the phase's starting positions.
    fn iterate(&mut self, problem: &Problem, board: &mut Board, iteration: u32) -> Iteration;

    fn springs(&self) -> Arc<[Spring]>;

    /// Places the stations that the phase does not move by itself. That is left until they are
    /// looked at, or the phase ends.
    fn complete(&self, _points: &mut [DVec3]) {}

    /// The same stations are pinned, but somewhere else.
    fn pins_moved(&mut self) {}
}

pub fn solver(phase: Phase, problem: &Problem, board: &Board) -> Box<dyn Solver> {
    match phase {
        Phase::Barycentres | Phase::SkeletonBarycentres | Phase::SkeletonSprings | Phase::FillIn | Phase::Flatten => {
            Box::new(PaperPhase::new(phase, problem, board))
        }
        Phase::Outline | Phase::Stress | Phase::Regions => Box::new(StressPhase::new(phase, problem)),
        Phase::FastestOutline | Phase::Stretch | Phase::Tighten => Box::new(TautPhase::new(phase, problem)),
        Phase::Rehearse => Box::new(Rehearsal::new(problem)),
    }
}
