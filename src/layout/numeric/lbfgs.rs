//! Limited-memory BFGS (Nocedal) over points in the plane, one iteration at a time, with a
//! preconditioner as the first guess of the Hessian and a backtracking line search.

use std::collections::VecDeque;

use super::preconditioner::TreePreconditioner;
use crate::geometry::Point;

/// Past steps that are kept. Each costs two passes over all points in every iteration.
const MEMORY: usize = 6;
/// Armijo's condition: the energy must fall by this share of what the slope promises.
const DECREASE: f64 = 1e-4;
/// A step that fails it is cut to this share, at most so many times: to below a millionth.
const BACKTRACKING: f64 = 0.3;
const MOST_TRIALS: usize = 12;

fn dot(a: &[Point], b: &[Point]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum::<Point>().element_sum()
}

fn add_scaled(sum: &mut [Point], term: &[Point], factor: f64) {
    sum.iter_mut().zip(term).for_each(|(sum, &term)| *sum += term * factor);
}

/// A past step, and how the gradient changed over it.
struct Memory {
    step: Vec<Point>,
    change: Vec<Point>,
    curvature: f64,
    /// By how much the tree misjudged that curvature.
    scale: f64,
}

#[derive(Default)]
pub struct Lbfgs {
    memories: VecDeque<Memory>,
    /// The energy and its gradient at the current points.
    current: Option<(f64, Vec<Point>)>,
}

impl Lbfgs {
    /// `tree` stands in for the energy's curvature, and says which points are held.
    /// `energy` adds its gradient to the second argument. Returns the energy before and after.
    pub fn step(
        &mut self,
        points: &mut [Point],
        tree: &TreePreconditioner,
        energy: impl Fn(&[Point], &mut [Point]) -> f64,
    ) -> (f64, f64) {
        let evaluate = |points: &[Point]| {
            let mut gradient = vec![Point::ZERO; points.len()];
            (energy(points, &mut gradient), gradient)
        };
        let (before, gradient) = self.current.take().unwrap_or_else(|| evaluate(points));
        let mut step = self.direction(&gradient, tree);
        for _ in 0..MOST_TRIALS {
            let moved: Vec<Point> = points.iter().zip(&step).map(|(&point, &step)| point + step).collect();
            let (after, new_gradient) = evaluate(&moved);
            if after < before && after <= before + DECREASE * dot(&step, &gradient) {
                points.copy_from_slice(&moved);
                let change: Vec<Point> = new_gradient.iter().zip(&gradient).map(|(&new, &old)| new - old).collect();
                let curvature = dot(&step, &change);
                let mut response = change.clone();
                tree.solve(&mut response);
                let scale = curvature / dot(&change, &response);
                if curvature > 0.0 && scale.is_finite() {
                    self.memories.truncate(MEMORY - 1);
                    self.memories.push_front(Memory { step, change, curvature, scale });
                }
                self.current = Some((after, new_gradient));
                return (before, after);
            }
            for step in &mut step {
                *step *= BACKTRACKING;
            }
        }
        self.memories.clear();
        (before, before)
    }

    /// The two-loop recursion.
    fn direction(&self, gradient: &[Point], tree: &TreePreconditioner) -> Vec<Point> {
        let mut direction: Vec<Point> = gradient.iter().map(|&slope| -slope).collect();
        let mut shares = Vec::with_capacity(MEMORY);
        for memory in &self.memories {
            let share = dot(&memory.step, &direction) / memory.curvature;
            add_scaled(&mut direction, &memory.change, -share);
            shares.push(share);
        }
        tree.solve(&mut direction);
        let scale = self.memories.front().map_or(1.0, |latest| latest.scale);
        for direction in &mut direction {
            *direction *= scale;
        }
        for (memory, share) in self.memories.iter().zip(shares).rev() {
            let back = dot(&memory.change, &direction) / memory.curvature;
            add_scaled(&mut direction, &memory.step, share - back);
        }
        direction
    }
}
