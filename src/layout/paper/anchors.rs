//! Stand-ins for pins, where there are too few for the paper's models to start from.

use crate::{
    geometry::{Freedom, Point, Similarity, longest_reach, spans_plane},
    layout::{graph::Component, numeric::Pivots, pins::pin_pairs},
};

/// About as many as the paper pins. A small component gets one for every few stations.
const MOST_ANCHORS: usize = 24;
const STATIONS_PER_ANCHOR: usize = 8;

/// Barycentres collapse unless three fixed stations span the plane. Where the pins do not, a few
/// stations stand in for them, placed by their travel distances.
pub fn choose(components: &[Component], pinned: &[Option<Point>], seed: u64) -> Vec<(usize, Point)> {
    let mut anchors = Vec::new();
    for component in components {
        let pinned = component.gather(pinned);
        let pins: Vec<Point> = pinned.iter().flatten().copied().collect();
        if spans_plane(&pins) {
            continue;
        }
        let pivots = Pivots::draw(component, (component.len() / STATIONS_PER_ANCHOR).clamp(4, MOST_ANCHORS), seed);
        let outline = pivots.outline();
        let fit = Similarity::fit(&pin_pairs(&outline, &pinned), Freedom::Scaling);
        let axis = longest_reach(&pins);
        let placed = pivots
            .nodes
            .iter()
            .map(|&node| node as usize)
            .filter(|&node| pinned[node].is_none())
            .map(|node| (node, fit.apply(outline[node])));
        // What lies between two pins is already held by them.
        let is_between = |point: Point| {
            let along = Point::new(axis.dot(point - pins[0]), axis.perp_dot(point - pins[0])) / axis.length_squared();
            along.y.abs() < 0.1 && (0.0..=1.0).contains(&along.x)
        };
        anchors.extend(
            placed
                .filter(|&(_, point)| pins.is_empty() || !is_between(point))
                .map(|(node, point)| (component.nodes[node] as usize, point)),
        );
    }
    anchors
}
