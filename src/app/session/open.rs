//! What panels can ask of a session, and how it keeps up with its workers.

use std::{collections::BTreeSet, path::Path, sync::Arc};

use eframe::egui::Context;

use super::{
    facts::{Facts, Loaded},
    history::{History, Snapshot},
    screen::{Screen, Tab},
    work::Work,
};
use crate::{
    app::workers::{
        Experiments, Findings, Job, LayoutState, LayoutWorker, Order, Pace, Resume, SearchRequest, SearchWorker,
        Series, SurveyWorker,
    },
    geometry::{LatLon, Map},
    layout::{Model, Moment, Pins},
    progress::Progress,
    project::{Arrangement, Document, Project, Subject, View},
    search::Heuristic,
    timetable::{StationId, Timetable},
};

/// What a job for the pins ends in.
pub enum PinOutcome {
    Replace(Pins),
    Suggest(Option<StationId>),
}

pub struct Workers {
    pub layout: LayoutWorker,
    pub search: SearchWorker,
    pub experiments: Experiments,
    pub survey: SurveyWorker,
    pub pin_job: Option<Job<PinOutcome>>,
}

/// Only its own methods change it.
pub struct Session {
    pub(super) facts: Arc<Facts>,
    pub(super) work: Work,
    pub(super) screen: Screen,
    pub(super) workers: Workers,
}

impl Session {
    pub fn new(ctx: &Context, Loaded { facts, project, path, is_unsaved, graph, .. }: Loaded, pace: Pace) -> Self {
        let Project { document, view, layout: moment } = project;
        let screen = Screen::new(view, pace, moment.is_none());
        let mut layout = LayoutWorker::spawn(ctx, Arc::clone(&facts.feed.timetable));
        layout.send(Order::Pace(pace));
        layout.send(Order::Start(
            document.settings,
            document.pins.clone(),
            moment.map(|moment| Resume { network: None, moment }),
        ));
        let workers = Workers {
            layout,
            search: SearchWorker::new(Arc::clone(&facts.feed.timetable), facts.real_map.clone(), graph),
            experiments: Experiments::default(),
            survey: SurveyWorker::default(),
            pin_job: None,
        };
        Self { facts: facts.into(), work: Work::new(document, path, is_unsaved), screen, workers }
    }

    pub fn facts(&self) -> &Arc<Facts> {
        &self.facts
    }

    pub fn document(&self) -> &Document {
        &self.work.document
    }

    pub fn history(&self) -> &History {
        &self.work.history
    }

    /// Of the project file.
    pub fn path(&self) -> Option<&Path> {
        self.work.path.as_deref()
    }

    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    pub fn view(&self) -> &View {
        &self.screen.view
    }

    pub fn selection(&self) -> &BTreeSet<StationId> {
        &self.screen.selection
    }

    pub fn layout(&self) -> &LayoutWorker {
        &self.workers.layout
    }

    pub fn search(&self) -> &SearchWorker {
        &self.workers.search
    }

    pub fn experiments(&self) -> &Experiments {
        &self.workers.experiments
    }

    pub fn survey(&self) -> &SurveyWorker {
        &self.workers.survey
    }

    #[cfg(test)]
    pub fn workers_mut(&mut self) -> &mut Workers {
        &mut self.workers
    }

    pub fn timetable(&self) -> &Timetable {
        self.facts.feed.timetable()
    }

    pub fn is_unsaved(&self) -> bool {
        self.work.is_unsaved()
    }

    /// The model of the map on the screen, which trails a change of settings by a moment.
    pub fn model(&self) -> Model {
        self.workers.layout.state.as_ref().map_or(self.work.document.settings, |state| state.settings).model
    }

    pub fn selected(&self) -> Option<StationId> {
        self.screen.selection.first().copied().filter(|_| self.screen.selection.len() == 1)
    }

    /// The user's correction, or else the feed's coordinates.
    pub fn true_place(&self, station: StationId) -> Option<LatLon> {
        let station = &self.timetable()[station];
        self.work.document.corrections.get(&station.id).copied().or(station.lat_lon)
    }

    pub fn state_of_document(&self) -> Option<&LayoutState> {
        self.workers.layout.state.as_ref().filter(|state| state.settings == self.work.document.settings)
    }

    /// A map that has not yet seen the latest pins does not count as finished.
    fn moment(&self) -> Option<Moment> {
        let moment = self.state_of_document()?.moment.clone();
        Some(Moment { phase_ended: moment.phase_ended && self.workers.layout.has_answered(), ..moment })
    }

    pub fn project(&self) -> Project {
        Project { document: self.work.document.clone(), view: self.screen.view.clone(), layout: self.moment() }
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let network = self.state_of_document().map(|state| Arc::clone(&state.network));
        let layout = self.moment().map(|moment| Resume { network, moment });
        Snapshot { document: self.work.document.clone(), layout }
    }

    pub fn compares_maps(&self) -> bool {
        self.screen.tab == Tab::Compare && self.screen.view.subject == Subject::Maps && self.facts.real_map.is_some()
    }

    pub fn shows_difference(&self) -> bool {
        self.screen.tab == Tab::Compare && self.screen.view.arrangement == Arrangement::Difference
    }

    /// The footprints that the current view draws.
    pub fn series(&self) -> Vec<Series> {
        if self.compares_maps() {
            [false, true].map(|on_real_map| Series { on_real_map, heuristic: self.screen.view.pair[1] }).into()
        } else if self.shows_difference() {
            self.screen.view.pair.map(Series::self_made).into()
        } else {
            let on_real_map =
                self.screen.tab == Tab::Map && self.screen.view.morph >= 1.0 && self.facts.real_map.is_some();
            self.screen.view.heuristics.iter().map(|&heuristic| Series { on_real_map, heuristic }).collect()
        }
    }

    /// The findings, if their departures are this station's.
    pub fn findings_at(&self, station: StationId) -> Option<&Findings> {
        self.workers
            .search
            .findings
            .as_deref()
            .filter(|findings| findings.question.selected == Some((station, self.pruner())))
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
        let pin_job = self.workers.pin_job.as_ref().map(|job| &job.progress);
        [pin_job, self.workers.survey.running(), self.workers.search.preparing()]
            .into_iter()
            .flatten()
            .chain(self.workers.experiments.running())
    }

    /// The worker's map, with a dragged station already where the mouse has it.
    fn with_latest_pins(&self, state: &LayoutState) -> Map {
        let (points, pins) = (state.map.points(), &self.work.document.pins.by_station);
        if !state.settings.model.is_geography()
            || !self.workers.layout.is_busy()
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
        self.workers.layout.poll();
        self.workers.experiments.poll();
        self.screen.is_introducing &=
            self.screen.tab == Tab::Map && self.workers.layout.state.as_ref().is_none_or(|state| !state.has_finished);
        let selected = self.selected().map(|station| (station, self.pruner()));
        let mut series = self.series();
        series.extend(selected.map(|(_, heuristic)| Series::self_made(heuristic)));
        let map = self.workers.layout.state.as_ref().map(|state| self.with_latest_pins(state));
        let map = map.as_ref();
        let is_dragging = ctx.input(|input| input.pointer.any_down() && input.pointer.is_decidedly_dragging());
        self.workers.search.update(
            ctx,
            SearchRequest {
                query: self.work.document.query.complete(),
                rules: self.work.document.rules,
                map,
                series,
                selected,
                is_settled: !self.workers.layout.is_busy() && !is_dragging,
                is_dragging,
            },
        );
        let seconds = ctx.input(|input| input.stable_dt).min(0.1);
        let mut is_moving = self.screen.animate(seconds);
        if let Some(state) = &self.workers.layout.state {
            let are_pins_ahead = state.settings.model.is_geography() && self.workers.layout.is_busy();
            is_moving |= self.screen.follow(state, are_pins_ahead.then_some(&self.work.document.pins), seconds);
        }
        if is_moving {
            ctx.request_repaint();
        }
    }
}
