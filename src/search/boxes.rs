//! The bounding boxes around some destinations: one upright and one diagonal, since lines run in
//! all directions.

use std::f32::consts::SQRT_2;

use glam::{Vec2, Vec4};

use super::group::Members;
use crate::geometry::Point;

/// For each four bits: zero in the lanes whose bit is set, and infinite in the others.
const OUTSIDE: [Vec4; 16] = {
    let (mut table, mut bits, lane) = ([Vec4::ZERO; 16], 0, [f32::INFINITY, 0.0]);
    while bits < 16 {
        table[bits] = Vec4::new(lane[bits & 1], lane[bits >> 1 & 1], lane[bits >> 2 & 1], lane[bits >> 3]);
        bits += 1;
    }
    table
};

/// The extent along x, y, x + y and x − y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boxes {
    pub min: [f32; 4],
    pub max: [f32; 4],
}

impl Boxes {
    pub const EMPTY: Self = Self { min: [f32::INFINITY; 4], max: [f32::NEG_INFINITY; 4] };

    #[inline]
    pub fn at(Vec2 { x, y }: Vec2) -> Self {
        let along = [x, y, x + y, x - y];
        Self { min: along, max: along }
    }

    /// One member of each group goes in first, so that few groups are left that reach beyond.
    pub fn around<'a>(members: impl Iterator<Item = Members<'a>> + Clone) -> Self {
        let sample = |members: Members<'_>| {
            if members.bits == u32::MAX { members.group.boxes } else { Self::at(members.first()) }
        };
        let rough = members.clone().map(sample).fold(Self::EMPTY, Self::union);
        members.fold(rough, |boxes, members| {
            if boxes.covers(members.group.boxes) { boxes } else { boxes.union(Self::around_some(members)) }
        })
    }

    /// Four at a time and without a branch, which beats picking out the members.
    #[inline]
    pub fn around_some(members: Members<'_>) -> Self {
        if members.bits == u32::MAX {
            return members.group.boxes;
        }
        let (mut min, mut max) = ([Vec4::INFINITY; 4], [Vec4::NEG_INFINITY; 4]);
        for ([x, y], bits) in members.quads() {
            let outside = OUTSIDE[bits as usize];
            for (axis, along) in [x, y, x + y, x - y].into_iter().enumerate() {
                (min[axis], max[axis]) = (min[axis].min(along + outside), max[axis].max(along - outside));
            }
        }
        Self { min: min.map(Vec4::min_element), max: max.map(Vec4::max_element) }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Vec4::from(self.min).min(other.min.into()).into(),
            max: Vec4::from(self.max).max(other.max.into()).into(),
        }
    }

    /// The axis along which they reach furthest on the map, and the middle there.
    pub fn longest_axis(&self) -> (usize, f32) {
        let lengths = (Vec4::from(self.max) - Vec4::from(self.min)) * Vec4::new(SQRT_2, SQRT_2, 1.0, 1.0);
        let axis = lengths.max_position();
        (axis, self.min[axis].midpoint(self.max[axis]))
    }

    #[inline]
    pub fn covers(&self, other: Self) -> bool {
        (Vec4::from(other.min).cmpge(self.min.into()) & Vec4::from(other.max).cmple(self.max.into())).all()
    }

    /// The corners of what the two boxes share, in order. `None` if no destination needs the hop.
    pub fn corners(&self) -> Option<[Point; 8]> {
        let ([left, bottom, low, back], [right, top, high, ahead]) = (self.min.map(f64::from), self.max.map(f64::from));
        let corners = [
            (left, low - left),
            (low - bottom, bottom),
            (ahead + bottom, bottom),
            (right, right - ahead),
            (right, high - right),
            (high - top, top),
            (back + top, top),
            (left, left - back),
        ];
        (left <= right).then(|| corners.map(Point::from))
    }
}
