//! Judges each station's candidates by where all other stations put it, with expectation
//! maximisation for how much names are worth in this feed.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::candidate::{Candidate, Grade};
use crate::{
    geometry::{Point, Projection},
    locate::model::lines::Fix,
    places::{PlaceId, Places},
};

/// Of Student's t: for judging a candidate, and for weighing a match.
const FREEDOM: f64 = 6.0;
const FREEDOM_OF_MATCHES: f64 = 4.0;
/// The odds of being called after a town some way off, and that way in its spreads.
const LEADING_THERE: f64 = 0.1;
const WAY_THERE: f64 = 8.0;
/// How far two stations of one town share their errors, from 0 to 1.
const SHARED: f64 = 0.8;

/// Student's t in the plane, per km², at `distance` from its centre.
fn heavy_tailed(distance: f64, spread: f64, freedom: f64) -> f64 {
    (1.0 + (distance / spread).powi(2) / freedom).powf(-1.0 - freedom / 2.0) / (TAU * spread * spread)
}

/// A station's match.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub candidate: Candidate,
    /// Where the match puts the station.
    pub fix: Fix,
    /// That the station is there, or at a candidate beside it.
    pub probability: f64,
    /// How many spreads it lies from where the others put the station.
    pub surprise: f64,
}

/// How often names of some kind have matched, among the stations whose place was clear enough to tell.
#[derive(Clone, Copy, Default)]
struct Record {
    matched: f64,
    tried: f64,
}

#[derive(Default)]
pub struct Experience {
    by_grade: [Record; 3],
    by_key: FxHashMap<u32, Record>,
}

impl Experience {
    pub fn note(&mut self, candidates: &[Candidate], choice: Option<&Choice>) {
        let mut keys: Vec<u32> = candidates.iter().map(|candidate| candidate.key).collect();
        keys.sort_unstable();
        keys.dedup();
        for key in keys {
            let record = self.by_key.entry(key).or_default();
            let is_there =
                |choice: &Choice| candidates.iter().any(|it| it.key == key && it.is_beside(&choice.candidate));
            record.tried += 1.0;
            record.matched += f64::from(choice.is_some_and(is_there));
        }
        for grade in
            [Grade::Whole, Grade::Part].into_iter().filter(|&grade| candidates.iter().any(|it| it.grade == grade))
        {
            self.by_grade[grade as usize].tried += 1.0;
            self.by_grade[grade as usize].matched += f64::from(choice.is_some());
        }
    }

    /// A word such as "Station" is also some village's name, but matches hardly anywhere.
    fn credit(&self, candidate: &Candidate) -> f64 {
        let share = |record: Record, benefit: f64| (record.matched + benefit) / (record.tried + benefit);
        let grade = if candidate.grade == Grade::Loose { Grade::Part } else { candidate.grade };
        let of_key = self.by_key.get(&candidate.key).map_or(1.0, |&record| share(record, 2.0));
        share(self.by_grade[grade as usize], 5.0) * of_key * of_key
    }
}

pub struct Judge<'a> {
    pub places: &'a Places,
    pub projection: Projection,
    pub experience: Experience,
}

impl Judge<'_> {
    pub fn point(&self, candidate: &Candidate) -> Point {
        self.projection.map_from_globe(self.places[candidate.place].lat_lon)
    }

    /// Per candidate. The rest is for "none": a chance namesake, or a station that is called after
    /// a town some way off, to which its street leads.
    pub fn probabilities(&self, candidates: &[Candidate], expected: Fix) -> Vec<f64> {
        let mut total = 1.0;
        let mut odds_of = |candidate: &Candidate| {
            let (distance, spread) =
                (self.point(candidate).distance(expected.point), expected.spread.hypot(candidate.spread));
            let credit = self.experience.credit(candidate);
            let there = credit * candidate.odds(heavy_tailed(distance, spread, FREEDOM));
            let leading_there = LEADING_THERE
                * credit.sqrt()
                * candidate.odds(heavy_tailed(distance, spread.hypot(WAY_THERE * candidate.spread), FREEDOM));
            total += there + leading_there;
            there
        };
        let odds: Vec<f64> = candidates.iter().map(&mut odds_of).collect();
        odds.into_iter().map(|odds| odds / total).collect()
    }

    /// The likeliest spot, however unlikely.
    pub fn choose(&self, candidates: &[Candidate], expected: Fix) -> Option<Choice> {
        let probabilities = self.probabilities(candidates, expected);
        let (&candidate, _) = candidates.iter().zip(&probabilities).max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        let beside = || candidates.iter().zip(&probabilities).filter(|(other, _)| other.is_beside(&candidate));
        let weight =
            |(other, probability): (&Candidate, &f64)| (probability + f64::MIN_POSITIVE) / other.spread.powi(2);
        let total: f64 = beside().map(weight).sum();
        let point = beside().map(|it| self.point(it.0) * (weight(it) / total)).sum::<Point>();
        let variance = beside()
            .map(|it| weight(it) / total * (it.0.spread.powi(2) + self.point(it.0).distance_squared(point) / 2.0));
        let fix = Fix { point, spread: variance.sum::<f64>().sqrt() };
        let surprise = point.distance(expected.point) / expected.spread.hypot(fix.spread);
        Some(Choice { candidate, fix, probability: beside().map(|(_, probability)| probability).sum(), surprise })
    }
}

/// What each match adds to the model of the lines. A surprising one counts less, as Student's t
/// asks. Stations that share a town lie all over it, and share the error of its centre.
pub fn weighed(choices: &[Option<Choice>]) -> Vec<Option<Fix>> {
    let mut sharers: FxHashMap<PlaceId, f64> = FxHashMap::default();
    choices.iter().flatten().for_each(|choice| *sharers.entry(choice.candidate.place).or_default() += 1.0);
    let weigh = |choice: Choice| {
        let freedom = FREEDOM_OF_MATCHES;
        let doubt = (freedom + choice.surprise.powi(2)) / (freedom + 2.0) / choice.probability;
        let shared = 1.0 + SHARED * (sharers[&choice.candidate.place] - 1.0);
        Fix { spread: choice.fix.spread * (doubt * shared).sqrt(), ..choice.fix }
    };
    choices.iter().map(|choice| choice.map(weigh)).collect()
}
