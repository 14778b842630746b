//! The paper's "Another dimension": the penalty Σ cₜ z², whose weight cₜ rises geometrically.

use crate::layout::solver::Problem;

/// The weights are multiples of a median edge's stiffness.
pub struct Penalty {
    first: f64,
    last: f64,
    iterations: f64,
}

impl Penalty {
    /// From far below a long-range spring's stiffness to well above an edge's.
    const PLAIN: Self = Self { first: 1e-5, last: 10.0, iterations: 400.0 };
    /// With momentum, the layout keeps up with a quicker rise.
    const ACCELERATED: Self = Self { first: 1e-5, last: 1.0, iterations: 160.0 };

    /// cₜ, or `None` once the layout is flat. That is after half of the phase's iterations at the
    /// latest, so that the rest can settle it.
    pub fn at(Problem { network, settings }: &Problem, iteration: u32) -> Option<f64> {
        let Self { first, last, iterations } = if settings.is_accelerated() { Self::ACCELERATED } else { Self::PLAIN };
        let progress = f64::from(iteration) / iterations.min(f64::from(settings.most_iterations / 2));
        let is_rising = settings.third_coordinate && progress < 1.0;
        is_rising.then(|| first * (last / first).powf(progress) / network.scale.powi(2))
    }
}
