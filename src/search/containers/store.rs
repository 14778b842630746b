//! Every hop's sector and boxes on one map.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use glam::Vec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    boxes::Boxes,
    group::{Group, Members},
    parts::Parts,
    sector::{Depth, Sector},
};
use crate::{
    error::Result,
    geometry::Map,
    progress::Progress,
    search::{
        graph::{Graph, HopId},
        heuristic::Heuristic,
        preprocess::{BLOCK, Block, Budget, GROUP, Needs, Scanner, SetId},
    },
    timetable::StationId,
};

/// Blocks scanned before they are folded in. It is fixed so that the sectors, which depend on the
/// order of folding, do not depend on the number of threads.
const BLOCKS_AT_ONCE: usize = 8;

/// Around the destinations that need a hop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Container {
    pub sector: Option<Sector>,
    pub boxes: Boxes,
}

impl Container {
    const EMPTY: Self = Self { sector: None, boxes: Boxes::EMPTY };

    fn around<'a>(origin: Vec2, members: impl Iterator<Item = Members<'a>> + Clone) -> Self {
        Self { sector: Sector::around(origin, &members), boxes: Boxes::around(members) }
    }

    fn union(self, other: Self) -> Self {
        Self {
            sector: [self.sector, other.sector].into_iter().flatten().reduce(Sector::union),
            boxes: self.boxes.union(other.boxes),
        }
    }
}

#[derive(Debug)]
pub struct Containers {
    points: Vec<Vec2>,
    store: Store,
}

#[derive(Debug)]
enum Store {
    Lazy(Lazy),
    PerHop {
        containers: Vec<Container>,
        /// `None` if no heuristic was to use them.
        parts: Option<PartsOfSets>,
    },
}

/// Empty past the budget, where boxes stay whole.
#[derive(Debug, Default)]
struct PartsOfSets {
    set_of_hop: Vec<SetId>,
    parts: Vec<Parts>,
}

impl PartsOfSets {
    fn new(needs: &Needs, groups: &[Group], progress: &Progress) -> Result<Self> {
        if needs.bytes() + needs.station_of_set.len() * size_of::<Parts>() > Budget::DEFAULT.bytes {
            return Ok(Self::default());
        }
        let parts = per_set(needs, progress, Parts::UNDIVIDED, |set| Parts::around(members(needs, groups, set)))?;
        Ok(Self { set_of_hop: needs.set_of_hop.clone(), parts })
    }

    #[inline]
    fn of(&self, hop: HopId) -> Option<&Parts> {
        Some(&self.parts[self.set_of_hop.get(hop.index())?.0 as usize])
    }
}

fn per_set<T: Copy + Send>(
    needs: &Needs,
    progress: &Progress,
    blank: T,
    derive: impl Fn(SetId) -> T + Sync,
) -> Result<Vec<T>> {
    let mut all = vec![blank; needs.station_of_set.len()];
    all.par_iter_mut()
        .enumerate()
        .try_for_each(|(set, own)| progress.check().map(|()| *own = derive(SetId(set as u32))))?;
    Ok(all)
}

/// Derives each when a search first meets it, which is what lets a footprint follow a drag.
#[derive(Debug)]
struct Lazy {
    needs: Arc<Needs>,
    groups: Vec<Group>,
    /// Per set. As bits, because a new map needs all of them blank at once.
    sectors: Vec<AtomicU64>,
    boxes: OnceLock<Vec<OnceLock<Boxes>>>,
    parts: OnceLock<Vec<OnceLock<Box<Parts>>>>,
}

/// Finite, and small enough to add up.
fn rounded(map: &Map) -> Vec<Vec2> {
    map.points()
        .iter()
        .map(|point| point.as_vec2().map(|km| if km.is_nan() { 0.0 } else { km.clamp(-1e30, 1e30) }))
        .collect()
}

fn groups(destinations: &[StationId], points: &[Vec2]) -> Vec<Group> {
    destinations
        .chunks(GROUP)
        .map(|stations| Group::new(&stations.iter().map(|station| points[station.index()]).collect::<Vec<_>>()))
        .collect()
}

fn members<'a>(needs: &'a Needs, groups: &'a [Group], set: SetId) -> impl Iterator<Item = Members<'a>> + Clone {
    needs.members(set).flat_map(|(block, bits)| Members::of_block(&groups[block * (BLOCK / GROUP)..], bits))
}

impl Containers {
    pub fn lazy(needs: &Arc<Needs>, map: &Map) -> Self {
        let (points, sectors) = (rounded(map), needs.station_of_set.iter().map(|_| AtomicU64::new(0)).collect());
        let lazy = Lazy {
            needs: Arc::clone(needs),
            groups: groups(&needs.destinations, &points),
            sectors,
            boxes: OnceLock::new(),
            parts: OnceLock::new(),
        };
        Self { points, store: Store::Lazy(lazy) }
    }

    /// Derives all that `heuristic` uses at once, for many queries on one map. Without `needs`,
    /// which is the case past the memory budget, it scans the timetable and keeps nothing but the
    /// containers.
    pub fn complete(
        graph: &Graph,
        needs: Option<&Needs>,
        map: &Map,
        heuristic: Heuristic,
        progress: &Progress,
    ) -> Result<Self> {
        let points = rounded(map);
        let Some(needs) = needs else {
            let containers = scan_and_fold(graph, &points, progress)?;
            return Ok(Self { store: Store::PerHop { containers, parts: Some(PartsOfSets::default()) }, points });
        };
        let groups = groups(&needs.destinations, &points);
        let origin = |set: SetId| points[needs.station_of_set[set.0 as usize].index()];
        let of_set = per_set(needs, progress, Container::EMPTY, |set| {
            Container::around(origin(set), members(needs, &groups, set))
        })?;
        let containers = needs.set_of_hop.iter().map(|set| of_set[set.0 as usize]).collect();
        let parts = heuristic.uses_boxes().then(|| PartsOfSets::new(needs, &groups, progress)).transpose()?;
        Ok(Self { store: Store::PerHop { containers, parts }, points })
    }

    /// Whether it has all that a heuristic uses.
    pub fn serve(&self, heuristic: Heuristic) -> bool {
        !(heuristic.uses_boxes() && matches!(self.store, Store::PerHop { parts: None, .. }))
    }

    #[inline]
    pub fn sector(&self, hop: HopId, from: StationId) -> Option<Sector> {
        match &self.store {
            Store::PerHop { containers, .. } => containers[hop.index()].sector,
            Store::Lazy(Lazy { needs, groups, sectors, .. }) => {
                let set = needs.set_of_hop[hop.index()];
                let known = &sectors[set.0 as usize];
                if known.load(Relaxed) == 0 {
                    known.store(
                        Sector::to_bits(Sector::around(self.points[from.index()], &members(needs, groups, set))),
                        Relaxed,
                    );
                }
                Sector::from_bits(known.load(Relaxed))
            }
        }
    }

    #[inline]
    fn boxes(&self, hop: HopId) -> &Boxes {
        match &self.store {
            Store::PerHop { containers, .. } => &containers[hop.index()].boxes,
            Store::Lazy(Lazy { needs, groups, sectors, boxes, .. }) => {
                let set = needs.set_of_hop[hop.index()];
                boxes.get_or_init(|| vec![OnceLock::new(); sectors.len()])[set.0 as usize]
                    .get_or_init(|| Boxes::around(members(needs, groups, set)))
            }
        }
    }

    #[inline]
    pub fn parts(&self, hop: HopId) -> &Parts {
        match &self.store {
            Store::PerHop { parts, .. } => parts.as_ref().and_then(|parts| parts.of(hop)).unwrap_or(&Parts::UNDIVIDED),
            Store::Lazy(Lazy { needs, groups, sectors, parts, .. }) => {
                let set = needs.set_of_hop[hop.index()];
                parts.get_or_init(|| vec![OnceLock::new(); sectors.len()])[set.0 as usize]
                    .get_or_init(|| Parts::around(members(needs, groups, set)).into())
            }
        }
    }

    /// How far `to` lies within the hop's sector, if it has one.
    #[inline]
    pub fn depth(&self, hop: HopId, from: StationId, to: StationId) -> Option<Depth> {
        Some(self.sector(hop, from)?.depth(self.points[to.index()] - self.points[from.index()]))
    }

    pub fn of(&self, hop: HopId, from: StationId) -> Container {
        Container { sector: self.sector(hop, from), boxes: *self.boxes(hop) }
    }

    /// Whether a hop that leaves `from` is taken on the way to `to`.
    #[inline]
    pub fn admit(&self, hop: HopId, from: StationId, to: StationId, heuristic: Heuristic) -> bool {
        // Every container holds those that need its hop, so it need not be derived for them.
        if matches!(&self.store, Store::Lazy(lazy) if lazy.needs.includes(hop, to)) {
            return true;
        }
        let (origin, destination) = (self.points[from.index()], self.points[to.index()]);
        let in_boxes = || self.boxes(hop).covers(Boxes::at(destination));
        let in_sector = || self.sector(hop, from).is_some_and(|sector| sector.holds(destination - origin));
        let in_a_part = || self.parts(hop).hold(self.boxes(hop), Boxes::at(destination));

        // A destination on the station's own point has no direction. No sector holds it, even if
        // it needs the hop, so there the boxes stand in for the sector.
        let has_direction = destination != origin;
        let asks_boxes = heuristic.uses_boxes() || !has_direction;
        let asks_sector = heuristic.uses_sectors() && has_direction;
        if asks_boxes && !in_boxes() {
            return false;
        }
        if asks_sector && !in_sector() {
            return false;
        }
        // Last, because it costs the most, and holds only within the boxes.
        !heuristic.uses_boxes() || in_a_part()
    }
}

fn scan_and_fold(graph: &Graph, points: &[Vec2], progress: &Progress) -> Result<Vec<Container>> {
    progress.begin("Preparing sectors for this map alone", graph.station_count() as u64);
    let scanner = Scanner::new(graph);
    let mut containers = vec![Container::EMPTY; graph.hop_count()];
    let mut rest = &mut containers[..];
    let mut stations: Vec<&mut [Container]> =
        graph.hops.iter().filter_map(|hops| rest.split_off_mut(..hops.len())).collect();
    for destinations in scanner.destinations.chunks(BLOCK * BLOCKS_AT_ONCE) {
        let scan = |block| Ok((scanner.block(block, progress)?, groups(block, points)));
        let blocks: Vec<(Block, Vec<Group>)> = destinations.par_chunks(BLOCK).map(scan).collect::<Result<_>>()?;
        stations.par_iter_mut().enumerate().for_each_init(FxHashMap::default, |known, (station, containers)| {
            known.clear();
            for (hop, container) in graph.hops.range(station).zip(containers.iter_mut()) {
                let row: [u32; BLOCKS_AT_ONCE] =
                    std::array::from_fn(|i| blocks.get(i).map_or(0, |(block, _)| block.pattern_of_hop[hop]));
                if row != [0; BLOCKS_AT_ONCE] {
                    let members = blocks.iter().zip(row).flat_map(|((block, groups), pattern)| {
                        Members::of_block(groups, &block.patterns[pattern as usize])
                    });
                    *container = container
                        .union(*known.entry(row).or_insert_with(|| Container::around(points[station], members)));
                }
            }
        });
    }
    Ok(containers)
}
