//! A preconditioner: the springs of a spanning tree, solved exactly.
//!
//! Railways are nearly trees, and what makes descent slow on them is that a pull has to travel
//! along a line station by station. Eliminating a tree from the leaves up carries it all the way
//! in linear time.

use petgraph::unionfind::UnionFind;

use crate::{geometry::Point, layout::graph::Spring, lists::Lists};

struct Row {
    node: u32,
    parent: u32,
    /// The weight to the parent over the eliminated diagonal; 0 at a root.
    coupling: f64,
    /// Of the eliminated diagonal; 0 for a held node.
    inverse: f64,
}

/// Parents come before their children.
pub struct TreePreconditioner(Vec<Row>);

impl TreePreconditioner {
    /// For the Hessian of Σ gᵥ‖pᵥ‖² + Σ w‖pᵤ − pᵥ‖², with `ground` as g and only the stiffest
    /// springs that form no cycle. A node whose g is infinite is held.
    pub fn new(mut ground: Vec<f64>, springs: &[Spring], weight: impl Fn(&Spring) -> f64) -> Self {
        let mut stiffest: Vec<(f64, usize, usize)> =
            springs.iter().map(|spring| (weight(spring), spring.a as usize, spring.b as usize)).collect();
        stiffest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut joined = UnionFind::new(ground.len());
        stiffest.retain(|&(weight, a, b)| {
            let is_held = ground[a].is_infinite() || ground[b].is_infinite();
            if is_held {
                (ground[a], ground[b]) = (ground[a] + weight, ground[b] + weight);
            }
            !is_held && joined.union(a, b)
        });
        let tree = Lists::grouped(
            ground.len(),
            stiffest.iter().flat_map(|&(weight, a, b)| [(a, (b, weight)), (b, (a, weight))]),
        );
        let (mut order, mut seen) = (Vec::with_capacity(ground.len()), vec![false; ground.len()]);
        for root in 0..ground.len() {
            let mut stack = Vec::from_iter((!seen[root]).then_some((root, root, 0.0)));
            while let Some(entry @ (node, ..)) = stack.pop() {
                seen[node] = true;
                order.push(entry);
                stack.extend(
                    tree[node].iter().filter(|link| !seen[link.0]).map(|&(child, weight)| (child, node, weight)),
                );
            }
        }
        let eliminate = |&(node, parent, weight): &(usize, usize, f64)| {
            let inverse = if ground[node] + weight > 0.0 { (ground[node] + weight).recip() } else { 0.0 };
            if parent != node {
                ground[parent] += weight * ground[node] * inverse;
            }
            Row { node: node as u32, parent: parent as u32, coupling: weight * inverse, inverse: inverse / 2.0 }
        };
        let mut rows: Vec<Row> = order.iter().rev().map(eliminate).collect();
        rows.reverse();
        Self(rows)
    }

    /// Turns forces into the movements that they cause.
    pub fn solve(&self, values: &mut [Point]) {
        for row in self.0.iter().rev() {
            let passed_on = values[row.node as usize] * row.coupling;
            values[row.parent as usize] += passed_on;
        }
        for row in &self.0 {
            values[row.node as usize] =
                values[row.node as usize] * row.inverse + values[row.parent as usize] * row.coupling;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pull_travels_along_a_whole_line() {
        let springs = [0, 1, 2].map(|a| Spring { a, b: a + 1, length: 1.0, trust: 1.0 });
        let mut values = [Point::ZERO, Point::ZERO, Point::ZERO, Point::X];
        TreePreconditioner::new(vec![f64::INFINITY, 0.0, 0.0, 0.0], &springs, |_| 0.5).solve(&mut values);
        assert!(values.iter().zip(0..).all(|(moved, i)| moved.distance(Point::X * f64::from(i)) < 1e-12));
    }
}
