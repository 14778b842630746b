//! Keeps the footprints in step with the query and the map.

use std::sync::Arc;

use eframe::egui::Context;

use super::{
    ends::{BestQuery, Ends},
    footprints::{Findings, Question, Series},
    job::{Job, Task},
    round::{Equipment, Mailbox, Round, locked},
    scan::MapScan,
};
use crate::{
    error::Error,
    geometry::Map,
    layout::Trackage,
    progress::Progress,
    search::{Budget, Graph, Heuristic, Needs, Query},
    study::Prepared,
    timetable::{Rules, StationId, Timetable},
};

/// What the window would like to show.
pub struct SearchRequest<'a> {
    pub ends: Option<Ends>,
    pub rules: Rules,
    pub map: Option<&'a Map>,
    pub series: Vec<Series>,
    pub selected: Option<(StationId, Heuristic)>,
    pub is_settled: bool,
    pub is_dragging: bool,
    pub edits: u64,
}

pub struct SearchWorker {
    timetable: Arc<Timetable>,
    tracks: Arc<Trackage>,
    pub real_map: Option<Map>,
    pub budget: Budget,
    rules: Rules,
    graph: Task<Arc<Graph>>,
    /// `None` inside means that they are past the budget.
    needs: Task<Option<Arc<Needs>>>,
    /// Past the budget: for the self-made map and the real one.
    scans: [MapScan; 2],
    round: Option<Job<Findings>>,
    best: BestQuery,
    asked: Option<Question>,
    /// Those that the latest whole findings knew of.
    answered_edits: u64,
    mailbox: Mailbox,
    equipment: Option<Arc<Equipment>>,
    /// Always for the current query and rules, but perhaps for a map of a moment ago.
    pub findings: Option<Arc<Findings>>,
    /// Whether the findings are for the map as it is now.
    pub is_current: bool,
    failure: Option<Error>,
}

impl SearchWorker {
    /// `graph` is the one for paper rules, if that is at hand.
    pub fn new(
        timetable: Arc<Timetable>,
        tracks: Arc<Trackage>,
        real_map: Option<Map>,
        graph: Option<Arc<Graph>>,
    ) -> Self {
        Self {
            timetable,
            tracks,
            real_map,
            rules: Rules::Paper,
            budget: Budget::DEFAULT,
            graph: graph.map(Task::done).unwrap_or_default(),
            needs: Task::default(),
            scans: Default::default(),
            round: None,
            best: BestQuery::default(),
            asked: None,
            mailbox: Mailbox::default(),
            answered_edits: 0,
            equipment: None,
            findings: None,
            is_current: false,
            failure: None,
        }
    }

    /// Starts again whatever was cancelled or has failed.
    pub fn retry(&mut self) {
        self.graph.forget_error();
        self.needs.forget_error();
        self.scans.iter_mut().for_each(|scan| scan.task.forget_error());
        (self.failure, self.asked) = (None, None);
    }

    /// The preprocessing, if it is done and for these rules.
    pub fn prepared(&self, rules: Rules) -> Option<Prepared> {
        let prepared = Prepared { graph: Arc::clone(self.graph.value()?), needs: self.needs.value()?.clone() };
        (rules == self.rules).then_some(prepared)
    }

    pub fn preparing(&self) -> Option<&Progress> {
        self.graph.running().or(self.needs.running()).or(self.scans.iter().find_map(|scan| scan.task.running()))
    }

    pub fn error(&self) -> Option<&Error> {
        self.failure
            .as_ref()
            .or(self.graph.error())
            .or(self.needs.error())
            .or(self.scans.iter().find_map(|scan| scan.task.error()))
    }

    pub fn is_over_budget(&self) -> bool {
        matches!(self.needs.value(), Some(None))
    }

    pub fn is_waiting_for_sectors(&self) -> bool {
        self.preparing().is_some() || self.is_over_budget() && self.error().is_none()
    }

    pub fn is_busy(&self) -> bool {
        self.round.is_some()
            || self.best.is_busy()
            || self.preparing().is_some()
            || self.scans.iter().any(|scan| scan.is_due)
    }

    fn prepare(&mut self, ctx: &Context, request: &SearchRequest<'_>) {
        if request.rules != self.rules {
            let blank = Self::new(Arc::clone(&self.timetable), Arc::clone(&self.tracks), self.real_map.take(), None);
            *self = Self { rules: request.rules, budget: self.budget, ..blank };
        }
        // Dragging the change time passes through many rules, and a graph cannot be stopped halfway.
        if self.graph.is_unstarted() && !request.is_dragging {
            let (timetable, rules) = (Arc::clone(&self.timetable), self.rules);
            self.graph =
                Task::start(ctx, "Building the timetable graph", move |_| Graph::new(&timetable, rules).map(Arc::new));
        }
        self.graph.poll();
        self.needs.poll();
        let Some(graph) = self.graph.value() else { return };
        self.equipment.get_or_insert_with(|| {
            Equipment::new(Arc::clone(&self.timetable), Arc::clone(&self.tracks), Arc::clone(graph)).into()
        });
        if self.needs.is_unstarted() {
            let (graph, budget) = (Arc::clone(graph), self.budget);
            self.needs = Task::start(ctx, "Preparing sectors", move |progress| {
                Ok(Needs::new(&graph, budget, progress)?.map(Arc::new))
            });
        }
        if !self.is_over_budget() {
            return;
        }
        for (on_real_map, scan) in [false, true].into_iter().zip(&mut self.scans) {
            let Some(map) = (if on_real_map { self.real_map.as_ref() } else { request.map }) else { continue };
            let is_wanted =
                request.series.iter().any(|series| series.on_real_map == on_real_map && series.heuristic.prunes());
            scan.follow(ctx, graph, map, is_wanted && (request.is_settled || on_real_map));
        }
    }

    fn question(&self, query: Query, request: SearchRequest<'_>) -> Option<Question> {
        let can_prune = |series: &Series| {
            matches!(self.needs.value(), Some(Some(_)))
                || self.scans[usize::from(series.on_real_map)].task.value().is_some()
        };
        let mut series = request.series;
        series
            .retain(|series| series.heuristic != Heuristic::None && (!series.heuristic.prunes() || can_prune(series)));
        series.retain(|series| !series.on_real_map || self.real_map.is_some());
        series.push(Series::self_made(Heuristic::None));
        series.sort_unstable();
        series.dedup();
        let map = request.map?.clone();
        Some(Question {
            query,
            rules: self.rules,
            map,
            real_map: self.real_map.clone(),
            series,
            selected: request.selected,
            is_settled: request.is_settled,
            edits: request.edits,
        })
    }

    fn collect(&mut self, question: Option<&Question>) {
        let posted = locked(&self.mailbox).take();
        match Job::finished(&mut self.round).or(posted.map(Ok)) {
            Some(Ok(findings)) => self.findings = Some(findings.into()),
            Some(Err(failure)) => self.failure = Some(failure),
            None => {}
        }
        let is_for = |findings: &Findings| question.is_some_and(|question| question.same_search(&findings.question));
        self.findings.take_if(|findings| !is_for(findings));
        self.is_current = self
            .findings
            .as_ref()
            .zip(question)
            .is_some_and(|(findings, question)| findings.is_complete && findings.question.map.is(&question.map));
        if let Some(findings) = self.findings.as_ref().filter(|findings| findings.is_complete) {
            self.answered_edits = findings.question.edits;
        }
    }

    /// One round runs at a time, and the next takes the newest map. A round that only follows the
    /// layout gives way to the user's next edit. One that answers an edit does not, or a steady drag
    /// would never see a footprint.
    pub fn update(&mut self, ctx: &Context, request: SearchRequest<'_>) {
        self.prepare(ctx, &request);
        let ends = self.equipment.as_ref().zip(request.ends.as_ref());
        let query = ends.and_then(|(equipment, ends)| self.best.get(ctx, equipment, ends));
        let question = query.and_then(|query| self.question(query, request));
        self.collect(question.as_ref());
        let (Some(question), Some(equipment)) = (question, &self.equipment) else { return };
        let gives_way = |asked: &Question| {
            !asked.same_search(&question) || asked.edits == self.answered_edits && asked.edits != question.edits
        };
        let is_asked = self.asked.as_ref().is_some_and(|asked| asked.same_as(&question))
            && (self.findings.is_some() || self.failure.is_some());
        if is_asked || self.round.is_some() && !self.asked.as_ref().is_some_and(gives_way) {
            return;
        }
        (self.asked, self.mailbox) = (Some(question.clone()), Mailbox::default());

        let round = Round {
            ctx: ctx.clone(),
            equipment: Arc::clone(equipment),
            needs: self.needs.value().cloned().flatten(),
            scanned: self.scans.each_ref().map(|scan| scan.task.value().cloned()),
            question,
            previous: self.findings.clone(),
            mailbox: Arc::clone(&self.mailbox),
        };
        self.round = Some(Job::brief(ctx, move |progress| round.run(progress)));
    }
}
