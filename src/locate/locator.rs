//! One estimate from all that is known.

use std::sync::Arc;

use super::{
    conclusion::{conclude, shown},
    estimate::{Given, Located, Match},
    model::{field::Field, shapes::OnShapes},
    names::{
        candidate::Candidate,
        clusters::{Seeding, Seeds},
        proposals::Proposals,
        seeds::Prior,
    },
    survey::{ROUNDS, Survey},
};
use crate::{
    error::Result,
    geometry::{LatLon, Map, Point, Projection},
    gtfs::{Course, Feed, ShapePoint, read_shapes},
    layout::{Component, LayoutRun, Model, Network, Pins, Settings, ground_lengths},
    places::{Gazetteer, Place, PlaceId, Places},
    progress::Progress,
    timetable::{StationId, Timetable},
};

/// All that does not depend on the user's decisions.
pub struct Locator {
    timetable: Arc<Timetable>,
    /// With the speeds that the feed's known stations give.
    network: Arc<Network>,
    /// From travel times alone.
    shape: Map,
    courses: Vec<(Course, Vec<ShapePoint>)>,
    proposals: Option<Proposals>,
}

impl Locator {
    /// `known` is per station. With `places`, names count too: the gazetteer's and these.
    pub fn new(feed: &Feed, known: &[Option<LatLon>], places: Option<Vec<Place>>, progress: &Progress) -> Result<Self> {
        let timetable = Arc::clone(&feed.timetable);
        let wanted =
            feed.courses.iter().filter(|course| course.stations.iter().any(|station| known[station.index()].is_none()));
        let shapes = read_shapes(&feed.source, wanted.clone().map(|course| Arc::clone(&course.shape)), progress)?;
        let courses = wanted.filter_map(|course| Some((course.clone(), shapes.get(&course.shape)?.clone()))).collect();
        progress.begin("Looking up names", 1);
        let network = Arc::new(Pins::new(located(known.iter().copied())).network(&timetable));
        let (shape, proposals) = rayon::join(
            || {
                LayoutRun::on(&timetable, Arc::clone(&network), Settings::of(Model::Stress, 1), &Pins::default())
                    .finish(&progress.silent())
            },
            || places.map(|own| Proposals::new(&timetable, known, own, network.scale)),
        );
        Ok(Self { timetable, network, shape: shape?, courses, proposals })
    }

    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    pub fn places(&self) -> Option<&Places> {
        self.proposals.as_ref().map(|proposals| &proposals.places)
    }

    /// A place that the user has picked for a station.
    pub fn picked(&self, place: PlaceId) -> Option<Match> {
        let place = &self.places()?[place];
        Some(Match::new(place, super::names::candidate::spread(place, 1.0, self.network.scale)))
    }

    /// Per station: the candidates that are open to it.
    fn candidates(&self, given: &Given) -> Vec<Vec<Candidate>> {
        let open = |station: StationId| {
            let is_open = given.known[station.index()].is_none() && !given.verdicts.contains_key(&station);
            self.proposals
                .as_ref()
                .filter(|_| is_open)
                .map(|proposals| proposals.candidates[station.index()].clone())
                .unwrap_or_default()
        };
        self.timetable.station_ids().map(open).collect()
    }

    fn seeds(&self, certain: &[Option<LatLon>], candidates: &[Vec<Candidate>]) -> Seeds {
        let Some(places) = self.places() else { return Seeds::new() };
        let home = self.timetable.time_zone.as_deref().and_then(|zone| Gazetteer::get().country_of_zone(zone));
        let prior = |(place, candidates): (&Option<LatLon>, &Vec<Candidate>)| {
            place.map_or_else(|| Prior::OneOf(candidates.clone()), |place| Prior::At(place.in_space()))
        };
        let graph = Component::new((0..certain.len() as u32).collect(), ground_lengths(&self.network));
        let mut component_of = vec![0; certain.len()];
        for (index, component) in self.network.components.iter().enumerate() {
            for station in component {
                component_of[station.index()] = index;
            }
        }
        let priors: Vec<Prior> = certain.iter().zip(candidates).map(prior).collect();
        Seeding { graph: &graph, hop: self.network.scale, component_of: &component_of, places, home }.seeds(&priors)
    }

    pub fn locate(&self, given: &Given, progress: &Progress) -> Result<Located> {
        progress.begin("Estimating coordinates", ROUNDS as u64 + 1);
        let (count, candidates) = (given.known.len(), self.candidates(given));
        let certain: Vec<Option<LatLon>> =
            (0..count).map(|station| given.known[station].or(given.chosen(station).map(|it| it.lat_lon))).collect();
        let seeds = self.seeds(&certain, &candidates);
        let seeded =
            |station: usize| certain[station].or_else(|| Some(self.places()?[seeds.get(&station)?.place].lat_lon));
        let pins = Pins::new(located((0..count).map(seeded)));
        let on_a_shape = || Some(Projection::at(self.courses.first()?.1[0].lat_lon));
        let Some(projection) = pins.projection.or_else(on_a_shape) else {
            let list = |candidates: &Vec<Candidate>| {
                self.places().map(|places| shown(places, candidates, &vec![0.0; candidates.len()]))
            };
            return Ok(Located {
                candidates: candidates.iter().map(|own| list(own).unwrap_or_default()).collect(),
                ..Located::nothing(count)
            });
        };
        let network = pins.network(&self.timetable);
        let known: Vec<Option<Point>> =
            given.known.iter().map(|place| place.map(|place| projection.map_from_globe(place))).collect();
        let rescaled = self.shape.points().iter().map(|&point| point * (network.scale / self.network.scale));
        let mut survey = Survey {
            proposals: self.proposals.as_ref(),
            given,
            on_shapes: OnShapes::new(&self.courses, &known, &network, projection),
            field: Field::new(rescaled.collect(), network),
            projection,
            known,
            candidates,
            choices: vec![None; count],
        };
        let posterior = survey.settle(&seeds, progress)?;
        Ok(conclude(&survey, &posterior))
    }
}

fn located(places: impl Iterator<Item = Option<LatLon>>) -> impl Iterator<Item = (StationId, LatLon)> {
    places.enumerate().filter_map(|(station, place)| Some((StationId::at(station), place?)))
}
