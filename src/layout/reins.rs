//! Keeps edges from growing longer than their springs.

use super::springs::Spring;
use crate::geometry::Point;

/// What the reins leave too long is shortened directly, until no edge exceeds this ratio.
const CLOSE_ENOUGH: f64 = 1.001;
/// Calls of [`shorten`] after which a phase ends anyway. The goal bound holds on any map.
pub const MOST_SHORTENINGS: u32 = 200;

/// The method of multipliers: a penalty on excess length, plus the tension that each edge has
/// been found to need. So the penalty can stay moderate.
pub struct Reins {
    penalty: f64,
    /// Per edge.
    tensions: Vec<f64>,
}

impl Reins {
    pub fn slack(springs: &[Spring]) -> Self {
        Self { penalty: 0.0, tensions: vec![0.0; springs.len()] }
    }

    fn tension(&self, spring: &Spring, kept: f64, points: &[Point]) -> f64 {
        (kept + self.penalty * (points[spring.a as usize].distance(points[spring.b as usize]) / spring.length - 1.0))
            .max(0.0)
    }

    /// Keeps the tensions that hold `points`, and goes on with another penalty.
    pub fn tighten(&mut self, penalty: f64, springs: &[Spring], points: &[Point]) {
        let tensions = springs.iter().zip(&self.tensions).map(|(spring, &kept)| self.tension(spring, kept, points));
        *self = Self { penalty, tensions: tensions.collect() };
    }

    /// For a preconditioner. An edge resists only along its length, and only while it is taut.
    pub fn stiffness(&self, spring: &Spring) -> f64 {
        0.3 * self.penalty / spring.length
    }

    /// Returns the energy, and adds its gradient.
    pub fn energy(&self, springs: &[Spring], points: &[Point], gradient: &mut [Point]) -> f64 {
        let mut energy = 0.0;
        for (spring, &kept) in springs.iter().zip(&self.tensions) {
            let (tension, a, b) = (self.tension(spring, kept, points), spring.a as usize, spring.b as usize);
            if tension > 0.0 {
                let slope = (points[a] - points[b]).normalize_or_zero() * (2.0 * tension);
                energy += tension * tension * spring.length / self.penalty;
                gradient[a] += slope;
                gradient[b] -= slope;
            }
        }
        energy
    }
}

/// Shortens each edge that is too long, in turn and several times over. Says whether that is done.
pub fn shorten(springs: &[Spring], points: &mut [Point]) -> bool {
    let mut worst = 1.0_f64;
    for _ in 0..20 {
        worst = 1.0;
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
    }
    worst < CLOSE_ENOUGH
}
