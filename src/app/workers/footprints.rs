//! One round of searches for the window.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use rustc_hash::FxHashSet;

use crate::{
    geometry::Map,
    numbers::quantile,
    search::{
        self, Bottleneck, Boxes, Container, Containers, Dijkstra, Graph, Guide, Heuristic, HopId, Leg, Query, Touch,
    },
    timetable::{Rules, StationId, Time, Timetable},
};

/// One heuristic on one of the two maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Series {
    pub on_real_map: bool,
    pub heuristic: Heuristic,
}

impl Series {
    pub fn self_made(heuristic: Heuristic) -> Self {
        Self { on_real_map: false, heuristic }
    }
}

#[derive(Debug)]
pub struct Footprint {
    pub series: Series,
    pub touched: Vec<Touch>,
    pub per_station: Vec<u32>,
    pub arrival: Option<Time>,
    pub time: Duration,
    /// The time was taken while the map stood still, and is that of the search alone.
    is_timed: bool,
}

impl Footprint {
    /// Per station, after the first `steps` vertices.
    pub fn counts_after(&self, steps: usize) -> Vec<u32> {
        let mut counts = vec![0; self.per_station.len()];
        self.touched.iter().take(steps).for_each(|touch| counts[touch.station.index()] += 1);
        counts
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Taken,
    Pruned,
    NotReached,
}

/// One departure of the selected station.
#[derive(Clone, Debug)]
pub struct Departure {
    pub time: Time,
    pub train: Arc<str>,
    pub next: StationId,
    pub container: Container,
    /// The smaller boxes within the container's.
    pub parts: Vec<Boxes>,
    pub fate: Fate,
}

/// All that the findings depend on.
#[derive(Clone)]
pub struct Question {
    pub query: Query,
    pub rules: Rules,
    pub map: Map,
    pub real_map: Option<Map>,
    /// Those that can be answered now.
    pub series: Vec<Series>,
    /// A station, and the heuristic whose pruning to show there.
    pub selected: Option<(StationId, Heuristic)>,
    /// The map stands still, so there is time to measure searches apart from deriving sectors.
    pub is_settled: bool,
}

impl Question {
    pub fn same_search(&self, other: &Self) -> bool {
        (self.query, self.rules) == (other.query, other.rules)
    }

    pub fn same_as(&self, other: &Self) -> bool {
        self.same_search(other)
            && self.map.is(&other.map)
            && (&self.series, self.selected, self.is_settled) == (&other.series, other.selected, other.is_settled)
    }
}

pub struct Findings {
    pub question: Question,
    /// Plain Dijkstra's first.
    pub footprints: Vec<Arc<Footprint>>,
    /// Vertices that plain Dijkstra touches at a typical station: the unit of the marks.
    pub typical: u32,
    pub legs: Arc<[Leg]>,
    pub bottleneck: Option<Bottleneck>,
    /// From the query's time on.
    pub departures: Vec<Departure>,
}

impl Findings {
    pub fn plain(&self) -> &Footprint {
        &self.footprints[0]
    }

    pub fn of(&self, series: Series) -> Option<&Footprint> {
        let series = if series.heuristic == Heuristic::None { Series::self_made(Heuristic::None) } else { series };
        self.footprints.iter().map(|footprint| &**footprint).find(|footprint| footprint.series == series)
    }
}

pub struct Round {
    pub timetable: Arc<Timetable>,
    pub graph: Arc<Graph>,
    /// For the self-made map and for the real one.
    pub containers: [Option<Arc<Containers>>; 2],
    pub question: Question,
    pub previous: Option<Arc<Findings>>,
    pub spare_searches: Arc<Mutex<Vec<Dijkstra>>>,
}

impl Round {
    fn footprint(&self, guide: &Guide, series: Series, previous: Option<&Findings>) -> Arc<Footprint> {
        // A time that was taken while the layout was running is taken again once it rests.
        let is_same_map = |old: &&Findings| {
            series.on_real_map || series.heuristic == Heuristic::None || old.question.map.is(&self.question.map)
        };
        let holds = |old: &&Arc<Footprint>| old.series == series && (old.is_timed || !self.question.is_settled);
        if let Some(kept) = previous.filter(is_same_map).and_then(|old| old.footprints.iter().find(holds)) {
            return Arc::clone(kept);
        }
        let spare = || self.spare_searches.lock().unwrap_or_else(PoisonError::into_inner);
        let expected = previous.and_then(|old| old.of(series)).map_or(0, |old| old.touched.len() * 9 / 8);
        let (mut dijkstra, mut touched) = (spare().pop().unwrap_or_default(), Vec::with_capacity(expected));
        let (query, start) = (self.question.query, Instant::now());
        let outcome = guide.search(&mut dijkstra, &self.graph, query, series.heuristic, |touch| touched.push(touch));
        let mut time = start.elapsed();
        // The best of a few, since any one may be interrupted.
        for _ in 0..if self.question.is_settled { 3 } else { 0 } {
            let start = Instant::now();
            guide.search(&mut dijkstra, &self.graph, query, series.heuristic, drop);
            time = time.min(start.elapsed());
        }
        spare().push(dijkstra);
        let mut footprint = Footprint {
            series,
            touched,
            per_station: vec![0; self.graph.station_count()],
            arrival: outcome.arrival,
            time,
            is_timed: self.question.is_settled,
        };
        footprint.per_station = footprint.counts_after(usize::MAX);
        footprint.into()
    }

    fn departures(&self, footprints: &[Arc<Footprint>]) -> Option<Vec<Departure>> {
        let ((station, heuristic), containers) = (self.question.selected?, self.containers[0].as_ref()?);
        let footprint = footprints.iter().find(|footprint| footprint.series == Series::self_made(heuristic))?;
        let reached: FxHashSet<u32> = footprint
            .touched
            .iter()
            .filter(|touch| touch.station == station)
            .filter_map(|touch| Some(touch.hop?.0))
            .collect();
        let departure = |index: usize| {
            let (id, hop) = (HopId(index as u32), self.graph.hops.items()[index]);
            let calls = &self.timetable.calls[hop.trip as usize][hop.call as usize..];
            let fate = match reached.contains(&id.0) {
                true if containers.admit(id, station, self.question.query.to, heuristic) => Fate::Taken,
                true => Fate::Pruned,
                false => Fate::NotReached,
            };
            let train = Arc::clone(&self.timetable.trips[hop.trip as usize].name);
            let container = containers.of(id, station);
            let parts = heuristic.uses_boxes().then(|| containers.parts(id).each(&container.boxes));
            Departure {
                parts: parts.into_iter().flatten().collect(),
                time: calls[0].departure.of_day(),
                train,
                next: calls[1].station,
                container,
                fate,
            }
        };
        let mut departures: Vec<Departure> = self.graph.hops.range(station.index()).map(departure).collect();
        departures.sort_by_key(|departure| {
            (departure.fate == Fate::NotReached, self.question.query.at.wait_for(departure.time))
        });
        Some(departures)
    }

    pub fn run(self) -> Findings {
        let Question { query, rules, map, real_map, series, .. } = &self.question;
        let previous = self.previous.as_deref().filter(|old| old.question.same_search(&self.question));
        let guide = |map: &Map, on_real_map: bool| {
            Guide::new(&self.graph, map, self.containers[usize::from(on_real_map)].clone())
        };
        let (self_made, real) = (
            guide(map, false),
            real_map.as_ref().filter(|_| series.iter().any(|series| series.on_real_map)).map(|map| guide(map, true)),
        );
        // Those that prune share their containers, so they run on one thread and the rest on another.
        let lane = |prunes: bool| {
            let mine = series.iter().filter(|series| series.heuristic.prunes() == prunes);
            mine.map(|&series| {
                self.footprint(real.as_ref().filter(|_| series.on_real_map).unwrap_or(&self_made), series, previous)
            })
            .collect::<Vec<_>>()
        };
        let (mut footprints, pruned) = rayon::join(|| lane(false), || lane(true));
        footprints.extend(pruned);
        footprints.sort_by_key(|footprint| footprint.series);

        let plain = &footprints[0];
        let mut busy: Vec<f64> =
            plain.per_station.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
        let new_legs = || {
            plain
                .arrival
                .map(|arrival| search::legs(&self.timetable, *rules, *query, arrival))
                .unwrap_or_default()
                .into()
        };
        Findings {
            typical: quantile(&mut busy, 0.7).unwrap_or(1.0) as u32,
            legs: previous.map_or_else(new_legs, |old| Arc::clone(&old.legs)),
            bottleneck: self_made.bottleneck(),
            departures: self.departures(&footprints).unwrap_or_default(),
            footprints,
            question: self.question,
        }
    }
}
