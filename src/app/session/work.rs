//! The user's document, with its past and its file.

use std::path::PathBuf;

use super::history::History;
use crate::project::Document;

pub struct Work {
    pub document: Document,
    pub history: History,
    /// How many there have been.
    pub edits: u64,
    pub path: Option<PathBuf>,
    /// The document as it is on disk.
    pub saved: Option<Document>,
}

impl Work {
    pub fn new(document: Document, path: Option<PathBuf>, is_unsaved: bool) -> Self {
        Self { saved: (!is_unsaved).then(|| document.clone()), document, history: History::default(), edits: 0, path }
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(&self.document)
    }
}
