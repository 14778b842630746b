//! A copy of unsaved work, for after a crash.
//!
//! Each window writes `NAME.ron` and holds a lock on `NAME.lock`, which names the project that the
//! work belongs to. A copy whose lock is free was left by a window that did not close properly.

use std::{
    fs::{self, File},
    io::{Seek, Write},
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use eframe::egui::Context;

use super::{Opening, ProjectFile};
use crate::{
    app::{command::Command, dialogs::Dialog, session::Session, workers::Job},
    error::{Error, Result},
    files::has_extension,
    project::Document,
};

const PAUSE_BETWEEN_COPIES: Duration = Duration::from_secs(1);

pub struct Recovery {
    copy: PathBuf,
    lock: File,
    /// The document in the copy, if there is one.
    written: Option<Document>,
    writing: Option<Job<()>>,
    not_before: Instant,
}

impl Recovery {
    pub fn new(folder: &Path) -> Result<Self> {
        let claim = || {
            fs::create_dir_all(folder)?;
            let (lock, path) = tempfile::Builder::new().prefix("work-").suffix(".lock").tempfile_in(folder)?.keep()?;
            lock.lock()?;
            Ok(Self {
                copy: path.with_extension("ron"),
                lock,
                written: None,
                writing: None,
                not_before: Instant::now(),
            })
        };
        claim().map_err(|error| Error::io(folder, &error))
    }

    /// The question about the newest abandoned copy, if there is one.
    pub fn offer(folder: &Path) -> Option<Dialog> {
        let locks =
            fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).filter(|path| has_extension(path, "lock"));
        let abandoned = locks
            .filter(|lock| File::open(lock).is_ok_and(|file| file.try_lock().is_ok()))
            .map(|lock| lock.with_extension("ron"));
        let (copies, empty): (Vec<PathBuf>, Vec<PathBuf>) = abandoned.partition(|copy| copy.exists());
        for copy in &empty {
            Self::discard(copy);
        }
        let file =
            copies.into_iter().max_by_key(|copy| copy.metadata().and_then(|metadata| metadata.modified()).ok())?;
        let origin =
            fs::read_to_string(file.with_extension("lock")).ok().filter(|text| !text.is_empty()).map(PathBuf::from);
        let of = origin.as_ref().map(|path| format!(" on {}", path.display())).unwrap_or_default();
        Some(Dialog::Question {
            title: "Recover unsaved work?".into(),
            text: format!("selfmap did not close properly, and kept a copy of your work{of}."),
            answers: vec![
                ("Recover", Command::Open(Opening::Recovered(ProjectFile { file: file.clone(), home: origin }))),
                ("Discard", Command::DiscardRecovery(file)),
            ],
        })
    }

    /// A copy that cannot be removed is merely offered again.
    pub fn discard(copy: &Path) {
        fs::remove_file(copy).ok();
        fs::remove_file(copy.with_extension("lock")).ok();
    }

    /// Keeps the copy in step with the session. Called once a frame.
    pub fn update(&mut self, ctx: &Context, session: &Session) -> Result<()> {
        Job::finished(&mut self.writing).transpose()?;
        let wanted = session.is_unsaved().then_some(&session.document);
        if self.writing.is_some() || wanted == self.written.as_ref() {
            return Ok(());
        }
        if wanted.is_none() {
            self.written = None;
            return fs::remove_file(&self.copy).map_err(|error| Error::io(&self.copy, &error));
        }
        if let Some(wait) = self.not_before.checked_duration_since(Instant::now()) {
            ctx.request_repaint_after(wait);
            return Ok(());
        }
        (self.written, self.not_before) = (wanted.cloned(), Instant::now() + PAUSE_BETWEEN_COPIES);
        let origin = session.path.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
        let noted = self
            .lock
            .set_len(0)
            .and_then(|()| self.lock.rewind())
            .and_then(|()| self.lock.write_all(origin.as_bytes()));
        let (project, facts, copy) = (session.project(), Arc::clone(&session.facts), self.copy.clone());
        self.writing = Some(Job::brief(ctx, move |_| project.save(&facts.feed, &copy)));
        noted.map_err(|error| Error::io(&self.copy, &error))
    }

    /// For when the window closes with the user's consent.
    pub fn close(mut self) {
        while self.writing.is_some() && Job::finished(&mut self.writing).is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        drop(self.lock);
        Self::discard(&self.copy);
    }
}
