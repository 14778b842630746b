//! Short searches along the station graph.

use std::{cmp::Reverse, collections::BinaryHeap, ops::ControlFlow};

/// Dijkstra's algorithm, for many searches that each reach few stations.
pub struct Explorer {
    ways: Vec<f32>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Explorer {
    pub fn new(stations: usize) -> Self {
        Self { ways: vec![f32::INFINITY; stations], reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Calls `visit` with each station and its way from `source`, the nearest first, until it breaks.
    pub fn explore<'a>(
        &mut self,
        source: usize,
        edges: impl Fn(usize) -> &'a [(u32, f32)],
        mut visit: impl FnMut(usize, f64) -> ControlFlow<()>,
    ) {
        self.reach(source as u32, 0.0);
        // The bits of floats that are not negative sort as the floats do.
        while let Some(Reverse((bits, station))) = self.queue.pop() {
            let way = f32::from_bits(bits);
            if way > self.ways[station as usize] {
                continue;
            }
            if visit(station as usize, way.into()).is_break() {
                break;
            }
            for &(other, length) in edges(station as usize) {
                self.reach(other, way + length);
            }
        }
        self.queue.clear();
        self.reached.drain(..).for_each(|station| self.ways[station as usize] = f32::INFINITY);
    }

    fn reach(&mut self, station: u32, way: f32) {
        if way < self.ways[station as usize] {
            self.ways[station as usize] = way;
            self.reached.push(station);
            self.queue.push(Reverse((way.to_bits(), station)));
        }
    }
}
