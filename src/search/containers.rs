//! Every hop's container on one map.

use std::sync::{Arc, OnceLock};

use glam::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    container::{BlockPoints, Container, Enclose},
    graph::{Graph, HopId},
    needs::{Needs, SetId},
    scan::{BLOCK, Block, Scanner},
};
use crate::{error::Result, geometry::Map, progress::Progress, timetable::StationId};

/// Blocks scanned before they are folded in. It is fixed so that the sectors, which depend on the
/// order of folding, do not depend on the number of threads.
const BLOCKS_AT_ONCE: usize = 8;

#[derive(Debug)]
pub struct Containers {
    points: Vec<Vec2>,
    store: Store,
}

#[derive(Debug)]
enum Store {
    /// Derived when a search first meets them, which is what lets a footprint follow a drag.
    Lazy {
        needs: Arc<Needs>,
        blocks: Vec<BlockPoints>,
        per_set: Vec<OnceLock<Container>>,
    },
    PerHop(Vec<Container>),
}

fn rounded(map: &Map) -> Vec<Vec2> {
    map.points()
        .iter()
        .map(|point| Some(point.as_vec2()).filter(|point| point.is_finite()).unwrap_or_default())
        .collect()
}

fn block_points(destinations: &[StationId], points: &[Vec2]) -> BlockPoints {
    BlockPoints::new(destinations.iter().map(|station| points[station.index()]))
}

fn derive(needs: &Needs, blocks: &[BlockPoints], points: &[Vec2], set: SetId) -> Container {
    let origin = points[needs.station_of_set[set.0 as usize].index()];
    pulp::Arch::new()
        .dispatch(Enclose { origin, members: needs.members(set).map(|(block, bits)| (&blocks[block], bits)) })
}

impl Containers {
    pub fn lazy(needs: &Arc<Needs>, map: &Map) -> Self {
        let points = rounded(map);
        let blocks = needs.destinations.chunks(BLOCK).map(|block| block_points(block, &points)).collect();
        let per_set = vec![OnceLock::new(); needs.station_of_set.len()];
        Self { points, store: Store::Lazy { needs: Arc::clone(needs), blocks, per_set } }
    }

    /// Derives all at once, for many queries on one map. Without `needs`, which is the case past
    /// the memory budget, it scans the timetable and keeps nothing but the containers.
    pub fn complete(graph: &Graph, needs: Option<&Needs>, map: &Map, progress: &Progress) -> Result<Self> {
        let points = rounded(map);
        let per_hop = match needs {
            Some(needs) => {
                let blocks: Vec<_> =
                    needs.destinations.chunks(BLOCK).map(|block| block_points(block, &points)).collect();
                let sets = (0..needs.station_of_set.len() as u32).into_par_iter();
                let per_set: Vec<_> = sets
                    .map(|set| progress.check().map(|()| derive(needs, &blocks, &points, SetId(set))))
                    .collect::<Result<_>>()?;
                needs.set_of_hop.iter().map(|set| per_set[set.0 as usize]).collect()
            }
            None => scan_and_fold(graph, &points, progress)?,
        };
        Ok(Self { points, store: Store::PerHop(per_hop) })
    }

    #[inline]
    pub fn of(&self, hop: HopId) -> &Container {
        match &self.store {
            Store::PerHop(containers) => &containers[hop.index()],
            Store::Lazy { needs, blocks, per_set } => {
                let set = needs.set_of_hop[hop.index()];
                per_set[set.0 as usize].get_or_init(|| derive(needs, blocks, &self.points, set))
            }
        }
    }

    /// Whether a hop that leaves `from` is taken on the way to `to`.
    #[inline]
    pub fn admit(&self, hop: HopId, from: StationId, to: StationId, heuristic: super::Heuristic) -> bool {
        if let Store::Lazy { needs, .. } = &self.store
            && needs.includes(hop, to)
        {
            return true;
        }
        let (container, destination) = (self.of(hop), self.points[to.index()]);
        (!heuristic.uses_boxes() || container.box_holds(destination))
            && (!heuristic.uses_sectors() || container.sector_holds(self.points[from.index()], destination))
    }
}

fn scan_and_fold(graph: &Graph, points: &[Vec2], progress: &Progress) -> Result<Vec<Container>> {
    let scanner = Scanner::new(graph, progress);
    let mut stations: Vec<Vec<Container>> = graph.hops.iter().map(|hops| vec![Container::EMPTY; hops.len()]).collect();
    for destinations in scanner.destinations.chunks(BLOCK * BLOCKS_AT_ONCE) {
        let scan = |block| Ok((scanner.block(block, progress)?, block_points(block, points)));
        let blocks: Vec<(Block, BlockPoints)> = destinations.par_chunks(BLOCK).map(scan).collect::<Result<_>>()?;
        stations.par_iter_mut().enumerate().for_each_init(FxHashMap::default, |known, (station, containers)| {
            for (block, block_points) in &blocks {
                known.clear();
                let patterns = &block.pattern_of_hop[graph.hops.range(station)];
                for (container, &pattern) in containers.iter_mut().zip(patterns).filter(|&(_, &pattern)| pattern != 0) {
                    let members = std::iter::once((block_points, &block.patterns[pattern as usize]));
                    let part = known
                        .entry(pattern)
                        .or_insert_with(|| pulp::Arch::new().dispatch(Enclose { origin: points[station], members }));
                    *container = container.union(*part);
                }
            }
        });
    }
    Ok(stations.concat())
}
