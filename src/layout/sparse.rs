//! The far half of sparse stress: Σ w (‖pᵥ − pₚ‖ − d)² over every node v and every pivot p.

use rayon::prelude::*;

use super::pivots::Pivots;
use crate::geometry::Point;

const LANES: usize = 8;
/// Nodes per task. Sums are taken per chunk and then in order, so threads do not change them.
const CHUNK: usize = 512;

type Lanes = [f32; LANES];

#[derive(Clone, Copy, Default)]
struct Terms {
    length: Lanes,
    weight: Lanes,
}

pub struct PivotSprings {
    pivots: Vec<u32>,
    /// Per chunk of nodes: by pivot, then by group of nodes.
    chunks: Vec<Vec<Terms>>,
    /// Per node: the sum of its weights.
    pub stiffness: Vec<f64>,
}

impl PivotSprings {
    /// `spring(pivot, node, distance)` gives the length and the weight of one term.
    pub fn new(pivots: &Pivots, spring: impl Fn(usize, usize, f32) -> (f32, f32) + Sync) -> Self {
        let nodes = pivots.distances[0].len();
        let chunk = |first: usize| {
            let groups = (nodes - first).min(CHUNK).div_ceil(LANES);
            let mut terms = vec![Terms::default(); groups * pivots.nodes.len()];
            let (mut of_node, mut of_pivot) = (vec![0.0; (nodes - first).min(CHUNK)], vec![0.0; pivots.nodes.len()]);
            for (pivot, terms) in terms.chunks_mut(groups).enumerate() {
                for (i, &distance) in pivots.distances[pivot][first..]
                    .iter()
                    .take(CHUNK)
                    .enumerate()
                    .filter(|&(_, &distance)| distance > 0.0)
                {
                    let (length, weight) = spring(pivot, first + i, distance);
                    (terms[i / LANES].length[i % LANES], terms[i / LANES].weight[i % LANES]) = (length, weight);
                    of_node[i] += f64::from(weight);
                    of_pivot[pivot] += f64::from(weight);
                }
            }
            (terms, (of_node, of_pivot))
        };
        let (chunks, sums): (Vec<_>, Vec<_>) = (0..nodes).into_par_iter().step_by(CHUNK).map(chunk).unzip();
        let mut stiffness: Vec<f64> = sums.iter().flat_map(|(of_node, _)| of_node).copied().collect();
        for (_, of_pivot) in &sums {
            pivots.nodes.iter().zip(of_pivot).for_each(|(&node, sum)| stiffness[node as usize] += sum);
        }
        Self { pivots: pivots.nodes.clone(), chunks, stiffness }
    }

    /// Returns the energy, and adds its gradient.
    pub fn energy(&self, points: &[Point], gradient: &mut [Point]) -> f64 {
        let origin = points[self.pivots[0] as usize];
        let pivots: Vec<glam::Vec2> =
            self.pivots.iter().map(|&node| (points[node as usize] - origin).as_vec2()).collect();
        let chunks = self.chunks.par_iter().zip(points.par_chunks(CHUNK)).zip(gradient.par_chunks_mut(CHUNK));
        let sums: Vec<_> = chunks
            .map(|((terms, points), gradient)| {
                pulp::Arch::new().dispatch(Chunk { terms, pivots: &pivots, origin, points, gradient })
            })
            .collect();
        for (_, pulls) in &sums {
            self.pivots.iter().zip(pulls).for_each(|(&node, &pull)| gradient[node as usize] -= pull);
        }
        sums.iter().map(|(energy, _)| energy).sum()
    }
}

struct Chunk<'a> {
    terms: &'a [Terms],
    pivots: &'a [glam::Vec2],
    origin: Point,
    points: &'a [Point],
    gradient: &'a mut [Point],
}

impl pulp::WithSimd for Chunk<'_> {
    /// The energy, and per pivot the sum of what was added to the nodes' gradients.
    type Output = (f64, Vec<Point>);

    #[expect(clippy::inline_always, reason = "must be compiled with the caller's vector instructions")]
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        // Per group: x, y, and the gradient's x and y.
        let mut groups = vec![[Lanes::default(); 4]; self.points.len().div_ceil(LANES)];
        for (i, point) in self.points.iter().enumerate() {
            (groups[i / LANES][0][i % LANES], groups[i / LANES][1][i % LANES]) = (point - self.origin).as_vec2().into();
        }
        let (mut energy, mut pulls) = (0.0, Vec::with_capacity(self.pivots.len()));
        for (pivot, terms) in self.pivots.iter().zip(self.terms.chunks(groups.len())) {
            let mut sums = [Lanes::default(); 3];
            for ([x, y, slope_x, slope_y], terms) in groups.iter_mut().zip(terms) {
                for i in 0..LANES {
                    let (dx, dy) = (x[i] - pivot.x, y[i] - pivot.y);
                    let distance = (dx * dx + dy * dy + 1e-12).sqrt();
                    let force = terms.weight[i] * (distance - terms.length[i]);
                    let per_km = force / distance;
                    slope_x[i] += per_km * dx;
                    slope_y[i] += per_km * dy;
                    sums[0][i] += force * (distance - terms.length[i]);
                    sums[1][i] += per_km * dx;
                    sums[2][i] += per_km * dy;
                }
            }
            let [part, x, y] = std::hint::black_box(sums).map(|lanes| lanes.into_iter().map(f64::from).sum::<f64>());
            energy += part;
            pulls.push(2.0 * Point::new(x, y));
        }
        for (i, gradient) in self.gradient.iter_mut().enumerate() {
            *gradient += 2.0 * glam::vec2(groups[i / LANES][2][i % LANES], groups[i / LANES][3][i % LANES]).as_dvec2();
        }
        (energy, pulls)
    }
}
