//! What a run asks of a model, and of each of its phases.

use std::sync::Arc;

use glam::DVec3;

use super::{
    graph::{Network, Spring},
    model::{Phase, Settings},
};
use crate::geometry::{Map, Point};

/// What a model is given.
#[derive(Clone)]
pub struct Problem {
    pub network: Arc<Network>,
    pub settings: Settings,
}

impl Problem {
    /// The movement, in km, below which a phase has converged.
    pub fn tolerance(&self) -> f64 {
        self.settings.tolerance * self.network.scale
    }
}

/// Where the stations are, and where the pinned ones must be.
pub struct Positions {
    pub points: Vec<DVec3>,
    pub pinned: Vec<Option<Point>>,
}

impl Positions {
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

impl Iteration {
    /// Of a layout without components. Those of real ones are added to it.
    pub const EMPTY: Self = Self { potential: 0.0, converged: true };

    pub fn add(&mut self, component: &Self) {
        self.potential += component.potential;
        self.converged &= component.converged;
    }
}

/// A model during one run: what its phases share, made when it is first needed.
pub trait ModelState: Send {
    fn solver(&mut self, phase: Phase, positions: &Positions) -> Box<dyn Solver>;

    fn pins_changed(&mut self) {}
}

/// One phase of a model.
pub trait Solver: Send {
    /// Iteration 0 also sets up the phase's starting positions.
    fn iterate(&mut self, positions: &mut Positions, iteration: u32) -> Iteration;

    fn springs(&self) -> Arc<[Spring]>;

    /// Places the stations that the phase does not move by itself. That is left until they are
    /// looked at, or the phase ends.
    fn complete(&self, _points: &mut [DVec3]) {}

    /// The same stations are pinned, but somewhere else.
    fn pins_moved(&mut self) {}
}
