//! The timetable graph (time-expanded). The rules decide which one is built, and nothing else in the search.

use super::links::{self, Links};
use crate::{
    error::{Error, Result},
    lists::Lists,
    numbers::grouped,
    timetable::{Call, DAY, Rules, Seconds, StationId, Time, Timetable},
};

/// Walk edges in one graph: every arrival has one for each station within a chain of walks.
const MOST_WALK_EDGES: usize = 100_000_000;

/// One train's run from a station to its next. A station's hops are numbered consecutively.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HopId(pub u32);

impl HopId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub u32);

impl VertexId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub head: VertexId,
    pub duration: Seconds,
}

impl Edge {
    /// In place of an `Option`, which would make a vertex a quarter larger.
    pub const ABSENT: Self = Self { head: VertexId(u32::MAX), duration: Seconds(0) };

    pub fn present(self) -> Option<Self> {
        (self.head != Self::ABSENT.head).then_some(self)
    }
}

/// An arrival or a departure.
///
/// Under paper rules, `stay` leads to the station's next vertex, and only departures `travel`.
/// Under feed rules, a departure's `stay` leads to the next departure and an arrival's to the
/// first one after the change time; an arrival also travels on, for those who stay on board.
#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub station: StationId,
    /// Of day. Along every edge, the head's time is the tail's plus the duration, modulo a day.
    pub time: Time,
    pub stay: Edge,
    /// The only edge that a heuristic may prune.
    pub travel: Edge,
    /// The hop of `travel`, if that is present.
    pub hop: HopId,
    pub is_arrival: bool,
    /// An arrival at which one may leave the train.
    pub may_finish: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub trip: u32,
    /// The place of its first call in the trip.
    pub call: u32,
    pub head: StationId,
}

#[derive(Debug)]
pub struct Graph {
    /// By station, then time of day, then arrivals before departures.
    pub vertices: Vec<Vertex>,
    /// Per vertex: edges to departures at other stations. No lists at all if nobody walks.
    walk_edges: Lists<Edge>,
    /// Per station, by time of day.
    pub hops: Lists<Hop>,
    /// Per station, by time of day.
    departures: Lists<(Time, VertexId)>,
    /// Per station: where chains of walks lead.
    walks_from: Links,
    /// Per station: from where chains of walks lead to it.
    walks_to: Links,
    /// The fastest hop or walk between neighbours.
    pub links: Links,
}

fn calls_of(timetable: &Timetable, hop: Hop) -> (&Call, &Call) {
    let calls = &timetable.calls[hop.trip as usize];
    (&calls[hop.call as usize], &calls[hop.call as usize + 1])
}

fn hops_by_station(timetable: &Timetable, rules: Rules) -> Lists<Hop> {
    let all = (0..).zip(timetable.calls.iter()).flat_map(|(trip, calls)| {
        (0..calls.len() as u32 - 1).map(move |call| Hop { trip, call, head: calls[call as usize + 1].station })
    });
    // A move between two platforms of one station matters only to someone who stays on board.
    let with_origin = all.filter_map(|hop| {
        let (from, to) = calls_of(timetable, hop);
        (rules != Rules::Paper || from.station != to.station).then_some((from.station.index(), hop))
    });
    let mut hops = Lists::grouped(timetable.stations.len(), with_origin);
    hops.sort_each_by_key(|&hop| calls_of(timetable, hop).0.departure.of_day());
    hops
}

fn chains_of_walks(timetable: &Timetable, direct: &Links) -> Result<Links> {
    let (trains, mut chains, mut edges) = (timetable.trains_per_station(), Links::default(), 0);
    for station in timetable.station_ids() {
        let reached = links::reach(direct, station);
        edges += reached.len() * trains[station.index()] as usize;
        if edges > MOST_WALK_EDGES {
            return Err(Error::Invalid(format!(
                "the walks in transfers.txt chain too far for feed rules: past the limit of {} walks after arrivals; use paper rules",
                grouped(MOST_WALK_EDGES)
            )));
        }
        chains.push(reached);
    }
    Ok(chains)
}

impl Graph {
    pub fn new(timetable: &Timetable, rules: Rules) -> Result<Self> {
        let direct_walks = rules.walks(timetable);
        let walks_from = chains_of_walks(timetable, &direct_walks)?;
        let mut graph = Self {
            vertices: Vec::new(),
            walk_edges: Lists::default(),
            hops: hops_by_station(timetable, rules),
            departures: Lists::default(),
            walks_to: links::reversed(&walks_from),
            walks_from,
            links: links::fastest(timetable, &direct_walks),
        };
        let arrival_of_hop = graph.add_vertices(timetable, rules);
        match rules {
            Rules::Paper => graph.chain(|_| true),
            Rules::Feed { .. } => {
                graph.chain(|vertex| !vertex.is_arrival);
                graph.add_staying_on_board(timetable, &arrival_of_hop);
                graph.add_changes(timetable, rules);
            }
        }
        Ok(graph)
    }

    /// Adds the vertices with their departures' travel edges, and returns each hop's arrival.
    fn add_vertices(&mut self, timetable: &Timetable, rules: Rules) -> Vec<VertexId> {
        let events = (0..).map(HopId).zip(self.hops.items()).flat_map(|(id, &hop)| {
            let (from, to) = calls_of(timetable, hop);
            let blank = Vertex {
                station: to.station,
                time: to.arrival.of_day(),
                stay: Edge::ABSENT,
                travel: Edge::ABSENT,
                hop: id,
                is_arrival: true,
                may_finish: rules.may_alight(to),
            };
            let travel = Edge { duration: to.arrival - from.departure, ..Edge::ABSENT };
            let departure = Vertex {
                station: from.station,
                time: from.departure.of_day(),
                travel,
                is_arrival: false,
                may_finish: false,
                ..blank
            };
            [Some(blank), rules.may_board(from).then_some(departure)].into_iter().flatten()
        });
        let mut by_station = Lists::grouped(self.hops.len(), events.map(|vertex| (vertex.station.index(), vertex)));
        by_station.sort_each_by_key(|vertex| (vertex.time, !vertex.is_arrival));
        self.vertices = by_station.into_items();

        let numbered = || (0..).map(VertexId).zip(&self.vertices);
        let departures = numbered().filter(|(_, vertex)| !vertex.is_arrival);
        self.departures =
            Lists::grouped(self.hops.len(), departures.map(|(id, vertex)| (vertex.station.index(), (vertex.time, id))));
        let mut arrival_of_hop = vec![Edge::ABSENT.head; self.hop_count()];
        numbered()
            .filter(|(_, vertex)| vertex.is_arrival)
            .for_each(|(id, vertex)| arrival_of_hop[vertex.hop.index()] = id);
        for vertex in self.vertices.iter_mut().filter(|vertex| !vertex.is_arrival) {
            vertex.travel.head = arrival_of_hop[vertex.hop.index()];
        }
        arrival_of_hop
    }

    /// Joins each station's chosen vertices into a ring of stay edges, one day long.
    fn chain(&mut self, chosen: impl Fn(&Vertex) -> bool) {
        let mut base = 0;
        for station in self.vertices.chunk_by_mut(|a, b| a.station == b.station) {
            let ring: Vec<usize> = (0..station.len()).filter(|&i| chosen(&station[i])).collect();
            for (&tail, &head) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let later = station[head].time + Seconds(if head <= tail { DAY } else { 0 });
                station[tail].stay =
                    Edge { head: VertexId((base + head) as u32), duration: later - station[tail].time };
            }
            base += station.len();
        }
    }

    fn add_staying_on_board(&mut self, timetable: &Timetable, arrival_of_hop: &[VertexId]) {
        let place = |hop: Hop| timetable.calls.range(hop.trip as usize).start + hop.call as usize;
        let mut hop_from_call = vec![None; timetable.calls.items().len()];
        (0..).zip(self.hops.items()).for_each(|(id, &hop)| hop_from_call[place(hop)] = Some(HopId(id)));
        for (&hop, arrival) in self.hops.items().iter().zip(arrival_of_hop) {
            if let Some(next) = hop_from_call[place(hop) + 1] {
                let (here, there) = calls_of(timetable, self.hops.items()[next.index()]);
                let vertex = &mut self.vertices[arrival.index()];
                vertex.travel = Edge { head: arrival_of_hop[next.index()], duration: there.arrival - here.arrival };
                vertex.hop = next;
            }
        }
    }

    fn add_changes(&mut self, timetable: &Timetable, rules: Rules) {
        let mut walk_edges = Lists::default();
        for id in 0..self.vertices.len() {
            let Vertex { station, time, may_finish, .. } = self.vertices[id];
            if may_finish {
                let change = self.first_departure(station, time, rules.change_time(timetable, station));
                self.vertices[id].stay = change.unwrap_or(Edge::ABSENT);
            }
            if !timetable.walks.is_empty() {
                let walks = self.walks_from[station.index()].iter().filter(|_| may_finish);
                walk_edges.push(walks.filter_map(|&(to, walk)| self.first_departure(to, time, walk)));
            }
        }
        self.walk_edges = walk_edges;
    }

    /// The way from `now` to the first departure that one can catch after `delay`.
    fn first_departure(&self, station: StationId, now: Time, delay: Seconds) -> Option<Edge> {
        let (departures, ready) = (&self.departures[station.index()], now.of_day() + delay);
        let next = departures.partition_point(|&(time, _)| time < ready.of_day());
        let &(time, head) = departures.get(next).or(departures.first())?;
        Some(Edge { head, duration: Seconds(delay.0.saturating_add(ready.wait_for(time).0)) })
    }

    /// The ways into the graph for someone who is at a station at some time.
    pub fn entries(&self, station: StationId, now: Time) -> impl Iterator<Item = Edge> {
        let places = std::iter::once((station, Seconds(0))).chain(self.walks_from[station.index()].iter().copied());
        places.filter_map(move |(place, walk)| self.first_departure(place, now, walk))
    }

    /// The stations from which no train is needed to reach this one, with the time on foot.
    pub fn exits(&self, station: StationId) -> impl Iterator<Item = (StationId, Seconds)> {
        let others = self.walks_to[station.index()].iter().copied().filter(move |&(from, _)| from != station);
        std::iter::once((station, Seconds(0))).chain(others)
    }

    #[inline]
    pub fn walk_edges(&self, vertex: VertexId) -> &[Edge] {
        if self.walk_edges.is_empty() { &[] } else { &self.walk_edges[vertex.index()] }
    }

    /// Where a hop leads.
    pub fn head(&self, hop: HopId) -> StationId {
        self.hops.items()[hop.index()].head
    }

    pub fn station_count(&self) -> usize {
        self.hops.len()
    }

    pub fn hop_count(&self) -> usize {
        self.hops.items().len()
    }
}
