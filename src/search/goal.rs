//! The lower bound of goal-directed search: b(v) = ‖pᵥ − p(destination)‖ / the map's top speed.

use petgraph::unionfind::UnionFind;

use super::dijkstra::NEVER;
use crate::{
    geometry::{Km, Point, Speed},
    timetable::{
        Seconds, StationId, Timetable,
        links::{self, Links},
    },
};

/// The hop or walk that covers the most map per second, and so weakens the bound for all others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bottleneck {
    pub from: StationId,
    pub to: StationId,
    pub distance: Km,
    pub duration: Seconds,
}

impl Bottleneck {
    pub fn speed(&self) -> Speed {
        Speed { km_per_second: self.distance.0 / f64::from(self.duration.0) }
    }

    pub fn describe(&self, timetable: &Timetable) -> String {
        format!(
            "{} to {}, {} in {} ({})",
            timetable[self.from].name,
            timetable[self.to].name,
            self.distance,
            self.duration,
            self.speed()
        )
    }
}

#[derive(Debug)]
pub struct GoalBound {
    /// Stations joined by zero-time hops share one point, or the top speed would be infinite.
    points: Vec<Point>,
    /// All least times between neighbours are multiples of this, usually a minute. So is the least
    /// time still needed, and the bound can be rounded up to one.
    tick: Seconds,
    ticks_per_km: f64,
    pub bottleneck: Option<Bottleneck>,
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

impl GoalBound {
    pub fn new(links: &Links, map: &[Point]) -> Self {
        let mut groups = UnionFind::<usize>::new(map.len());
        for (from, to, _) in links::pairs(links).filter(|&(.., duration)| duration == Seconds(0)) {
            groups.union(from.index(), to.index());
        }
        let groups = groups.into_labeling();
        let mut sums = vec![(Point::ZERO, 0.0); map.len()];
        for (&group, &point) in groups.iter().zip(map) {
            sums[group] = (sums[group].0 + point, sums[group].1 + 1.0);
        }
        let points: Vec<Point> = groups.iter().map(|&group| sums[group].0 / sums[group].1).collect();
        let bottleneck = links::pairs(links)
            .map(|(from, to, duration)| Bottleneck {
                from,
                to,
                duration,
                distance: Km(points[from.index()].distance(points[to.index()])),
            })
            .filter(|link| link.duration > Seconds(0) && link.distance > Km(0.0))
            .max_by(|a, b| a.speed().km_per_second.total_cmp(&b.speed().km_per_second));
        // The margin outweighs rounding, so rounded bounds are consistent. Beyond the range,
        // squares underflow or overflow; such a map gets no bound.
        let top_speed = bottleneck.map(|link| link.speed().km_per_second * (1.0 + 1e-6));
        let usable =
            top_speed.filter(|speed| (1e-100..1e100).contains(speed) && points.iter().all(|point| point.is_finite()));
        let tick = links::pairs(links).map(|(.., duration)| duration.0).fold(0, greatest_common_divisor).max(1);
        Self {
            points,
            tick: Seconds(tick),
            ticks_per_km: usable.map_or(0.0, |speed| (speed * f64::from(tick)).recip()),
            bottleneck,
        }
    }

    #[inline]
    pub fn between(&self, from: StationId, to: StationId) -> Seconds {
        let distance = self.points[from.index()].distance(self.points[to.index()]);
        let ticks = distance * self.ticks_per_km;
        // Just short of rounding up, which keeps the bound at zero for the destination itself.
        Seconds(((ticks + 0.999) as u32).saturating_mul(self.tick.0).min(NEVER))
    }
}
