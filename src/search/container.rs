//! The sector and the bounding box around the destinations that need a hop.
//!
//! Building and testing use the same rounded positions and the same function for directions, so
//! a destination that went in is always found inside, however coarse the arithmetic is.

use glam::Vec2;

use super::scan::{BLOCK, Bits};
use crate::geometry::{Bounds, Point};

/// A direction as the way around a diamond, 2¹⁶ to the turn. It rises with the angle, and needs
/// no trigonometry.
type Heading = u16;

#[expect(clippy::inline_always, reason = "must be compiled with the caller's vector instructions")]
#[inline(always)]
fn heading(dx: f32, dy: f32) -> Heading {
    // Adding 1.5 · 2²³ leaves the rounded integer in the low bits, also if it is negative.
    const ROUND: f32 = 12_582_912.0;
    let slope = dx / (dx.abs() + dy.abs());
    let turn = if slope.is_nan() { 0.0 } else { (1.0 - slope).copysign(dy) };
    (turn * 16384.0 + ROUND).to_bits() as Heading
}

fn direction(heading: Heading) -> Point {
    let turn = f64::from(heading as i16) / 16384.0;
    let x = 1.0 - turn.abs();
    Point::new(x, (1.0 - x.abs()).copysign(turn))
}

/// From `start`, counter-clockwise, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sector {
    start: Heading,
    width: Heading,
}

impl Sector {
    /// The narrower of the two sectors that start where one of these does and cover both.
    fn union(self, other: Self) -> Self {
        let cover = |a: Self, b: Self| {
            let end = u32::from(b.start.wrapping_sub(a.start)) + u32::from(b.width);
            Self { start: a.start, width: end.max(a.width.into()).min(Heading::MAX.into()) as Heading }
        };
        std::cmp::min_by_key(cover(self, other), cover(other, self), |sector| (sector.width, sector.start))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Container {
    /// `None` if every destination lies on the station itself.
    sector: Option<Sector>,
    min: Vec2,
    max: Vec2,
}

impl Container {
    pub const EMPTY: Self = Self { sector: None, min: Vec2::INFINITY, max: Vec2::NEG_INFINITY };

    /// A destination on the station's own point has no direction, so no sector excludes it.
    #[inline]
    pub fn sector_holds(&self, origin: Vec2, destination: Vec2) -> bool {
        let offset = destination - origin;
        if destination == origin {
            return self.box_holds(destination);
        }
        self.sector.is_some_and(|sector| heading(offset.x, offset.y).wrapping_sub(sector.start) <= sector.width)
    }

    #[inline]
    pub fn box_holds(&self, destination: Vec2) -> bool {
        destination.cmpge(self.min).all() && destination.cmple(self.max).all()
    }

    pub fn union(self, other: Self) -> Self {
        let sector = [self.sector, other.sector].into_iter().flatten().reduce(Sector::union);
        Self { sector, min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The sector's first angle and its width, counter-clockwise in radians.
    pub fn angles(&self) -> Option<(f64, f64)> {
        let Sector { start, width } = self.sector?;
        let [from, to] = [start, start.wrapping_add(width)].map(|heading| direction(heading).to_angle());
        Some((from, (to - from).rem_euclid(std::f64::consts::TAU)))
    }

    pub fn bounds(&self) -> Option<Bounds> {
        (self.min.x <= self.max.x).then(|| Bounds { min: self.min.as_dvec2(), max: self.max.as_dvec2() })
    }
}

/// The positions of one block's destinations, laid out for vector instructions.
#[derive(Debug)]
pub struct BlockPoints {
    x: [f32; BLOCK],
    y: [f32; BLOCK],
}

impl BlockPoints {
    pub fn new(points: impl Iterator<Item = Vec2>) -> Self {
        let mut block = Self { x: [0.0; BLOCK], y: [0.0; BLOCK] };
        points.enumerate().for_each(|(i, point)| (block.x[i], block.y[i]) = point.into());
        block
    }
}

/// Headings are gathered in this many equal bins. The widest gap is found exactly unless it is
/// narrower than a bin, and then the sector is nearly the whole circle anyway.
const BINS: usize = 32;

/// Builds the container around some destinations, as seen from `origin`.
pub struct Enclose<I> {
    pub origin: Vec2,
    pub members: I,
}

impl<'a, I: Iterator<Item = (&'a BlockPoints, &'a Bits)>> pulp::WithSimd for Enclose<I> {
    type Output = Container;

    #[expect(clippy::inline_always, reason = "must be compiled with the caller's vector instructions")]
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Container {
        let mut container = Container::EMPTY;
        let mut bins = [(Heading::MAX, Heading::MIN); BINS];
        for (points, bits) in self.members {
            for (word, &bits) in bits.iter().enumerate().filter(|&(_, &bits)| bits != 0) {
                let (x, y) = (&points.x[word * 64..][..64], &points.y[word * 64..][..64]);
                let mut headings = [0; 64];
                for i in 0..64 {
                    headings[i] = heading(x[i] - self.origin.x, y[i] - self.origin.y);
                }
                let mut left = bits;
                while left != 0 {
                    let i = left.trailing_zeros() as usize;
                    left &= left - 1;
                    let point = Vec2::new(x[i], y[i]);
                    (container.min, container.max) = (container.min.min(point), container.max.max(point));
                    if point != self.origin {
                        let bin = &mut bins[usize::from(headings[i]) * BINS >> Heading::BITS];
                        *bin = (bin.0.min(headings[i]), bin.1.max(headings[i]));
                    }
                }
            }
        }
        let filled = bins.iter().filter(|bin| bin.0 <= bin.1);
        let around_each_gap = filled
            .clone()
            .zip(filled.cycle().skip(1))
            .map(|(before, after)| Sector { start: after.0, width: before.1.wrapping_sub(after.0) });
        container.sector = around_each_gap.min_by_key(|sector| sector.width);
        container
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn around(degrees: &[f32]) -> Container {
        let points = BlockPoints::new(degrees.iter().map(|&angle| toward(angle)));
        let bits = [(1 << degrees.len()) - 1, 0, 0, 0];
        pulp::Arch::new().dispatch(Enclose { origin: Vec2::ZERO, members: std::iter::once((&points, &bits)) })
    }

    fn toward(degrees: f32) -> Vec2 {
        Vec2::from_angle(degrees.to_radians())
    }

    #[test]
    fn sectors_cross_the_seam_and_pass_half_a_turn() {
        let holds = |container: Container, degrees| container.sector_holds(Vec2::ZERO, toward(degrees));
        let narrow = around(&[350.0, 10.0]);
        assert_eq!([0.0, 9.0, 11.0, 180.0, 349.0].map(|d| holds(narrow, d)), [true, true, false, false, false]);
        let wide = around(&[100.0, 180.0, 260.0, 340.0]);
        assert_eq!([99.0, 140.0, 300.0, 341.0].map(|d| holds(wide, d)), [false, true, true, false]);
        let (start, width) = wide.angles().unwrap();
        assert_eq!((start.to_degrees().round(), width.to_degrees().round()), (100.0, 240.0));
        assert_eq!(around(&[100.0, 180.0]).union(around(&[260.0, 340.0])), wide);
        assert!(!holds(around(&[]), 0.0));
    }
}
