//! Estimates missing coordinates, with an uncertainty that is measured on the known ones.

use std::sync::Arc;

use rand::{SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::trains::{Guess, LineModel, Trains};
use crate::{
    error::Result,
    geometry::{Km, LatLon, Map, Point},
    layout::{LayoutRun, Model, Network, Pins, Placement, Settings},
    numbers::{mean, quantile},
    progress::Progress,
    timetable::{StationId, Timetable},
};

/// The share of true positions that the uncertainty is meant to hold.
const COVERAGE: f64 = 0.88;
/// Each trial hides a tenth of the known stations.
const TRIALS: usize = 6;
/// With fewer trial errors than this, the uncertainty is a multiple of the spread.
const FEWEST_ERRORS: usize = 12;
const UNCALIBRATED: f64 = 2.0;
/// The spread of the stress map's guess, as a share of the way to the nearest known station.
const MAP_SPREAD: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub place: LatLon,
    pub uncertainty: Km,
}

struct Locator<'a> {
    timetable: &'a Timetable,
    network: &'a Arc<Network>,
    trains: Trains<'a>,
    line_model: LineModel,
    progress: &'a Progress,
}

impl Locator<'_> {
    /// Per station that is not pinned, but connected to one that is: the trains' guesses, blended
    /// with the stress map, which also reaches stations whose trains call at no known one.
    fn locate(&self, pins: &Pins) -> Result<Vec<Option<Guess>>> {
        let known = pins.points(self.network.station_count());
        let map = LayoutRun::on(self.timetable, Arc::clone(self.network), Settings::of(Model::Stress, 1), pins)
            .finish(&self.progress.silent())?;
        let reach = self.network.distances_to(pins.stations());
        let blend = |station: usize| {
            if known[station].is_some() || reach[station].is_infinite() {
                return None;
            }
            let mut guesses = self.trains.guesses(station, &known, self.line_model);
            guesses.push(Guess { point: map.points()[station], spread: reach[station] * MAP_SPREAD, weight: 1.0 });
            Guess::blend(&guesses)
        };
        self.progress.advance(1)?;
        Ok((0..known.len()).map(blend).collect())
    }

    /// The multiple of the spread that held most known stations when they were hidden.
    fn calibrate(&self, pins: &Pins) -> Result<f64> {
        let mut stations: Vec<StationId> = pins.stations().collect();
        stations.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
        let trial = |hidden: &[StationId]| {
            let mut rest = pins.clone();
            rest.by_station.retain(|station, _| !hidden.contains(station));
            let guesses = self.locate(&rest)?;
            let ratio = |station: &StationId| {
                guesses[station.index()]
                    .zip(pins.get(*station))
                    .map(|(guess, pin)| guess.point.distance(pin.point) / guess.spread)
            };
            Ok(hidden.iter().filter_map(ratio).collect::<Vec<f64>>())
        };
        let trials: Vec<Vec<f64>> =
            stations.par_chunks(stations.len().div_ceil(10)).take(TRIALS).map(trial).collect::<Result<_>>()?;
        let mut ratios = trials.concat();
        Ok(quantile(&mut ratios, COVERAGE).filter(|_| ratios.len() >= FEWEST_ERRORS).unwrap_or(UNCALIBRATED))
    }
}

/// The model that best places known stations from their neighbours.
fn best_line_model(trains: &Trains<'_>, known: &[Option<Point>], floor: f64) -> LineModel {
    let sample: Vec<(usize, Point)> =
        known.iter().enumerate().filter_map(|(station, point)| Some((station, (*point)?))).collect();
    let score = |line_model| {
        let error = |&(station, truth): &(usize, Point)| {
            Some((Guess::blend(&trains.guesses(station, known, line_model))?.point.distance(truth) + floor).ln())
        };
        mean(sample.iter().step_by(sample.len() / 1500 + 1).filter_map(error)).unwrap_or_default()
    };
    let scored: Vec<(f64, LineModel)> = LineModel::candidates()
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(|line_model| (score(line_model), line_model))
        .collect();
    scored.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are candidates").1
}

/// Per station: an estimate, if `known` lacks it and its component has a known station.
pub fn estimate_missing(
    timetable: &Timetable,
    known: &[Option<LatLon>],
    progress: &Progress,
) -> Result<Vec<Option<Estimate>>> {
    let pins = Pins::new(timetable.station_ids().zip(known).filter_map(|(station, place)| Some((station, (*place)?))));
    let Some(projection) = pins.projection.filter(|_| pins.len() < known.len()) else {
        return Ok(vec![None; known.len()]);
    };
    progress.begin("Estimating coordinates", TRIALS as u64 + 1);
    let network = Arc::new(pins.network(timetable));
    let trains = Trains::new(&network);
    let line_model = best_line_model(&trains, &pins.points(known.len()), network.scale * 0.02);
    let locator = Locator { timetable, network: &network, trains, line_model, progress };
    let (guesses, factor) = (locator.locate(&pins)?, locator.calibrate(&pins)?);

    // One known station leaves the rest free to turn around it, and known stations on one line
    // leave it free to be mirrored. No trial can show that, so it is added.
    let points = guesses
        .iter()
        .zip(pins.points(known.len()))
        .map(|(guess, pin)| pin.or(guess.map(|guess| guess.point)).unwrap_or_default());
    let placed = Placement::new(&network, Model::Stress, &pins, Map::of(points));
    let reach = network.distances_to(pins.stations());
    let estimate = |(station, guess): (usize, Option<Guess>)| {
        let Guess { point, spread, .. } = guess?;
        let least = if placed.lat_lons[station].is_some() { 0.01 } else { 2.0 * reach[station] };
        Some(Estimate { place: projection.globe_from_map(point), uncertainty: Km((spread * factor).max(least)) })
    };
    Ok(guesses.into_iter().enumerate().map(estimate).collect())
}
