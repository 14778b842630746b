//! Which stations are worth locating?
//!
//! A station's error grows with its way to the nearest pin. So pins are chosen one by one, each to
//! shorten the sum of those ways the most (greedy k-medians). Only the timetable is consulted.

use std::collections::BinaryHeap;

use super::{lengths, network::Network, part::Part, pins::Pins, pivots::Pivots};
use crate::timetable::{StationId, Timetable};

/// Stations considered, shared among the components by size.
const CANDIDATES: usize = 256;
const MOST_CANDIDATES: usize = 1024;

struct Piece {
    part: Part,
    candidates: Pivots,
    /// Per node: the way to the nearest pin, or more than any way if there is none.
    ways: Vec<f32>,
}

impl Piece {
    fn gain(&self, candidate: usize) -> f32 {
        self.ways.iter().zip(&self.candidates.distances[candidate]).map(|(old, new)| (old - new).max(0.0)).sum()
    }
}

fn best(network: &Network, pinned: &[StationId], count: usize) -> Vec<StationId> {
    let wanted = count.saturating_mul(2).clamp(CANDIDATES, MOST_CANDIDATES);
    let piece = |part: Part| {
        let candidates = Pivots::draw(&part, (wanted * part.len()).div_ceil(network.station_count()), 0);
        let beyond = 2.0 * candidates.distances[0].iter().copied().fold(0.0, f32::max);
        let sources =
            (0..part.len() as u32).filter(|&node| pinned.binary_search(&StationId(part.nodes[node as usize])).is_ok());
        let ways = part.spread_from(sources, |_, _| ()).into_iter().map(|way| way.min(beyond)).collect();
        Piece { part, candidates, ways }
    };
    let mut pieces: Vec<Piece> =
        Part::split(network.station_count(), &lengths::on_the_ground(network)).into_iter().map(piece).collect();
    // Gains only shrink, so an old one is an upper bound, and few need working out again.
    let all = pieces.iter().enumerate().flat_map(|(index, piece)| {
        (0..piece.candidates.nodes.len()).map(move |candidate| (u32::MAX, index, candidate))
    });
    let (mut queue, mut chosen): (BinaryHeap<_>, _) = (all.collect(), Vec::new());
    while chosen.len() < count
        && let Some((bound, index, candidate)) = queue.pop()
    {
        let piece = &mut pieces[index];
        let gain = piece.gain(candidate);
        if gain.to_bits() < bound {
            queue.push((gain.to_bits(), index, candidate));
        } else if gain > 0.0 {
            piece
                .ways
                .iter_mut()
                .zip(&piece.candidates.distances[candidate])
                .for_each(|(old, &new)| *old = old.min(new));
            chosen.push(StationId(piece.part.nodes[piece.candidates.nodes[candidate] as usize]));
        }
    }
    chosen
}

/// The best `count` stations, followed by all others. One without coordinates gives way to the
/// nearest that has some.
pub fn choose(timetable: &Timetable, count: usize) -> Vec<StationId> {
    let network = Network::new(timetable, &Pins::default());
    let mut open: Vec<bool> = timetable.stations.iter().map(|station| station.lat_lon.is_some()).collect();
    let mut ranked = Vec::new();
    for wish in best(&network, &[], count) {
        let nearest = || {
            let ways = network.distances_to([wish].into_iter());
            timetable
                .station_ids()
                .filter(|station| open[station.index()])
                .min_by(|a, b| ways[a.index()].total_cmp(&ways[b.index()]))
        };
        let Some(station) = Some(wish).filter(|wish| open[wish.index()]).or_else(nearest) else { break };
        open[station.index()] = false;
        ranked.push(station);
    }
    ranked.extend(timetable.by_importance().into_iter().filter(|station| open[station.index()]));
    ranked
}

/// The station whose position would tell the most, given the pins so far.
pub fn next_pin(network: &Network, pins: &Pins) -> Option<StationId> {
    best(network, &pins.stations().collect::<Vec<_>>(), 1).pop()
}
