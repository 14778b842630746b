//! Carries out commands.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::Context;

use super::{
    App,
    command::{Command, Leaving, Tab},
    dialogs::Dialog,
    experiments::Experiment,
    files::{self, Opening, Purpose, Recovery},
    history::Edit,
    panels::Panels,
    session::{Loaded, Session},
    workers::{Job, Order, Survey, Task},
};
use crate::{
    inputs::read_pins,
    layout::{Pins, next_pin},
};

const MOST_RECENT_FILES: usize = 8;

impl App {
    pub(super) fn run(&mut self, ctx: &Context, command: Command) {
        match command {
            Command::Choose(purpose) if self.has_file_dialog => {
                let stem = self.session.as_ref().map(|session| session.facts.feed.source.name()).unwrap_or_default();
                let stem = if purpose == Purpose::ExportFeed { format!("{stem}-repaired") } else { stem };
                self.picker.get_or_insert_with(|| purpose.ask(ctx, &stem));
            }
            Command::Choose(purpose) => {
                self.dialogs.push_back(Dialog::Path { purpose, text: String::new(), lacks_dialog: true });
            }
            Command::TypePath(purpose) => {
                self.dialogs.push_back(Dialog::Path { purpose, text: String::new(), lacks_dialog: false });
            }
            Command::Use(purpose, path) => self.use_path(ctx, purpose, path),
            Command::Open(opening) => self.ask_or_leave(ctx, Leaving::Open(opening)),
            Command::Quit => self.ask_or_leave(ctx, Leaving::Quit),
            Command::Regardless(leaving) => self.leave(ctx, leaving),
            Command::SaveThen(leaving) => {
                self.after_saving = Some(leaving);
                self.run(ctx, Command::Save);
            }
            Command::Save => {
                let path = self.session.as_ref().and_then(|session| session.path.clone());
                self.run(
                    ctx,
                    path.map_or(Command::Choose(Purpose::SaveProject), |path| Command::Use(Purpose::SaveProject, path)),
                );
            }
            Command::Saved(path, document) => {
                self.notify(format!("Saved {}", path.display()));
                self.remember(path.clone());
                if let Some(session) = &mut self.session {
                    (session.path, session.saved) = (Some(path), Some(*document));
                }
                if let Some(next) = self.after_saving.take() {
                    self.ask_or_leave(ctx, next);
                }
            }
            Command::Reread(date, encoding) => {
                if let Some(session) = &self.session {
                    let (facts, project, path) =
                        (Arc::clone(&session.facts), session.project().into(), session.path.clone());
                    self.leave(
                        ctx,
                        Leaving::Open(Opening::Reread {
                            source: facts.feed.source.clone().with_encoding(encoding),
                            facts,
                            project,
                            path,
                            is_unsaved: session.is_unsaved(),
                            date,
                        }),
                    );
                }
            }
            Command::Adopt(loaded) => self.adopt(ctx, *loaded),
            Command::DiscardRecovery(file) => Recovery::discard(&file),
            Command::SetTheme(theme) => ctx.set_theme(theme),
            Command::Shortcuts => self.dialogs.push_back(Dialog::Shortcuts),
            Command::About => self.dialogs.push_back(Dialog::about()),
            Command::ShowDialog(dialog) => self.dialogs.push_back(dialog),
            Command::Notify(text) => self.notify(text),
            command => {
                if let Some(follow_up) = self.session.as_mut().and_then(|session| session.run(ctx, command)) {
                    self.run(ctx, follow_up);
                }
            }
        }
    }

    fn ask_or_leave(&mut self, ctx: &Context, leaving: Leaving) {
        if !self.session.as_ref().is_some_and(Session::is_unsaved) {
            return self.leave(ctx, leaving);
        }
        self.dialogs.push_back(Dialog::Question {
            title: "Save your changes?".into(),
            text: "The pins, settings, query or corrections have changed since they were last saved.".into(),
            answers: vec![("Save", Command::SaveThen(leaving.clone())), ("Don't save", Command::Regardless(leaving))],
        });
    }

    fn leave(&mut self, ctx: &Context, leaving: Leaving) {
        if let Leaving::Open(opening) = leaving {
            self.document_when_opening = self.session.as_ref().map(|session| session.document.clone());
            self.opening = Some(Job::optional(ctx, "Opening", |progress| opening.load(progress)));
        } else {
            self.is_closing = true;
            ctx.request_repaint();
        }
    }

    fn adopt(&mut self, ctx: &Context, loaded: Loaded) {
        // The old session stays usable while the new one loads, so it may have been edited since.
        if let Some(old) = self
            .session
            .as_ref()
            .filter(|old| old.is_unsaved() && self.document_when_opening.as_ref() != Some(&old.document))
        {
            self.document_when_opening = Some(old.document.clone());
            let text = "You made changes while the feed was being read. Continuing drops them.".into();
            return self.dialogs.push_back(Dialog::Question {
                title: "Drop the latest changes?".into(),
                text,
                answers: vec![("Continue", Command::Adopt(loaded.into()))],
            });
        }
        if let Some(path) = loaded.path.as_deref().or(loaded.facts.feed.source.path()) {
            self.remember(path.to_owned());
        }
        if let Some(file) = &loaded.recovered_from {
            Recovery::discard(file);
        }
        let pace = self.session.as_ref().map_or(self.first_pace, |old| old.pace);
        (self.session, self.panels) = (Some(Session::new(ctx, loaded, pace)), Panels::default());
    }

    fn remember(&mut self, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT_FILES);
    }

    fn use_path(&mut self, ctx: &Context, purpose: Purpose, path: PathBuf) {
        match (purpose, &mut self.session) {
            (Purpose::Open | Purpose::OpenFolder, _) => self.run(ctx, Command::Open(Opening::path(path))),
            (Purpose::Locate(project) | Purpose::LocateFolder(project), _) => {
                self.leave(ctx, Leaving::Open(Opening::Relocated { project, feed: path }));
            }
            (Purpose::Queries, _) => self.run(ctx, Command::Run(Experiment::Table(Some(path)))),
            (Purpose::ImportPins, Some(session)) => {
                let facts = Arc::clone(&session.facts);
                let read = move |_: &_| Ok(Command::Edit(Edit::ReplacePins(Pins::new(read_pins(&path, &facts.feed)?))));
                session.pin_job = Some(Job::optional(ctx, "Reading pins", read));
            }
            (purpose, Some(session)) => {
                let path = purpose.completed(&path);
                self.writing.push(Some(files::write(ctx, purpose, path, session, &self.panels.sheet)));
            }
            (_, None) => {}
        }
    }
}

impl Session {
    /// Carries out a command that concerns the open feed, and may leave one for the app.
    fn run(&mut self, ctx: &Context, command: Command) -> Option<Command> {
        let selection = self.selection.iter().copied();
        let edit = |edit| Some(Command::Edit(edit));
        match command {
            Command::Edit(edit) => {
                let shows_instance = matches!(edit, Edit::Instance(..));
                self.edit(edit, ctx.input(|input| input.pointer.any_down()));
                if shows_instance {
                    (self.tab, self.view.is_comparing, self.view.morph) = (Tab::Map, false, 0.0);
                    self.layout.send(Order::EndOfPhase(self.document.settings.model.phases().len() - 1));
                }
            }
            Command::Undo => self.travel(true),
            Command::Redo => self.travel(false),
            Command::PinPreset(choice) => {
                let (facts, seed) = (Arc::clone(&self.facts), self.document.settings.seed);
                self.pin_job = Some(Job::optional(ctx, "Choosing pins", move |_| {
                    Ok(Command::Edit(Edit::ReplacePins(choice.pins(facts.feed.timetable(), seed))))
                }));
            }
            Command::SuggestPin => {
                let (network, pins) = (Arc::clone(&self.layout.state.as_ref()?.network), self.document.pins.clone());
                self.pin_job = Some(Job::optional(ctx, "Looking for the next pin", move |_| {
                    Ok(Command::Suggest(next_pin(&network, &pins)))
                }));
            }
            Command::Suggest(None) => return Some(Command::Notify("No further pin would help.".into())),
            Command::Suggest(Some(station)) => {
                (self.selection, self.view.camera) = ([station].into(), None);
                return Some(Command::Notify(format!(
                    "{} is the station most worth locating next.",
                    self.timetable()[station].name
                )));
            }
            Command::PinSelection => {
                let free = selection.filter(|&station| self.document.pins.get(station).is_none());
                return edit(Edit::PinOnMap(
                    free.filter_map(|station| Some((station, *self.shown.get(station.index())?))).collect(),
                ));
            }
            Command::PinSelectionTruly => {
                return edit(Edit::PinOnGlobe(
                    selection.filter_map(|station| Some((station, self.true_place(station)?))).collect(),
                ));
            }
            Command::ReleaseSelection => return edit(Edit::Release(selection.collect())),
            Command::UseSelectionAs(end) => return edit(Edit::Query(end.set(self.document.query, self.selected()?))),
            Command::Select(stations) => self.selection = stations,
            Command::SelectAll => self.selection = self.timetable().station_ids().collect(),
            Command::RetrySearch => self.search.retry(),
            Command::Run(experiment) => {
                let prepared = self.search.prepared(self.document.rules);
                self.experiments.start(ctx, experiment, Arc::clone(&self.facts.feed), &self.document, prepared);
            }
            Command::Survey => {
                let source = self.facts.feed.source.clone();
                self.survey =
                    Task::start(ctx, "Checking coordinates", |progress| Survey::new(source, progress).map(Arc::new));
            }
            command => {
                self.steer(&command);
                return self.look(command);
            }
        }
        None
    }

    fn steer(&mut self, command: &Command) {
        let state = self.layout.state.as_ref();
        let (phase, ended) = state.map_or((0, false), |state| (state.moment.phase, state.moment.phase_ended));
        let last = self.model().phases().len() - 1;
        let order = match *command {
            Command::Restart => return self.restart(),
            Command::PlayPause if ended && phase == last || self.layout.failure.is_some() => return self.restart(),
            Command::PlayPause => Order::Play(!state.is_some_and(|state| state.is_running)),
            Command::Step => Order::Step,
            Command::NextPhase => Order::EndOfPhase((phase + usize::from(ended)).min(last)),
            Command::PreviousPhase => phase.checked_sub(1).map_or(Order::Scrub(0), Order::EndOfPhase),
            Command::EndOfPhase(phase) => Order::EndOfPhase(phase),
            Command::Scrub(index) => Order::Scrub(index),
            Command::SetPace(pace) => {
                self.pace = pace;
                Order::Pace(pace)
            }
            _ => return,
        };
        self.layout.send(order);
    }

    fn look(&mut self, command: Command) -> Option<Command> {
        match command {
            Command::Show(tab) => {
                (self.tab, self.view.is_comparing) = (tab, tab == Tab::Compare);
                return (tab == Tab::Stations && self.survey.is_unstarted()).then_some(Command::Survey);
            }
            Command::SetView(view) => {
                self.is_introducing &= view.heuristics == self.view.heuristics;
                self.view = view;
            }
            Command::Toggle(layer) => self.view.layers = &self.view.layers ^ &[layer].into(),
            Command::ToggleRealMap if self.facts.real_map.is_some() => {
                self.morph_goal = Some(1.0 - self.morph_goal.unwrap_or(self.view.morph).round());
            }
            Command::Fit => self.view.camera = None,
            Command::SetReplay(replay) => (self.replay, self.is_introducing) = (replay, false),
            _ => {}
        }
        None
    }
}
