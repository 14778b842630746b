//! What travel times say about distances on the ground: the edge lengths of the stress model.
//!
//! The paper takes time times class speed. That makes short hops too long, since much of their time
//! goes to braking, and express hops too short, since a class has fast trains and slow ones.

use super::{
    network::{DOUBTFUL, Network, SHORTEST_TIME},
    springs::Spring,
};
use crate::lists::Lists;

/// Seconds of each hop that go to braking and starting, though never more than it has to spare.
const STOP_LOSS: f64 = 60.0;
const LEAST_MOVING: f64 = 0.4;
const PRIOR_VOTES: f64 = 3.0;
const VOTING_ROUNDS: usize = 10;
/// How far an express edge is lengthened towards the stopping train's way.
const FOLLOWS_THE_LINE: f64 = 0.7;
/// A stopping train that is this much longer takes another route.
const LONGEST_DETOUR: f64 = 2.5;

/// Per pattern and hop: its edge, the seconds spent at speed, and its weight in that edge's mean.
fn hops(network: &Network) -> impl Iterator<Item = (usize, usize, f64, f64)> {
    network.paths().flat_map(move |(pattern, edges)| {
        pattern.hops.iter().zip(edges).map(move |(hop, &edge)| {
            let moving = (hop.mean - STOP_LOSS).max(hop.mean * LEAST_MOVING).max(SHORTEST_TIME);
            (
                pattern.class.index(),
                edge as usize,
                moving,
                f64::from(pattern.trips) * if hop.interpolated { DOUBTFUL } else { 1.0 },
            )
        })
    })
}

/// Mean moving time times speed, with the class speeds adjusted until classes that share an edge
/// agree on its length.
fn by_agreement(network: &Network) -> Vec<f64> {
    // Per edge and class: weighted seconds, and the weight.
    let mut shares: Vec<Vec<(usize, f64, f64)>> = vec![Vec::new(); network.train_edges];
    for (class, edge, moving, weight) in hops(network) {
        match shares[edge].iter_mut().find(|share| share.0 == class) {
            Some(share) => *share = (class, share.1 + moving * weight, share.2 + weight),
            None => shares[edge].push((class, moving * weight, weight)),
        }
    }
    let mut speeds: Vec<f64> = network.speeds.iter().map(|speed| speed.km_per_second).collect();
    let length = |shares: &[(usize, f64, f64)], speeds: &[f64]| {
        shares.iter().map(|&(class, seconds, _)| seconds * speeds[class]).sum::<f64>()
            / shares.iter().map(|share| share.2).sum::<f64>()
    };
    for _ in 0..VOTING_ROUNDS {
        // Each class starts with a few votes for the speed that it came with.
        let mut votes: Vec<(f64, f64)> =
            network.speeds.iter().map(|speed| (PRIOR_VOTES * speed.km_per_second.ln(), PRIOR_VOTES)).collect();
        for shares in shares.iter().filter(|shares| shares.len() > 1) {
            let agreed = length(shares, &speeds);
            for &(class, seconds, weight) in shares {
                votes[class] = (votes[class].0 + (agreed * weight / seconds).ln(), votes[class].1 + 1.0);
            }
        }
        speeds = votes.into_iter().map(|(sum, count)| (sum / count).exp()).collect();
    }
    shares.iter().map(|shares| length(shares, &speeds)).collect()
}

/// An edge that skips stations is nearly as long as the stopping train's way between its ends.
fn lengthen_express_edges(network: &Network, edges: &mut [Spring]) {
    let ends = edges.iter().enumerate().flat_map(|(index, edge)| {
        [(edge.a, edge.b), (edge.b, edge.a)].map(|(end, other)| (end as usize, (other as usize, index)))
    });
    let edges_at = Lists::grouped(network.station_count(), ends);
    let mut stopping = vec![f64::INFINITY; edges.len()];
    // Per station: the pattern that last called there, the call's number, and the way up to it.
    let mut passed = vec![(usize::MAX, 0, 0.0); network.station_count()];
    for (index, (pattern, path)) in network.paths().enumerate() {
        let mut way = 0.0;
        for (call, station) in pattern.stations.iter().enumerate() {
            for &(other, edge) in &edges_at[station.index()] {
                let (by, at, way_there) = passed[other];
                if by == index && at + 1 < call {
                    stopping[edge] = stopping[edge].min(way - way_there);
                }
            }
            passed[station.index()] = (index, call, way);
            way += path.get(call).map_or(0.0, |&edge| edges[edge as usize].length);
        }
    }
    for (edge, stopping) in edges
        .iter_mut()
        .zip(stopping)
        .filter(|(edge, stopping)| (edge.length..LONGEST_DETOUR * edge.length).contains(stopping))
    {
        edge.length += (stopping - edge.length) * FOLLOWS_THE_LINE;
    }
}

/// The network's edges, with better lengths of the same total.
pub fn ground_lengths(network: &Network) -> Vec<Spring> {
    let mut edges = network.edges.clone();
    let lengths = by_agreement(network);
    let scale = edges[..lengths.len()].iter().map(|edge| edge.length).sum::<f64>() / lengths.iter().sum::<f64>();
    edges.iter_mut().zip(lengths).for_each(|(edge, length)| edge.length = length * scale);
    // Twice, since the stopping train may itself skip stations.
    for _ in 0..2 {
        lengthen_express_edges(network, &mut edges[..network.train_edges]);
    }
    edges
}
