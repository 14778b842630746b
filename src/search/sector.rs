//! The narrowest sector around some destinations.
//!
//! Building and testing use the same rounded positions and the same function for directions, so
//! a destination that went in is always found inside, however coarse the arithmetic is.

use glam::{Vec2, Vec4};

use super::group::Members;
use crate::geometry::Point;

/// A direction as the way around a diamond, 2¹⁶ to the turn. It rises with the angle, and needs
/// no trigonometry.
type Heading = u16;

const TURN: f32 = 65536.0;

/// To the nearest whole number: adding 1.5 · 2²³ leaves no bits for a fraction.
fn rounded(values: Vec4) -> Vec4 {
    values + 12_582_912.0 - 12_582_912.0
}

/// Of four offsets at once, as whole numbers within half a turn of zero.
#[inline]
fn headings(dx: Vec4, dy: Vec4) -> Vec4 {
    let slope = dx / (dx.abs() + dy.abs());
    rounded(Vec4::select(slope.cmpeq(slope), (1.0 - slope).copysign(dy), Vec4::ZERO) * (TURN / 4.0))
}

#[inline]
fn heading(offset: Vec2) -> Heading {
    headings(Vec4::splat(offset.x), Vec4::splat(offset.y)).x as i32 as Heading
}

fn direction(heading: Heading) -> Point {
    let turn = f64::from(heading as i16) / f64::from(TURN / 4.0);
    let x = 1.0 - turn.abs();
    Point::new(x, (1.0 - x.abs()).copysign(turn))
}

/// Headings are gathered in this many equal bins. The widest gap is found exactly if it is wider
/// than a bin; otherwise the sector is the whole circle.
const BINS: usize = 64;
const BIN_WIDTH: Heading = (TURN as usize / BINS) as Heading;

/// The least and the greatest heading in each bin.
struct Rose([(Heading, Heading); BINS]);

impl Rose {
    /// Of the four offsets, those whose bit is set and that have a direction.
    #[inline]
    fn note(&mut self, dx: Vec4, dy: Vec4, bits: u32) {
        let (all, mut left) =
            (headings(dx, dy).as_ivec4().to_array(), bits & (dx.abs() + dy.abs()).cmpgt(Vec4::ZERO).bitmask());
        while left != 0 {
            let heading = all[left.trailing_zeros() as usize % 4] as Heading;
            let bin = &mut self.0[usize::from(heading / BIN_WIDTH)];
            *bin = (bin.0.min(heading), bin.1.max(heading));
            left &= left - 1;
        }
    }

    /// All but the widest gap.
    fn sector(&self) -> Option<Sector> {
        let filled = self.0.iter().filter(|bin| bin.0 <= bin.1);
        let mut before = filled.clone().next_back()?;
        let around_each_gap = filled.map(|after| Sector {
            start: after.0,
            width: std::mem::replace(&mut before, after).1.wrapping_sub(after.0),
        });
        let sector = around_each_gap.min_by_key(|sector| sector.width)?;
        Some(if Heading::MAX - sector.width < BIN_WIDTH { Sector { width: Heading::MAX, ..sector } } else { sector })
    }
}

/// From `start`, counter-clockwise, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sector {
    start: Heading,
    width: Heading,
}

impl Sector {
    const WHOLE: Self = Self { start: 0, width: Heading::MAX };

    /// `None` if every destination lies on the origin itself.
    ///
    /// One member of each group gives a first sector. Only the groups that reach into its gap can
    /// widen it, so only they are looked at in full, and so on until there are none.
    pub fn around<'a>(origin: Vec2, members: impl Iterator<Item = Members<'a>>) -> Option<Self> {
        let mut rose = Rose([(Heading::MAX, Heading::MIN); BINS]);
        let mut open = Vec::with_capacity(256);
        members.for_each(|members| open.push((Self::around_box(origin, members), members)));
        for four in open.chunks(4) {
            let firsts: [Vec2; 4] = std::array::from_fn(|i| four[i.min(four.len() - 1)].1.first() - origin);
            rose.note(firsts.map(|offset| offset.x).into(), firsts.map(|offset| offset.y).into(), 0b1111);
        }
        loop {
            let (sector, before) = (rose.sector(), open.len());
            open.retain(|&(reach, members)| {
                let is_inside = sector.is_some_and(|sector| sector.covers(reach));
                if !is_inside {
                    members.quads().for_each(|([x, y], bits)| rose.note(x - origin.x, y - origin.y, bits));
                }
                is_inside
            });
            if open.len() == before {
                return sector;
            }
        }
    }

    /// Wide enough for a whole group: around the corners of its box, with a margin for rounding.
    #[inline]
    fn around_box(origin: Vec2, members: Members<'_>) -> Self {
        const MARGIN: f32 = 2.0;
        let [low, high] = members.group.upright_box().map(|corner| corner - origin);
        let corners = headings(Vec4::new(low.x, high.x, high.x, low.x), Vec4::new(low.y, low.y, high.y, high.y));
        let turns = corners - corners.x;
        let turns = turns - rounded(turns * TURN.recip()) * TURN;
        let (least, most) = (turns.min_element() - MARGIN, turns.max_element() + MARGIN);
        if (low.cmple(Vec2::ZERO) & high.cmpge(Vec2::ZERO)).all() || most - least > 0.45 * TURN {
            return Self::WHOLE;
        }
        Self { start: (corners.x + least) as i32 as Heading, width: (most - least) as Heading }
    }

    /// Never zero, so that zero can stand for "not worked out yet".
    pub fn to_bits(sector: Option<Self>) -> u64 {
        sector.map_or(1, |sector| 2 | u64::from(sector.start) << 16 | u64::from(sector.width) << 32)
    }

    pub fn from_bits(bits: u64) -> Option<Self> {
        (bits != 1).then_some(Self { start: (bits >> 16) as Heading, width: (bits >> 32) as Heading })
    }

    fn covers(self, other: Self) -> bool {
        self.width == Heading::MAX
            || u32::from(other.start.wrapping_sub(self.start)) + u32::from(other.width) <= u32::from(self.width)
    }

    #[inline]
    pub fn holds(self, offset: Vec2) -> bool {
        heading(offset).wrapping_sub(self.start) <= self.width
    }

    /// The first angle and the width, counter-clockwise in radians.
    pub fn angles(self) -> (f64, f64) {
        let [from, to] = [self.start, self.start.wrapping_add(self.width)].map(|heading| direction(heading).to_angle());
        (from, (to - from).rem_euclid(std::f64::consts::TAU))
    }

    /// The narrower of the two sectors that start where one of these does and cover both.
    pub fn union(self, other: Self) -> Self {
        let cover = |a: Self, b: Self| {
            let end = u32::from(b.start.wrapping_sub(a.start)) + u32::from(b.width);
            Self { start: a.start, width: end.max(a.width.into()).min(Heading::MAX.into()) as Heading }
        };
        std::cmp::min_by_key(cover(self, other), cover(other, self), |sector| (sector.width, sector.start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::group::Group;

    fn toward(degrees: f32) -> Vec2 {
        Vec2::from_angle(degrees.to_radians())
    }

    fn around(degrees: &[f32]) -> Sector {
        let group = Group::new(&degrees.iter().copied().map(toward).collect::<Vec<_>>());
        Sector::around(Vec2::ZERO, std::iter::once(Members { group: &group, bits: (1 << degrees.len()) - 1 })).unwrap()
    }

    #[test]
    fn sectors_cross_the_seam_and_pass_half_a_turn() {
        let narrow = around(&[350.0, 10.0]);
        assert_eq!([0.0, 9.0, 11.0, 180.0, 349.0].map(|d| narrow.holds(toward(d))), [true, true, false, false, false]);
        let wide = around(&[100.0, 180.0, 260.0, 340.0]);
        assert_eq!([99.0, 140.0, 300.0, 341.0].map(|d| wide.holds(toward(d))), [false, true, true, false]);
        let (start, width) = wide.angles();
        assert_eq!((start.to_degrees().round(), width.to_degrees().round()), (100.0, 240.0));
        assert_eq!(around(&[100.0, 180.0]).union(around(&[260.0, 340.0])), wide);
    }
}
