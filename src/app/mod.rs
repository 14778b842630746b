//! The window. Panels draw a [`Session`] and emit commands; workers do all that takes time.

mod command;
mod dialogs;
mod dispatch;
mod experiments;
mod files;
mod history;
mod launch;
mod look;
mod panels;
pub mod probe;
mod session;
#[cfg(test)]
mod tests;
mod views;
mod workers;

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use eframe::egui::{Context, Ui, ViewportCommand};
pub use launch::run;

use self::{
    command::{Command, Leaving},
    dialogs::Dialog,
    files::{Opening, Purpose, Recovery},
    look::Brush,
    panels::Panels,
    session::Session,
    workers::{Job, Pace},
};
use crate::{
    error::{Error, Result},
    files::has_extension,
    progress::Progress,
    project::Document,
};

const NOTICE_LASTS: Duration = Duration::from_secs(8);

struct App {
    session: Option<Session>,
    panels: Panels,
    brush: Brush,
    /// The first is shown.
    dialogs: VecDeque<Dialog>,
    notice: Option<(String, Instant)>,
    recent: Vec<PathBuf>,
    title: String,
    first_pace: Pace,
    has_file_dialog: bool,
    picker: Option<Job<Option<Command>>>,
    opening: Option<Job<Command>>,
    /// What the user has agreed to leave for the feed that is opening.
    document_when_opening: Option<Document>,
    writing: Vec<Option<Job<Command>>>,
    after_saving: Option<Leaving>,
    recovery: Option<Recovery>,
    /// The window closes as soon as all files are written.
    is_closing: bool,
}

impl App {
    /// `recovery` is the folder for copies of unsaved work.
    fn new(ctx: &Context, first: Opening, recovery: Option<&Path>) -> Self {
        look::install(ctx);
        let mut app = Self {
            session: None,
            panels: Panels::default(),
            brush: Brush::new(ctx),
            dialogs: recovery.and_then(Recovery::offer).into_iter().collect(),
            notice: None,
            recent: Vec::new(),
            title: String::new(),
            first_pace: Pace::NORMAL,
            has_file_dialog: true,
            picker: None,
            opening: None,
            document_when_opening: None,
            writing: Vec::new(),
            after_saving: None,
            recovery: None,
            is_closing: false,
        };
        match recovery.map(Recovery::new).transpose() {
            Ok(recovery) => app.recovery = recovery,
            Err(error) => app.notify(format!("Unsaved work cannot be kept for recovery: {error}")),
        }
        app.run(ctx, Command::Open(first));
        app
    }

    fn notify(&mut self, text: String) {
        self.notice = Some((text, Instant::now() + NOTICE_LASTS));
    }

    /// Whatever reports progress and can be cancelled.
    fn running(&self) -> impl Iterator<Item = &Progress> {
        let jobs = self.opening.iter().chain(self.writing.iter().flatten());
        jobs.map(|job| &job.progress).chain(self.session.iter().flat_map(Session::running))
    }

    /// The commands that finished jobs have left, with a dialog for each that failed.
    fn finished_jobs(&mut self) -> Vec<Command> {
        let follow_up = |title: &str, outcome: Result<Command>| match outcome {
            Ok(command) => command,
            Err(Error::Cancelled) => Command::Notify("Cancelled.".into()),
            Err(error) => Command::ShowDialog(Dialog::Message { title: title.into(), text: error.to_string() }),
        };
        let written: Vec<_> = self.writing.iter_mut().filter_map(Job::finished).collect();
        self.writing.retain(Option::is_some);
        self.is_closing &= written.iter().all(Result::is_ok);
        let mut commands: Vec<Command> =
            written.into_iter().map(|outcome| follow_up("The file was not written", outcome)).collect();
        commands.extend(
            Job::finished(&mut self.picker)
                .and_then(Result::transpose)
                .map(|outcome| follow_up("The file dialog failed", outcome)),
        );
        commands.extend(
            self.session
                .as_mut()
                .and_then(|session| Job::finished(&mut session.pin_job))
                .map(|outcome| follow_up("The pins are unchanged", outcome)),
        );
        // A save that is under way belongs to the session that is open now.
        if self.writing.is_empty() {
            commands
                .extend(Job::finished(&mut self.opening).map(|outcome| follow_up("This cannot be opened", outcome)));
        }
        commands
    }

    fn input(&self, ctx: &Context) -> Vec<Command> {
        let mut commands = Vec::new();
        if self.dialogs.is_empty() {
            let is_typing = ctx.text_edit_focused();
            let applies = |command: &Command| {
                !is_typing || matches!(command, Command::Choose(_) | Command::Save | Command::Quit | Command::Shortcuts)
            };
            let is_pressed = |command: &Command| {
                command.shortcut().is_some_and(|shortcut| ctx.input_mut(|input| input.consume_shortcut(&shortcut)))
            };
            commands.extend(Command::with_shortcuts().filter(applies).filter(is_pressed));
        }
        if let Some(path) = ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            commands.push(Command::Use(
                if has_extension(&path, "csv") { Purpose::ImportPins } else { Purpose::Open },
                path,
            ));
        }
        if ctx.input(|input| input.viewport().close_requested()) && !(self.is_closing && self.writing.is_empty()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            commands.extend(self.dialogs.is_empty().then_some(Command::Quit));
        }
        commands
    }

    fn frame(&mut self, ui: &mut Ui) {
        let ctx = &ui.ctx().clone();
        for command in self.finished_jobs().into_iter().chain(self.input(ctx)).collect::<Vec<_>>() {
            self.run(ctx, command);
        }
        if let Some(session) = &mut self.session {
            session.update(ctx);
        }

        let (mut commands, mut panels) = (Vec::new(), std::mem::take(&mut self.panels));
        panels.show(ui, self, &mut commands);
        panels.was_typing = ctx.text_edit_focused();
        self.panels = panels;
        if self.dialogs.front_mut().is_some_and(|dialog| dialog.show(ctx, &mut commands)) {
            self.dialogs.pop_front();
            ctx.request_repaint();
        }
        for command in commands {
            self.run(ctx, command);
            ctx.request_repaint();
        }
        self.tidy_up(ctx);
    }

    fn tidy_up(&mut self, ctx: &Context) {
        if let Some(session) = &mut self.session {
            if !ctx.input(|input| input.pointer.any_down()) {
                session.history.end_gesture();
            }
            let name = session
                .path
                .as_deref()
                .and_then(Path::file_name)
                .map_or_else(|| session.facts.feed.source.name(), |name| name.to_string_lossy().into_owned());
            let title = format!("{name}{} – selfmap", if session.is_unsaved() { " •" } else { "" });
            if title != self.title {
                ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
                self.title = title;
            }
            if let Some(Err(error)) = self.recovery.as_mut().map(|recovery| recovery.update(ctx, session)) {
                self.notify(format!("Unsaved work cannot be kept for recovery: {error}"));
            }
        }
        // If nothing is being asked or written any more, the save was called off.
        if self.dialogs.is_empty() && self.picker.is_none() && self.writing.is_empty() {
            self.after_saving = None;
        }
        if self.is_closing && self.writing.is_empty() {
            if let Some(recovery) = self.recovery.take() {
                recovery.close();
            }
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        self.notice.take_if(|(_, until)| *until <= Instant::now());
        if let Some((_, until)) = &self.notice {
            ctx.request_repaint_after(until.saturating_duration_since(Instant::now()));
        }
        if self.running().next().is_some() {
            ctx.request_repaint_after(Duration::from_millis(200));
        }
    }
}
