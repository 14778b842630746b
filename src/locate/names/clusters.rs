//! Which first matches to trust.
//!
//! Among thousands of street names, a few always agree by chance. So matches count only in clusters
//! whose evidence, with each place counted once and the failures around them counted too, is far
//! beyond what chance gives in a network of that size.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use petgraph::unionfind::UnionFind;

use super::{
    candidate::Candidate,
    seeds::{Beliefs, Prior},
};
use crate::{
    geometry::Km,
    layout::Component,
    numbers::{mean, median},
    places::{PlaceId, Places},
};

/// A station takes part if it believes this much in one spot.
const SURE: f64 = 0.8;
/// Two matches are linked if they agree this many times better than chance.
const LINKED: f64 = 3.0;
/// The evidence that a cluster needs, in nats, beyond one for each chance that the names had.
const NEEDED: f64 = 6.0;
/// And this much more if none of it is in the agency's country.
const ABROAD: f64 = 4.0;
/// Lying within reach of trusted stations is evidence itself.
const NEEDED_AMONG_OTHERS: f64 = -3.0;
/// A cluster wins over its double with this many times the people around it.
const MORE_POPULOUS: f64 = 2.0;

pub type Seeds = BTreeMap<usize, Candidate>;

struct Cluster {
    seeds: Seeds,
    /// The logarithm of the odds against chance.
    evidence: f64,
    /// It agrees with a known station.
    is_anchored: bool,
}

/// A station's likeliest candidate, if it is sure.
fn choice(beliefs: &Beliefs<'_>, station: usize) -> Option<usize> {
    let (candidates, belief) = (beliefs.priors[station].candidates(), beliefs.of(station, None));
    let best = (0..candidates.len()).max_by(|&a, &b| belief[a].total_cmp(&belief[b]))?;
    let there: f64 =
        candidates.iter().zip(&belief).filter(|(it, _)| it.is_beside(&candidates[best])).map(|(_, share)| share).sum();
    (there >= SURE).then_some(best)
}

/// The strongest first.
fn clusters(beliefs: &Beliefs<'_>, component_of: &[usize]) -> Vec<Cluster> {
    let Beliefs { priors, neighbours, speed, .. } = beliefs;
    let choices: Vec<Option<usize>> = (0..priors.len()).map(|station| choice(beliefs, station)).collect();
    let chosen = |station: usize| Some(priors[station].candidates()[choices[station]?]);

    // Kruskal's algorithm over the places. A component's known stations are one node.
    let (mut sets, mut firsts, mut links) = (UnionFind::new(priors.len()), BTreeMap::new(), Vec::new());
    for (station, prior) in priors.iter().enumerate() {
        let place: Option<PlaceId> = chosen(station).map(|candidate| candidate.place);
        if place.is_some() || matches!(prior, Prior::At(_)) {
            sets.union(*firsts.entry((component_of[station], place)).or_insert(station), station);
        }
        for neighbour in &neighbours[station] {
            let other =
                if matches!(priors[neighbour.station], Prior::At(_)) { Some(0) } else { choices[neighbour.station] };
            let agreement = choices[station].zip(other).map(|(own, other)| neighbour.agreement(own, other, *speed));
            links.extend(agreement.filter(|&ratio| ratio > LINKED).map(|ratio| (ratio, [station, neighbour.station])));
        }
    }
    links.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    links.retain(|&(_, [a, b])| sets.union(a, b));

    let mut all: BTreeMap<usize, Cluster> = BTreeMap::new();
    for (ratio, [station, _]) in links {
        let new = || Cluster { seeds: Seeds::new(), evidence: 0.0, is_anchored: false };
        all.entry(sets.find(station)).or_insert_with(new).evidence += (ratio / LINKED).ln();
    }
    for (station, prior) in priors.iter().enumerate() {
        if let Some(cluster) = all.get_mut(&sets.find(station)) {
            cluster.seeds.extend(chosen(station).map(|candidate| (station, candidate)));
            cluster.is_anchored |= matches!(prior, Prior::At(_));
        }
    }
    let mut all: Vec<Cluster> = all.into_values().collect();
    for cluster in &mut all {
        cluster.evidence += evidence_of_names(&cluster.seeds, beliefs, &choices);
    }
    all.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    all
}

/// What the matches are worth by themselves, given how many names around them matched nothing.
fn evidence_of_names(seeds: &Seeds, beliefs: &Beliefs<'_>, choices: &[Option<usize>]) -> f64 {
    let weights: BTreeMap<PlaceId, f64> = seeds.values().map(|seed| (seed.place, seed.weight())).collect();
    let around =
        seeds.keys().flat_map(|&station| &beliefs.neighbours[station]).filter(|it| choices[it.station].is_none());
    let failed: BTreeSet<u32> = around.filter_map(|neighbour| beliefs.priors[neighbour.station].label()).collect();
    let (hits, misses) = (weights.len() as f64, failed.len() as f64);
    let share = hits / (hits + misses);
    let for_misses = if misses > 0.0 { misses * (1.0 - share).ln() } else { 0.0 };
    weights.values().map(|weight| (weight * share).ln()).sum::<f64>() + for_misses
}

/// Judges the first matches of a network.
pub struct Seeding<'a> {
    /// All stations, and its median edge.
    pub graph: &'a Component,
    pub hop: f64,
    pub component_of: &'a [usize],
    pub places: &'a Places,
    /// The country of the agency's time zone.
    pub home: Option<&'static str>,
}

impl Seeding<'_> {
    /// Whether the ways from the cluster to the nearest trusted stations allow their distances.
    fn is_in_reach(&self, cluster: &Cluster, trusted: &BTreeMap<usize, DVec3>, speed: f64) -> bool {
        let mut source: Vec<usize> = (0..self.graph.len()).collect();
        let ways =
            self.graph.spread_from(trusted.keys().map(|&station| station as u32), |to, from| source[to] = source[from]);
        let excess = |(&station, seed): (&usize, &Candidate)| {
            let distance = trusted.get(&source[station])?.distance(seed.in_space);
            Some(distance / (f64::from(ways[station]) * speed + 3.0 * seed.spread + self.hop))
        };
        median(cluster.seeds.iter().filter_map(excess)).is_none_or(|excess| excess < 2.0)
    }

    fn trusted(&self, priors: &[Prior]) -> Vec<Cluster> {
        let beliefs = Beliefs::new(priors, self.graph, self.hop);
        let known =
            |(station, prior): (usize, &Prior)| if let Prior::At(at) = prior { Some((station, *at)) } else { None };
        let mut trusted: BTreeMap<usize, DVec3> = priors.iter().enumerate().filter_map(known).collect();
        let mut labels: BTreeMap<usize, BTreeSet<u32>> = BTreeMap::new();
        for (prior, &component) in priors.iter().zip(self.component_of) {
            labels.entry(component).or_default().extend(prior.label());
        }
        let mut all = clusters(&beliefs, self.component_of);
        all.retain(|cluster| {
            let Some((&station, seed)) = cluster.seeds.first_key_value().filter(|_| cluster.evidence > 0.0) else {
                return false;
            };
            // An island of the network is likely to lie among the rest.
            let is_among = trusted.values().any(|at| at.distance(seed.in_space) < 10.0 * self.hop);
            let chances = (labels[&self.component_of[station]].len() as f64).ln();
            let is_joined = trusted.keys().any(|&other| self.component_of[other] == self.component_of[station]);
            let is_abroad = |seed: &Candidate| {
                self.home.zip(self.places[seed.place].country).is_some_and(|(home, country)| home != country)
            };
            let needed = match (is_among || is_joined, cluster.seeds.values().all(is_abroad)) {
                (true, _) => NEEDED_AMONG_OTHERS,
                (false, false) => NEEDED,
                (false, true) => NEEDED + ABROAD,
            } + chances;
            let is_trusted = cluster.evidence > needed && self.is_in_reach(cluster, &trusted, beliefs.speed);
            if is_trusted {
                trusted.extend(cluster.seeds.iter().map(|(&station, seed)| (station, seed.in_space)));
            }
            is_trusted
        });
        all
    }

    /// The people who live around the seeds, as a geometric mean.
    fn populace(&self, seeds: &Seeds) -> f64 {
        let around = |seed: &Candidate| {
            let here = self.places[seed.place].lat_lon;
            let pull = |town: PlaceId| {
                f64::from(self.places[town].population()) / (9.0 + self.places[town].lat_lon.distance(here).0.powi(2))
            };
            self.places.near(here, Km(100.0), 30).map(pull).sum::<f64>().ln_1p()
        };
        mean(seeds.values().step_by(seeds.len() / 200 + 1).map(around)).unwrap_or(0.0).exp()
    }

    /// Where the same stations fit as well, if a list of places holds a whole town's names twice.
    fn double(&self, cluster: &Cluster, priors: &[Prior]) -> Option<Seeds> {
        let is_far = |it: &Candidate, seed: &Candidate| it.in_space.distance(seed.in_space) > 10.0 * self.hop;
        let is_ambiguous = |&(&station, seed): &(&usize, &Candidate)| {
            priors[station].candidates().iter().any(|it| it.key == seed.key && is_far(it, seed))
        };
        if cluster.is_anchored || 2 * cluster.seeds.iter().filter(is_ambiguous).count() < cluster.seeds.len() {
            return None;
        }
        let elsewhere = |(station, prior): (usize, &Prior)| {
            let others =
                prior.candidates().iter().filter(|it| cluster.seeds.get(&station).is_some_and(|seed| is_far(it, seed)));
            Prior::OneOf(others.copied().collect())
        };
        let others: Vec<Prior> = priors.iter().enumerate().map(elsewhere).collect();
        let rival = clusters(&Beliefs::new(&others, self.graph, self.hop), self.component_of).into_iter().next();
        rival.filter(|rival| rival.evidence > 0.6 * cluster.evidence).map(|rival| rival.seeds)
    }

    /// Travel times cannot choose between a cluster and its double. But stops are where people are.
    /// So each such pair pulls towards its more populous side, and only a clear common pull decides.
    pub fn seeds(&self, priors: &[Prior]) -> Seeds {
        let (mut seeds, mut pairs) = (Seeds::new(), Vec::new());
        for cluster in self.trusted(priors) {
            match self.double(&cluster, priors) {
                Some(double) => pairs.push([cluster.seeds, double]),
                None => seeds.extend(cluster.seeds),
            }
        }
        let towards_first = |[first, second]: &[Seeds; 2]| {
            let offsets =
                second.iter().filter_map(|(station, seed)| Some(first.get(station)?.in_space - seed.in_space));
            offsets.sum::<DVec3>().normalize_or_zero()
        };
        let stations: usize = pairs.iter().map(|[first, _]| first.len()).sum();
        let pull_of = |pair: &[Seeds; 2]| {
            towards_first(pair) * (self.populace(&pair[0]) / self.populace(&pair[1])).ln() * pair[0].len() as f64
        };
        let pull = pairs.iter().map(pull_of).sum::<DVec3>() / stations as f64;
        if stations <= seeds.len() {
            // The others are enough, and the lines will choose for these.
            return seeds;
        } else if pull.length() < MORE_POPULOUS.ln() {
            return Seeds::new();
        }
        let winner = |pair: [Seeds; 2]| {
            let side = usize::from(towards_first(&pair).dot(pull) < 0.0);
            pair.into_iter().nth(side)
        };
        pairs.into_iter().filter_map(winner).flatten().collect()
    }
}
