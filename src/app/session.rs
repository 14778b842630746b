//! One open feed: its document, its workers, and what they have found.

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use eframe::egui::Context;

use super::{
    command::{Command, Tab},
    experiments::Experiments,
    history::{Edit, History, Snapshot},
    workers::{
        Findings, Job, LayoutState, LayoutWorker, Order, Pace, Resume, SearchRequest, SearchWorker, Series, Survey,
        Task,
    },
};
use crate::{
    error::Result,
    geometry::{LatLon, Map, Point},
    gtfs::Feed,
    layout::{Model, Moment},
    progress::Progress,
    project::{Arrangement, Document, Project, Subject, View},
    search::{Graph, Heuristic},
    study,
    timetable::{NameIndex, StationId, Timetable},
};

/// Seconds in which the drawn map covers most of the way to the latest iteration.
const EASING: f64 = 0.07;
const REPLAY_SECONDS: f32 = 6.0;

/// What does not change while a feed is open.
pub struct Facts {
    pub feed: Arc<Feed>,
    pub names: NameIndex,
    pub by_importance: Vec<StationId>,
    pub trains: Vec<u32>,
    pub events: usize,
    pub with_coordinates: usize,
    pub real_map: Option<Map>,
}

impl Facts {
    pub fn new(feed: Feed, progress: &Progress) -> Result<Self> {
        let timetable = feed.timetable();
        let with_coordinates = timetable.stations.iter().filter(|station| station.lat_lon.is_some()).count();
        Ok(Self {
            real_map: study::has_real_map(timetable).then(|| study::real_map(timetable, progress)).transpose()?,
            names: NameIndex::new(timetable),
            by_importance: timetable.by_importance(),
            trains: timetable.trains_per_station(),
            events: timetable.event_count(),
            with_coordinates,
            feed: feed.into(),
        })
    }
}

/// A session that is ready to begin.
pub struct Loaded {
    pub facts: Facts,
    pub project: Project,
    pub path: Option<PathBuf>,
    /// It differs from the file at `path`, or from the feed as it opens by itself.
    pub is_unsaved: bool,
    /// The recovery file that it came from.
    pub recovered_from: Option<PathBuf>,
    /// For paper rules, if opening has built it anyway.
    pub graph: Option<Arc<Graph>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Replay {
    /// Of the longest search. All searches take one vertex a step.
    pub share: f32,
    pub is_playing: bool,
}

impl Replay {
    /// How many vertices each search has taken.
    pub fn steps(self, findings: &Findings) -> usize {
        let longest = findings.footprints.iter().map(|footprint| footprint.touched.len()).max().unwrap_or(0);
        (self.share * longest as f32) as usize
    }
}

pub struct Session {
    pub facts: Arc<Facts>,
    pub document: Document,
    pub view: View,
    pub tab: Tab,
    pub history: History,
    pub path: Option<PathBuf>,
    /// The document as it is on disk.
    pub saved: Option<Document>,
    pub selection: BTreeSet<StationId>,
    pub replay: Option<Replay>,
    pub pace: Pace,
    /// The first run unfolds by itself, and only then shows footprints.
    pub is_introducing: bool,
    /// Where the morph is heading by itself.
    pub morph_goal: Option<f32>,
    /// The map as it is drawn.
    pub shown: Vec<Point>,
    pub layout: LayoutWorker,
    pub search: SearchWorker,
    pub experiments: Experiments,
    pub survey: Task<Arc<Survey>>,
    /// Choosing or reading pins, which ends in a command.
    pub pin_job: Option<Job<Command>>,
}

impl Session {
    pub fn new(ctx: &Context, Loaded { facts, project, path, is_unsaved, graph, .. }: Loaded, pace: Pace) -> Self {
        let Project { document, view, layout: moment } = project;
        let mut layout = LayoutWorker::spawn(ctx, Arc::clone(&facts.feed.timetable));
        let is_introducing = moment.is_none();
        layout.send(Order::Pace(pace));
        layout.send(Order::Start(
            document.settings,
            document.pins.clone(),
            moment.map(|moment| Resume { network: None, moment }),
        ));
        Self {
            search: SearchWorker::new(Arc::clone(&facts.feed.timetable), facts.real_map.clone(), graph),
            facts: facts.into(),
            saved: (!is_unsaved).then(|| document.clone()),
            tab: if view.is_comparing { Tab::Compare } else { Tab::Map },
            history: History::default(),
            selection: BTreeSet::new(),
            replay: None,
            morph_goal: None,
            shown: Vec::new(),
            experiments: Experiments::default(),
            survey: Task::default(),
            pin_job: None,
            document,
            view,
            path,
            pace,
            is_introducing,
            layout,
        }
    }

    pub fn timetable(&self) -> &Timetable {
        self.facts.feed.timetable()
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(&self.document)
    }

    /// The model of the map on the screen, which trails a change of settings by a moment.
    pub fn model(&self) -> Model {
        self.layout.state.as_ref().map_or(self.document.settings, |state| state.settings).model
    }

    pub fn selected(&self) -> Option<StationId> {
        self.selection.first().copied().filter(|_| self.selection.len() == 1)
    }

    /// The user's correction, or else the feed's coordinates.
    pub fn true_place(&self, station: StationId) -> Option<LatLon> {
        let station = &self.timetable()[station];
        self.document.corrections.get(&station.id).copied().or(station.lat_lon)
    }

    pub fn state_of_document(&self) -> Option<&LayoutState> {
        self.layout.state.as_ref().filter(|state| state.settings == self.document.settings)
    }

    /// A map that has not yet seen the latest pins does not count as finished.
    fn moment(&self) -> Option<Moment> {
        let moment = self.state_of_document()?.moment.clone();
        Some(Moment { phase_ended: moment.phase_ended && self.layout.has_answered(), ..moment })
    }

    pub fn project(&self) -> Project {
        Project { document: self.document.clone(), view: self.view.clone(), layout: self.moment() }
    }

    fn snapshot(&self) -> Snapshot {
        let network = self.state_of_document().map(|state| Arc::clone(&state.network));
        let layout = self.moment().map(|moment| Resume { network, moment });
        Snapshot { document: self.document.clone(), layout }
    }

    pub fn restart(&mut self) {
        self.layout.send(Order::Start(self.document.settings, self.document.pins.clone(), None));
    }

    pub fn edit(&mut self, edit: Edit, is_mouse_down: bool) {
        let (before, name) = (self.snapshot(), edit.name());
        let restarts = matches!(edit, Edit::ReplacePins(_) | Edit::Settings(_) | Edit::Instance(..));
        let reframes = matches!(edit, Edit::PinOnGlobe(_)) && !self.document.pins.fix_the_frame();
        edit.apply(&mut self.document);
        if restarts {
            self.view.camera = None;
            self.restart();
        } else if self.document.pins != before.document.pins {
            self.view.camera = self.view.camera.filter(|_| !reframes);
            self.layout.send(if reframes { Order::Reframe } else { Order::Pins }(self.document.pins.clone()));
        } else if self.document.query != before.document.query {
            (self.is_introducing, self.replay) = (false, None);
        }
        if self.document != before.document {
            self.history.record(name, before, is_mouse_down);
        }
    }

    /// Undoes or redoes an edit. The map goes back with the pins.
    pub fn travel(&mut self, backwards: bool) {
        let present = self.snapshot();
        let Some(Snapshot { document, layout }) = self.history.travel(backwards, present) else { return };
        if (&document.pins, document.settings) != (&self.document.pins, self.document.settings) {
            self.layout.send(Order::Start(document.settings, document.pins.clone(), layout));
            self.layout.send(Order::Play(true));
        }
        self.document = document;
    }

    pub fn compares_maps(&self) -> bool {
        self.tab == Tab::Compare && self.view.subject == Subject::Maps && self.facts.real_map.is_some()
    }

    pub fn shows_difference(&self) -> bool {
        self.tab == Tab::Compare && self.view.arrangement == Arrangement::Difference
    }

    /// The footprints that the current view draws.
    pub fn series(&self) -> Vec<Series> {
        if self.compares_maps() {
            [false, true].map(|on_real_map| Series { on_real_map, heuristic: self.view.pair[1] }).into()
        } else if self.shows_difference() {
            self.view.pair.map(Series::self_made).into()
        } else {
            let on_real_map = self.tab == Tab::Map && self.view.morph >= 1.0 && self.facts.real_map.is_some();
            self.view.heuristics.iter().map(|&heuristic| Series { on_real_map, heuristic }).collect()
        }
    }

    /// The findings, if their departures are this station's.
    pub fn findings_at(&self, station: StationId) -> Option<&Findings> {
        self.search.findings.as_deref().filter(|findings| findings.question.selected == Some((station, self.pruner())))
    }

    /// The heuristic whose pruning is shown at the selected station.
    pub fn pruner(&self) -> Heuristic {
        self.series()
            .iter()
            .map(|series| series.heuristic)
            .rfind(|heuristic| heuristic.prunes())
            .unwrap_or(Heuristic::Both)
    }

    /// Whatever reports progress and can be cancelled.
    pub fn running(&self) -> impl Iterator<Item = &Progress> {
        let pin_job = self.pin_job.as_ref().map(|job| &job.progress);
        [pin_job, self.survey.running(), self.search.preparing()]
            .into_iter()
            .flatten()
            .chain(self.experiments.running())
    }

    /// The worker's map, with a dragged station already where the mouse has it.
    fn with_latest_pins(&self, state: &LayoutState) -> Map {
        let (points, pins) = (state.map.points(), &self.document.pins.by_station);
        if !state.settings.model.is_geography()
            || !self.layout.is_busy()
            || pins.iter().all(|(station, pin)| points[station.index()] == pin.point)
        {
            return state.map.clone();
        }
        let mut points = points.to_vec();
        for (station, pin) in pins {
            points[station.index()] = pin.point;
        }
        Map::of(points)
    }

    /// Collects the workers' news and moves the animations on. Called once a frame.
    pub fn update(&mut self, ctx: &Context) {
        self.layout.poll();
        self.experiments.poll();
        self.survey.poll();
        self.is_introducing &=
            self.tab == Tab::Map && self.layout.state.as_ref().is_none_or(|state| !state.has_finished);
        let selected = self.selected().map(|station| (station, self.pruner()));
        let mut series = self.series();
        series.extend(selected.map(|(_, heuristic)| Series::self_made(heuristic)));
        let map = self.layout.state.as_ref().map(|state| self.with_latest_pins(state));
        let map = map.as_ref();
        let is_dragging = ctx.input(|input| input.pointer.any_down() && input.pointer.is_decidedly_dragging());
        self.search.update(
            ctx,
            SearchRequest {
                query: self.document.query.complete(),
                rules: self.document.rules,
                map,
                series,
                selected,
                is_settled: !self.layout.is_busy() && !is_dragging,
                is_dragging,
            },
        );
        if self.animate(ctx.input(|input| input.stable_dt).min(0.1)) {
            ctx.request_repaint();
        }
    }

    /// Says whether anything is still on its way.
    fn animate(&mut self, seconds: f32) -> bool {
        if let Some(replay) = self.replay.as_mut().filter(|replay| replay.is_playing) {
            replay.share += seconds / REPLAY_SECONDS;
            self.replay.take_if(|replay| replay.share >= 1.0);
        }
        if let Some(goal) = self.morph_goal {
            let (left, stride) = (goal - self.view.morph, seconds / 0.7);
            (self.view.morph, self.morph_goal) =
                if left.abs() <= stride { (goal, None) } else { (self.view.morph + stride.copysign(left), Some(goal)) };
        }
        let mut is_moving = false;
        if let Some(state) = &self.layout.state {
            let (target, close) = (state.map.points(), state.network.scale * 0.002);
            self.shown.extend(&target[self.shown.len()..]);
            let share = 1.0 - (-f64::from(seconds) / EASING).exp();
            for (shown, &target) in self.shown.iter_mut().zip(target) {
                let is_far = shown.distance_squared(target) > close * close;
                *shown = if is_far { shown.lerp(target, share) } else { target };
                is_moving |= is_far;
            }
            // A dragged station is under the mouse at once, whatever the worker is doing.
            for (station, pin) in self
                .document
                .pins
                .by_station
                .iter()
                .filter(|_| state.settings.model.is_geography() && self.layout.is_busy())
            {
                self.shown[station.index()] = pin.point;
            }
        }
        is_moving || self.morph_goal.is_some() || self.replay.is_some_and(|replay| replay.is_playing)
    }
}
