//! Where a feed comes from.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use crate::{
    error::{Error, Result},
    files::{Encoding, has_extension},
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    Path(PathBuf),
    /// A zip inside the program.
    BuiltIn {
        name: &'static str,
        zip: &'static [u8],
    },
}

/// Where a feed is, and how to read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub(crate) location: Location,
    /// `None` to have it guessed.
    pub(crate) encoding: Option<Encoding>,
}

impl Source {
    /// A GTFS zip or folder, or a timetable typed in CSV, xlsx or ods.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { location: Location::Path(path.into()), encoding: None }
    }

    /// For text that is not Unicode. With `None`, which is the default, the encoding is guessed.
    #[must_use]
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    pub(crate) fn built_in(name: &'static str, zip: &'static [u8]) -> Self {
        Self { location: Location::BuiltIn { name, zip }, encoding: None }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Location::Path(path) = &self.location { Some(path) } else { None }
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.path().is_some_and(crate::typed::is_typed)
    }

    /// A short name for titles.
    pub(crate) fn name(&self) -> String {
        match &self.location {
            Location::Path(path) => path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            Location::BuiltIn { name, .. } => (*name).to_owned(),
        }
    }

    /// Fails if writing `out` would replace the feed, or one of its files, by something else.
    pub(crate) fn keep_safe_from(&self, out: &Path, writes_a_feed: bool) -> Result<()> {
        let (Ok(target), Some(Ok(feed))) = (out.canonicalize(), self.path().map(Path::canonicalize)) else {
            return Ok(());
        };
        let would_replace = if target == feed {
            !writes_a_feed || self.is_typed()
        } else {
            target.starts_with(&feed) && has_extension(&target, "txt")
        };
        if would_replace {
            return Err(Error::file(
                out.display(),
                "writing it would replace the feed or one of its files; choose another path",
            ));
        }
        Ok(())
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.location {
            Location::Path(path) => path.display().fmt(f),
            Location::BuiltIn { name, .. } => f.write_str(name),
        }
    }
}
