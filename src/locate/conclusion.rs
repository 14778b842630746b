//! From the settled model to estimates, with radii that are measured by cross-validation.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    estimate::{Estimate, Located, Match},
    model::{
        calibration::{Trial, radius_factor},
        lines::{Fix, Posterior},
    },
    names::candidate::{Candidate, Grade},
    survey::Survey,
};
use crate::{
    geometry::{Bounds, Km},
    places::Places,
    timetable::StationId,
};

/// Each trial hides one in so many of the fixes.
const FOLDS: usize = 6;
/// The candidates that are kept for people to choose from.
const SHOWN: usize = 6;
/// A radius holds every place that is this likely.
const RIVAL: f64 = 0.15;
/// In median edges: how far a line swerves from its smooth course to serve the place of a stop.
const SWERVE: f64 = 0.12;
/// No radius is smaller, in km.
const FINEST: f64 = 0.01;
/// In spreads. Trials compare with a town's centre, and so cannot see how far out its station lies.
const LEAST_FOR_NAMES: f64 = 3.0;
/// In spreads, where no known station can try the shapes.
const UNTRIED_SHAPES: f64 = 2.2;
/// In median edges.
const VAGUEST: f64 = 20.0;
/// In km, where there are fewer trials than this. So few say nothing about how far off a long reach may be.
const VAGUEST_UNTRIED: f64 = 30.0;
const ENOUGH_TRIALS: usize = 40;
/// The share of local names that must stand at their place.
const AGREEING: f64 = 0.6;

pub fn shown(places: &Places, candidates: &[Candidate], probabilities: &[f64]) -> Vec<(Match, f64)> {
    let mut ranked: Vec<(&Candidate, f64)> = candidates.iter().zip(probabilities.iter().copied()).collect();
    ranked.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    ranked
        .into_iter()
        .take(SHOWN)
        .map(|(it, probability)| (Match::new(&places[it.place], it.spread), probability))
        .collect()
}

/// The trials of known stations, and those of named ones. All stations of one town are hidden
/// together, or they would vouch for each other.
fn cross_validate(survey: &Survey<'_>, posterior: &Posterior) -> [Vec<Trial>; 2] {
    let mut groups = FxHashMap::default();
    let fold_of = |station: usize| {
        let first =
            survey.choices[station].map_or(station, |choice| *groups.entry(choice.candidate.place).or_insert(station));
        // Stations are often numbered along their line, and Knuth's hash breaks that up.
        ((first as u32).wrapping_mul(2_654_435_761) >> 16) as usize % FOLDS
    };
    let folds: Vec<usize> = (0..survey.known.len()).map(fold_of).collect();
    let run = |fold: usize| {
        let kept = |station: usize| {
            let by_shape = || survey.on_shapes.fix(station).filter(|_| survey.known[station].is_none());
            if folds[station] == fold { by_shape() } else { posterior.fixes[station] }
        };
        let rest = survey.field.solve(&(0..folds.len()).map(kept).collect::<Vec<_>>());
        let spreads = survey.field.spreads(&rest);
        let trial = |station: usize| {
            let expected = Fix { point: rest.all[station].point, spread: spreads[station] }.unless_blank()?;
            let known = survey.known[station].map(|point| Fix { point, spread: 0.0 });
            Some((known.is_some(), Trial { fix: known.or_else(|| survey.presumed(station, expected))?, expected }))
        };
        (0..folds.len()).filter(|&station| folds[station] == fold).filter_map(trial).collect::<Vec<_>>()
    };
    let all: Vec<(bool, Trial)> = (0..FOLDS).into_par_iter().flat_map_iter(run).collect();
    [true, false]
        .map(|wanted| all.iter().filter(|(is_known, _)| *is_known == wanted).map(|&(_, trial)| trial).collect())
}

/// Several stops along one street have one name, and a run of them may be matched one off.
fn nearest_namesake(survey: &Survey<'_>, station: usize) -> Option<f64> {
    let own = survey.choices[station]?.candidate;
    let namesakes = survey.candidates[station].iter().filter(|it| it.key == own.key && !it.is_beside(&own));
    let nearest = namesakes.map(|it| it.in_space.distance(own.in_space)).reduce(f64::min);
    nearest.filter(|&km| km < 2.0 * survey.field.network.scale)
}

/// Per station: whether most of its component's names that have a place in the region stand there.
/// If they do not, the names tell the region and no more, as streets that lead to nearby towns do.
fn agrees_as_a_whole(survey: &Survey<'_>, posterior: &Posterior) -> Vec<bool> {
    let mut agrees = vec![false; survey.known.len()];
    for component in &survey.field.network.components {
        let region = Bounds::around(component.iter().map(|station| posterior.all[station.index()].point));
        let mut is_matched: FxHashMap<u32, bool> = FxHashMap::default();
        for station in component.iter().map(|station| station.index()) {
            let is_local =
                |it: &&Candidate| survey.fix_at(it).zip(region).is_some_and(|(fix, region)| region.contains(fix.point));
            for candidate in survey.candidates[station].iter().filter(|it| it.grade == Grade::Whole).filter(is_local) {
                *is_matched.entry(candidate.key).or_default() |= survey.choices[station].is_some();
            }
        }
        let matched = is_matched.values().filter(|&&is_matched| is_matched).count();
        for station in component {
            agrees[station.index()] = matched as f64 >= AGREEING * is_matched.len() as f64;
        }
    }
    agrees
}

pub fn conclude(survey: &Survey<'_>, posterior: &Posterior) -> Located {
    let (Survey { field, on_shapes, given, known, .. }, count) = (survey, survey.known.len());
    let (reach, spreads, unsettled) =
        (field.reach(&posterior.fixes), field.spreads(posterior), field.unsettled(posterior));
    let straightened = field.straightened(posterior);
    let [of_known, of_named] = cross_validate(survey, posterior);
    let by_names = radius_factor(&of_named).unwrap_or(0.0).max(LEAST_FOR_NAMES);
    let by_lines = radius_factor(&of_known).unwrap_or(by_names);
    let by_shapes = radius_factor(&on_shapes.trials(known)).unwrap_or(UNTRIED_SHAPES);
    let vaguest = (VAGUEST * field.network.scale).min(if of_named.len() < ENOUGH_TRIALS {
        VAGUEST_UNTRIED
    } else {
        f64::INFINITY
    });
    let certain = (0..count).filter(|&station| known[station].is_some() || given.chosen(station).is_some());
    let to_certain = field.network.distances_to(certain.map(StationId::at));
    let names_lead = survey.choices.iter().flatten().count() > known.iter().flatten().count();
    let agrees = agrees_as_a_whole(survey, posterior);
    let judge = survey.judge(posterior);
    let candidates = |station: usize| {
        let (proposals, own) = (survey.proposals?, &survey.candidates[station]);
        // A station that the user has decided on has none that are open.
        let candidates = if own.is_empty() { &proposals.candidates[station] } else { own };
        Some(shown(
            &proposals.places,
            candidates,
            &judge.as_ref()?.probabilities(
                candidates,
                Fix {
                    spread: survey.expected(posterior, station).spread.max(spreads[station]),
                    ..survey.expected(posterior, station)
                },
            ),
        ))
    };
    let candidates: Vec<_> =
        (0..count).into_par_iter().map(|station| candidates(station).unwrap_or_default()).collect();
    let mut sharers: FxHashMap<_, usize> = FxHashMap::default();
    for choice in survey.choices.iter().flatten() {
        *sharers.entry(choice.candidate.place).or_default() += 1;
    }
    let estimate = |station: usize| {
        if known[station].is_some() || reach[station].is_infinite() {
            return None;
        }
        let (named, on_shape) = (survey.named(station), on_shapes.fix(station));
        // A shape has used the same times as the lines, and knows the bends. The lines add only
        // what the neighbours' names say.
        let by_itself = on_shape.filter(|_| !names_lead).map(|fix| named.into_iter().fold(fix, Fix::and));
        let own_fix = posterior.fixes[station].filter(|_| named.is_some() && on_shape.is_none());
        let on_the_line = Fix { point: straightened[station], spread: SWERVE * field.network.scale };
        let point =
            on_shapes.snapped(station, by_itself.unwrap_or(own_fix.into_iter().fold(on_the_line, Fix::and)).point);
        let is_one_of_many = survey.choices[station].is_some_and(|choice| sharers[&choice.candidate.place] > 2);
        let by_name = named.map(|fix| {
            (spreads[station].max(if is_one_of_many { 1.2 } else { 0.8 } * fix.spread) * by_names)
                .max(nearest_namesake(survey, station).unwrap_or(0.0))
        });
        let by_shape = on_shape.map(|fix| (fix.spread * by_shapes).hypot(fix.point.distance(point)));
        let radius = by_name.into_iter().chain(by_shape).reduce(f64::min).unwrap_or(spreads[station] * by_lines);
        // A place that was not accepted may be the right one all the same.
        let rivals = candidates[station].iter().filter(|&&(_, probability)| {
            probability > RIVAL && named.is_none() && !given.verdicts.contains_key(&StationId::at(station))
        });
        let radius = rivals
            .map(|(place, _)| survey.projection.map_from_globe(place.lat_lon).distance(point) + place.spread.0)
            .fold(radius, f64::max);
        let radius = radius.max(if unsettled[station] { 2.0 * reach[station] } else { 0.0 }).max(FINEST);
        // Names alone place nothing that they leave this vague: a filled feed has no column for the radius.
        if to_certain[station].is_infinite() && on_shape.is_none() && (!agrees[station] || radius > vaguest) {
            return None;
        }
        let matched = survey.choices[station].zip(survey.proposals).map(|(choice, proposals)| {
            (Match::new(&proposals.places[choice.candidate.place], choice.candidate.spread), choice.probability)
        });
        let named = given.chosen(station).map(|place| (place.clone(), 1.0)).or(matched);
        Some(Estimate { place: survey.projection.globe_from_map(point), uncertainty: Km(radius), named })
    };
    Located { estimates: (0..count).into_par_iter().map(estimate).collect(), candidates }
}
