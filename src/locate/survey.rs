//! Matches and positions, improved in turn.

use std::{f64::consts::PI, ops::ControlFlow};

use rayon::prelude::*;

use super::{
    estimate::Given,
    model::{
        calibration::{Trial, roughness},
        field::Field,
        lines::{Fix, Posterior, usual_speed},
        shapes::OnShapes,
    },
    names::{
        candidate::{Candidate, Grade},
        clusters::Seeds,
        matching::{Choice, Experience, Judge, weighed},
        proposals::Proposals,
    },
};
use crate::{
    error::Result,
    geometry::{Km, Point, Projection, Speed},
    layout::Explorer,
    progress::Progress,
    timetable::StationId,
};

/// Rounds in which all matches are judged again. Each reaches a little further from the first ones.
pub const ROUNDS: usize = 8;
/// Those before which loose matches are looked for.
const LOOSE_ROUNDS: [usize; 2] = [2, 5];
/// The spread of a known station, as a share of the median edge.
const KNOWN: f64 = 1e-3;
/// Within this many median edges, a station's place is clear enough to judge names by.
const CLEAR: f64 = 10.0;
/// A place of a station's whole name is taken to be its own if chance puts one as near this rarely.
const NO_CHANCE: f64 = 0.02;

/// A match is held against so many fixes, which are looked for among so many stations.
const ANCHORS: usize = 6;
const FURTHEST: usize = 100;
/// The probability that makes a match, and the one that keeps it.
const TO_TAKE: f64 = 0.5;
const TO_KEEP: f64 = 0.3;
/// No distance is more than this many times its way, unless that is still below the speed of the
/// open road. A bus that crawls through town goes four times as fast outside it.
const FASTEST: f64 = 2.0;
const OPEN_ROAD: Speed = Speed { km_per_second: 100.0 / 3600.0 };
/// A match is idle where the neighbours are surer than this share of its spread.
const IDLE: f64 = 0.5;
/// The spread that each km from the nearest fix adds: between fixes, and beyond the last.
const DRIFT: f64 = 0.12;
const DRIFT_AT_AN_END: f64 = 0.5;

pub struct Survey<'a> {
    pub proposals: Option<&'a Proposals>,
    pub given: &'a Given,
    pub projection: Projection,
    pub field: Field,
    pub on_shapes: OnShapes,
    /// These three are per station.
    pub known: Vec<Option<Point>>,
    pub candidates: Vec<Vec<Candidate>>,
    pub choices: Vec<Option<Choice>>,
}

impl Survey<'_> {
    pub fn fix_at(&self, candidate: &Candidate) -> Option<Fix> {
        Some(Fix {
            point: self.projection.map_from_globe(self.proposals?.places[candidate.place].lat_lon),
            spread: candidate.spread,
        })
    }

    /// What a station's name says, by the user's choice or ours.
    pub fn named(&self, station: usize) -> Option<Fix> {
        let chosen = self
            .given
            .chosen(station)
            .map(|place| Fix { point: self.projection.map_from_globe(place.lat_lon), spread: place.spread.0 });
        chosen.or(self.choices[station].map(|choice| choice.fix))
    }

    fn fixes(&self) -> Vec<Option<Fix>> {
        let fix = |(station, matched): (usize, Option<Fix>)| {
            let known = self.known[station].map(|point| Fix { point, spread: KNOWN * self.field.network.scale });
            known.or([matched.or_else(|| self.named(station)), self.on_shapes.fix(station)]
                .into_iter()
                .flatten()
                .reduce(Fix::and))
        };
        weighed(&self.choices).into_iter().enumerate().map(fix).collect()
    }

    /// Where all but its name put a station.
    pub fn expected(&self, posterior: &Posterior, station: usize) -> Fix {
        self.on_shapes.fix(station).into_iter().fold(posterior.without_own(station), Fix::and)
    }

    /// A station's match, or one that was turned down although chance hardly explains it. Accepted
    /// matches alone would flatter the model.
    pub fn presumed(&self, station: usize, expected: Fix) -> Option<Fix> {
        let with_chance = |candidate: &Candidate| {
            let fix = self.fix_at(candidate).filter(|_| candidate.grade == Grade::Whole)?;
            Some((PI * fix.point.distance_squared(expected.point) / candidate.odds(1.0), fix))
                .filter(|&(chance, _)| chance < NO_CHANCE)
        };
        let rejected =
            || self.candidates[station].iter().filter_map(with_chance).min_by(|(a, _), (b, _)| a.total_cmp(b));
        self.named(station).or_else(|| Some(rejected()?.1))
    }

    fn trials(&self, posterior: &Posterior) -> Vec<Trial> {
        let trial = |station: usize| {
            let expected = self.expected(posterior, station).unless_blank()?;
            let known = self.known[station]
                .map(|point| Trial { fix: Fix { point, spread: 0.0 }, expected: posterior.without_own(station) });
            known.or_else(|| Some(Trial { fix: self.presumed(station, expected)?, expected }))
        };
        (0..self.known.len()).into_par_iter().filter_map(trial).collect()
    }

    pub fn judge(&self, posterior: &Posterior) -> Option<Judge<'_>> {
        let mut experience = Experience::default();
        for (station, candidates) in self.candidates.iter().enumerate() {
            if self.expected(posterior, station).spread < CLEAR * self.field.network.scale {
                experience.note(candidates, self.choices[station].as_ref());
            }
        }
        Some(Judge { places: &self.proposals?.places, projection: self.projection, experience })
    }

    fn add_loose_candidates(&mut self, posterior: &Posterior, proposals: &Proposals) {
        let nearby = |station: usize| {
            let expected = self.expected(posterior, station);
            let is_settled = self.known[station].is_some()
                || self.given.verdicts.contains_key(&StationId::at(station))
                || self.choices[station].is_some_and(|choice| choice.candidate.grade != Grade::Part);
            if is_settled || expected.spread > CLEAR * self.field.network.scale {
                return Vec::new();
            }
            proposals.nearby(station, self.projection.globe_from_map(expected.point), Km(4.0 * expected.spread + 3.0))
        };
        let found: Vec<Vec<Candidate>> = (0..self.known.len()).into_par_iter().map(nearby).collect();
        for ((own, found), choice) in self.candidates.iter_mut().zip(found).zip(&self.choices) {
            let explained = choice.map_or(0.0, |choice| choice.candidate.cover);
            for new in found {
                match own.iter_mut().find(|old| old.place == new.place) {
                    // `Rožnov p.Radh.` says more than `Rožnov`.
                    Some(old) => old.spread = old.spread.min(new.spread),
                    None if new.cover > explained + 0.1 => own.push(new),
                    None => {}
                }
            }
        }
    }

    /// The nearest fixes at other places than the station's own, each with the way to it.
    fn anchors(&self, station: usize, posterior: &Posterior, explorer: &mut Explorer) -> Vec<(f64, Fix)> {
        let place = |station: usize| self.choices[station].map(|choice| choice.candidate.place);
        let (mut places, mut anchors, mut visited) = (Vec::from_iter(place(station)), Vec::new(), 0);
        explorer.explore(
            station,
            |station| &self.field.graph.neighbours[station],
            |other, way| {
                if other != station && place(other).is_none_or(|place| !places.contains(&place)) {
                    places.extend(place(other));
                    anchors.extend(self.named(other).or(posterior.fixes[other]).map(|fix| (way, fix)));
                }
                visited += 1;
                if anchors.len() < ANCHORS && visited < FURTHEST {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        );
        anchors
    }

    fn choose_anew(&mut self, posterior: &Posterior) {
        let Some(judge) = self.judge(posterior) else { return };
        let (hop, is_mostly_known) =
            (self.field.network.scale, 2 * self.known.iter().flatten().count() > self.known.len());
        let fastest = FASTEST.max(OPEN_ROAD.km_per_second / usual_speed(&self.field.network).km_per_second);
        let is_dead_end = self.field.lines.dead_ends(&posterior.fixes, &self.field.reach(&posterior.fixes));
        let choose = |explorer: &mut Explorer, station: usize| {
            let expected =
                self.expected(posterior, station).unless_blank().filter(|_| !self.candidates[station].is_empty())?;
            let anchors = self.anchors(station, posterior, explorer);
            let is_loose = self.field.lines.is_terminus(station) || is_dead_end[station];
            let drift = anchors.first().map_or(0.0, |&(way, _)| way * if is_loose { DRIFT_AT_AN_END } else { DRIFT });
            let choice =
                judge.choose(&self.candidates[station], Fix { spread: expected.spread.hypot(drift), ..expected })?;
            // Two wrong matches side by side vouch for each other, but are out of the others' reach.
            let is_out_of_reach = |&&(way, fix): &&(f64, Fix)| {
                fix.point.distance(choice.fix.point) > fastest * way + 4.0 * (fix.spread + choice.fix.spread) + hop
            };
            // Among known stations, a town says less than the neighbours do.
            let is_idle = is_mostly_known && expected.spread < IDLE * choice.fix.spread;
            if is_idle || anchors.iter().filter(is_out_of_reach).count() >= 2 {
                return None;
            }
            let needed = if self.choices[station].is_some() { TO_KEEP } else { TO_TAKE };
            (choice.probability >= needed).then_some(choice)
        };
        self.choices =
            (0..self.known.len()).into_par_iter().map_init(|| Explorer::new(self.known.len()), choose).collect();
    }

    pub fn settle(&mut self, seeds: &Seeds, progress: &Progress) -> Result<Posterior> {
        for (&station, &candidate) in seeds {
            self.choices[station] =
                self.fix_at(&candidate).map(|fix| Choice { candidate, fix, probability: 1.0, surprise: 2.0 });
        }
        let mut posterior = self.field.solve(&self.fixes());
        for round in 0..if self.proposals.is_some() { ROUNDS } else { 1 } {
            progress.advance(1)?;
            if let Some(proposals) = self.proposals.filter(|_| LOOSE_ROUNDS.contains(&round)) {
                self.add_loose_candidates(&posterior, proposals);
            }
            let measured = roughness(&self.trials(&posterior), self.field.roughness);
            // It decides which matches measure it next, so whole steps can swing to and fro for ever.
            self.field.roughness = if round == 0 { measured } else { (measured * self.field.roughness).sqrt() };
            self.choose_anew(&posterior);
            posterior = self.field.solve(&self.fixes());
        }
        Ok(posterior)
    }
}
