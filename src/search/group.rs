//! Destinations in small neighbourly groups, so that most can be judged a group at a time.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::{Vec2, Vec4};

use super::{
    boxes::Boxes,
    links::{self, Links},
    scan::Bits,
};
use crate::{lists::Lists, timetable::StationId};

pub const GROUP: usize = u32::BITS as usize;

/// The positions of up to [`GROUP`] destinations.
#[derive(Debug)]
pub struct Group {
    /// Four x and four y at a time.
    quads: [[Vec4; 2]; GROUP / 4],
    pub boxes: Boxes,
}

impl Group {
    pub fn new(points: &[Vec2]) -> Self {
        let mut quads = [[Vec4::ZERO; 2]; GROUP / 4];
        points
            .iter()
            .enumerate()
            .for_each(|(i, &point)| (quads[i / 4][0][i % 4], quads[i / 4][1][i % 4]) = point.into());
        Self { quads, boxes: points.iter().copied().map(Boxes::at).fold(Boxes::EMPTY, Boxes::union) }
    }

    pub fn upright_box(&self) -> [Vec2; 2] {
        [self.boxes.min, self.boxes.max].map(|[x, y, ..]| Vec2::new(x, y))
    }

    #[inline]
    fn point(&self, index: usize) -> Vec2 {
        self.quads[index % GROUP / 4].each_ref().map(|values| values.as_ref()[index % 4]).into()
    }
}

/// Some of a group: at least one.
#[derive(Clone, Copy)]
pub struct Members<'a> {
    pub group: &'a Group,
    pub bits: u32,
}

impl<'a> Members<'a> {
    /// Of a block, whose groups are the first of `groups`.
    pub fn of_block(groups: &'a [Group], bits: &'a Bits) -> impl Iterator<Item = Self> + Clone {
        groups.iter().zip(bits).filter(|&(_, &bits)| bits != 0).map(|(group, &bits)| Self { group, bits })
    }

    #[inline]
    pub fn first(self) -> Vec2 {
        self.group.point(self.bits.trailing_zeros() as usize)
    }

    /// Those short of `middle` along an axis of [`Boxes`], and the others. There must be both.
    #[inline]
    pub fn split(self, axis: usize, middle: f32) -> [Self; 2] {
        let [of_x, of_y] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]][axis];
        let short = |(index, [x, y]): (u32, &[Vec4; 2])| {
            (of_x * x + of_y * y).cmplt(Vec4::splat(middle)).bitmask() << (4 * index)
        };
        let short: u32 = (0..).zip(&self.group.quads).map(short).sum();
        [short, !short].map(|side| Self { bits: self.bits & side, ..self })
    }

    /// The whole group four at a time, with a bit for each that is a member.
    #[inline]
    pub fn quads(self) -> impl Iterator<Item = ([Vec4; 2], u32)> {
        (0..).zip(&self.group.quads).map(move |(index, &quad)| (quad, self.bits >> (4 * index) & 0b1111))
    }
}

/// All stations, in an order in which every group is a compact region on any sensible map: the
/// network is halved again and again, by distance from one of its ends.
pub fn neighbourly_order(links: &Links) -> Vec<StationId> {
    // Squared times make a way follow the stopping trains, whose stations lie in a row.
    let both_ways = links::pairs(links).flat_map(|(a, b, time)| {
        [(a, b), (b, a)].map(|(from, to)| (from.index(), (to, (u64::from(time.0.min(1 << 16)) + 60).pow(2))))
    });
    let mut halving = Halving { neighbours: Lists::grouped(links.len(), both_ways), is_open: vec![false; links.len()] };
    let mut order: Vec<StationId> = (0..links.len()).map(StationId::at).collect();
    halving.halve(&mut order);
    order
}

struct Halving {
    neighbours: Lists<(StationId, u64)>,
    is_open: Vec<bool>,
}

impl Halving {
    fn halve(&mut self, stations: &mut [StationId]) {
        if stations.len() > GROUP {
            self.sort_from_last(stations);
            self.sort_from_last(stations);
            let (near, far) = stations.split_at_mut(stations.len().div_ceil(2 * GROUP) * GROUP);
            self.halve(near);
            self.halve(far);
        }
    }

    /// By the way from the last station, through these stations alone, one piece after another.
    fn sort_from_last(&mut self, stations: &mut [StationId]) {
        for station in stations.iter() {
            self.is_open[station.index()] = true;
        }
        let (mut sorted, mut queue) = (Vec::with_capacity(stations.len()), BinaryHeap::new());
        for &start in stations.iter().rev() {
            queue.push(Reverse((0, start)));
            while let Some(Reverse((way, station))) = queue.pop() {
                if std::mem::take(&mut self.is_open[station.index()]) {
                    sorted.push(station);
                    let onward = self.neighbours[station.index()].iter().filter(|(next, _)| self.is_open[next.index()]);
                    queue.extend(onward.map(|&(next, more)| Reverse((way + more, next))));
                }
            }
        }
        stations.copy_from_slice(&sorted);
    }
}
