//! The first matches, found anywhere on Earth by loopy belief propagation.
//!
//! Each station hears from the nearest ones that have other names. Two candidates support each
//! other if their distance fits the way between the stations, and the more so the less chance would
//! give that. "None of them" is always a candidate.

use std::{f64::consts::TAU, ops::ControlFlow};

use glam::DVec3;
use rayon::prelude::*;

use super::candidate::Candidate;
use crate::layout::{Component, Explorer};

const NEIGHBOURS: usize = 10;
/// The search for them gives up after this many stations.
const FURTHEST: usize = 1500;
const ROUNDS: usize = 6;
/// What a neighbour that is sure of another region leaves of a candidate's odds.
const DISSENT: f64 = 0.1;
/// The neighbours' errors are not independent, so each counts as this share of one.
const TEMPERING: f64 = 0.5;
/// The vehicles may be up to this many times as fast or as slow as their kind usually is.
const SPEED_RANGE: f64 = 2.5;
const SPEED_STEPS: i32 = 6;
/// Standard deviations of the logarithm of distance over way.
const TOO_LONG: f64 = 0.3;
const TOO_SHORT: f64 = 0.5;

/// What is known of a station before any neighbour is heard.
#[derive(Clone)]
pub enum Prior {
    At(DVec3),
    OneOf(Vec<Candidate>),
}

impl Prior {
    pub fn candidates(&self) -> &[Candidate] {
        if let Self::OneOf(candidates) = self { candidates } else { &[] }
    }

    /// Stations with one label tell each other nothing new.
    pub fn label(&self) -> Option<u32> {
        self.candidates().first().map(|candidate| candidate.key)
    }
}

/// The density per km² of one place around another, if their stations are a way apart. `slack`
/// is how far both may lie from their stations. Lines wind, so a distance is more easily too short
/// than too long.
pub fn density(distance: f64, way: f64, slack: f64) -> f64 {
    let (above, below) = (TOO_LONG, TOO_SHORT);
    let excess = ((distance + slack) / (way + slack)).ln();
    let z = excess / if excess > 0.0 { above } else { below };
    (-z * z / 2.0).exp() / (TAU.sqrt() * f64::midpoint(above, below) * TAU * (distance + slack).powi(2))
}

/// A candidate of a station and one of its neighbour that are not far apart.
struct Pairing {
    own: usize,
    other: usize,
    distance: f64,
    slack: f64,
    area: f64,
}

pub struct Neighbour {
    pub station: usize,
    way: f64,
    pairings: Vec<Pairing>,
}

impl Neighbour {
    fn new(own: &[Candidate], station: usize, prior: &Prior, way: f64, hop: f64) -> Self {
        let mut pairings = Vec::new();
        for (index, candidate) in own.iter().enumerate() {
            let mut pair = |other, in_space: DVec3, spread: f64, area: f64| {
                let (distance, slack) =
                    (candidate.in_space.distance(in_space), 1.5 * candidate.spread.hypot(spread) + 0.3 * hop);
                if distance <= 2.0 * SPEED_RANGE * way + 2.0 * slack {
                    pairings.push(Pairing { own: index, other, distance, slack, area: area.min(candidate.area) });
                }
            };
            match prior {
                Prior::At(in_space) => pair(0, *in_space, 0.0, f64::INFINITY),
                Prior::OneOf(others) => {
                    for (other, it) in others
                        .iter()
                        .enumerate()
                        .filter(|(_, it)| it.key != candidate.key && it.place != candidate.place)
                    {
                        pair(other, it.in_space, it.spread, it.area);
                    }
                }
            }
        }
        Self { station, way, pairings }
    }

    fn ratio(&self, pairing: &Pairing, speed: f64) -> f64 {
        pairing.area * density(pairing.distance, self.way * speed, pairing.slack)
    }

    /// How much likelier than chance it is that these two candidates are as far apart as they are.
    pub fn agreement(&self, own: usize, other: usize, speed: f64) -> f64 {
        let pairing = self.pairings.iter().find(|pairing| (pairing.own, pairing.other) == (own, other));
        pairing.map_or(0.0, |pairing| self.ratio(pairing, speed))
    }
}

fn neighbours_of(
    station: usize,
    priors: &[Prior],
    graph: &Component,
    hop: f64,
    explorer: &mut Explorer,
) -> Vec<Neighbour> {
    let (own, mut found) = (priors[station].candidates(), Vec::new());
    if own.is_empty() {
        return found;
    }
    let (mut labels, mut visited) = (vec![own[0].key], 0);
    explorer.explore(
        station,
        |station| &graph.neighbours[station],
        |other, way| {
            let label = priors[other].label();
            if matches!(priors[other], Prior::At(_)) || label.is_some_and(|label| !labels.contains(&label)) {
                labels.extend(label);
                found.push(Neighbour::new(own, other, &priors[other], way, hop));
            }
            visited += 1;
            if found.len() < NEIGHBOURS && visited < FURTHEST {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    );
    found
}

pub struct Beliefs<'a> {
    pub priors: &'a [Prior],
    pub neighbours: Vec<Vec<Neighbour>>,
    /// The factor on all ways that fits the candidates best.
    pub speed: f64,
    /// Per station, neighbour and candidate: the logarithm of the message.
    messages: Vec<Vec<Vec<f64>>>,
}

impl<'a> Beliefs<'a> {
    /// `graph` holds all stations, and `hop` is its median edge.
    pub fn new(priors: &'a [Prior], graph: &Component, hop: f64) -> Self {
        let stations = (0..priors.len()).into_par_iter();
        let neighbours = stations
            .map_init(
                || Explorer::new(priors.len()),
                |explorer, station| neighbours_of(station, priors, graph, hop, explorer),
            )
            .collect();
        let mut beliefs = Self { priors, neighbours, speed: 1.0, messages: vec![Vec::new(); priors.len()] };
        beliefs.speed = beliefs.likeliest_speed();
        for _ in 0..ROUNDS {
            beliefs.messages = (0..priors.len()).into_par_iter().map(|station| beliefs.listen(station)).collect();
        }
        beliefs
    }

    fn likeliest_speed(&self) -> f64 {
        let likelihood = |speed: f64| {
            let of_pair = |station: usize, neighbour: &Neighbour| {
                let weight = |station: usize, index: usize| {
                    self.priors[station].candidates().get(index).map_or(1.0, |it| it.weight().min(1.0))
                };
                let each = neighbour.pairings.iter().map(|pairing| {
                    weight(station, pairing.own)
                        * weight(neighbour.station, pairing.other)
                        * neighbour.ratio(pairing, speed)
                });
                each.sum::<f64>().ln_1p()
            };
            let sample = self
                .neighbours
                .iter()
                .enumerate()
                .filter(|(_, own)| !own.is_empty())
                .step_by(self.priors.len() / 2000 + 1);
            sample.flat_map(|(station, own)| own.iter().map(move |neighbour| of_pair(station, neighbour))).sum::<f64>()
                - speed.ln().powi(2)
        };
        let speeds = (-SPEED_STEPS..=SPEED_STEPS)
            .into_par_iter()
            .map(|step| SPEED_RANGE.powf(f64::from(step) / f64::from(SPEED_STEPS)));
        let scored: Vec<(f64, f64)> = speeds.map(|speed| (likelihood(speed), speed)).collect();
        scored.into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(1.0, |(_, speed)| speed)
    }

    /// Per candidate: its probability, without what a station heard from those with one label.
    pub fn of(&self, station: usize, deaf_to: Option<u32>) -> Vec<f64> {
        let Prior::OneOf(candidates) = &self.priors[station] else { return vec![1.0] };
        let mut logs = vec![0.0; candidates.len()];
        for (neighbour, message) in self.neighbours[station].iter().zip(&self.messages[station]) {
            if deaf_to.is_none() || self.priors[neighbour.station].label() != deaf_to {
                logs.iter_mut().zip(message).for_each(|(sum, log)| *sum += log);
            }
        }
        let odds: Vec<f64> =
            logs.into_iter().zip(candidates).map(|(log, it)| it.weight() * (TEMPERING * log).exp()).collect();
        let total = 1.0 + odds.iter().sum::<f64>();
        odds.into_iter().map(|odds| odds / total).collect()
    }

    fn listen(&self, station: usize) -> Vec<Vec<f64>> {
        let hear = |neighbour: &Neighbour| {
            let belief = self.of(neighbour.station, self.priors[station].label());
            let dissent = 1.0 - (1.0 - DISSENT) * belief.iter().sum::<f64>();
            let mut message = vec![dissent; self.priors[station].candidates().len()];
            for pairing in &neighbour.pairings {
                message[pairing.own] += belief[pairing.other] * neighbour.ratio(pairing, self.speed);
            }
            let silence = dissent.ln();
            message.into_iter().map(|value| if value > dissent { value.ln() } else { silence }).collect()
        };
        self.neighbours[station].iter().map(hear).collect()
    }
}
