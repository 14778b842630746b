//! The one error type of the library.

use std::{io, path::Path};

/// Why something could not be done. The message is meant for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written, or is wrong as a whole.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    File {
        /// The file's path, followed by the member's name if it lies in a feed.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// One line of a file is wrong.
    #[error("{file}, line {line}: {cause}")]
    #[non_exhaustive]
    Line {
        /// The file's path, followed by the member's name if it lies in a feed.
        file: String,
        /// Counted from one.
        line: u64,
        /// What is wrong.
        cause: String,
    },
    /// A value or a request makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn file(file: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::File { file: file.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn line(file: &str, line: u64, cause: impl std::fmt::Display) -> Self {
        Self::Line { file: file.to_owned(), line, cause: cause.to_string() }
    }

    pub(crate) fn io(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::file(path.display(), "no such file or folder"),
            _ => Self::file(path.display(), error),
        }
    }
}

/// A user's value as it appears in a message: quoted, on one line, and not too long.
pub fn quoted(value: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = value.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let more = if value.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("\"{shown}{more}\"")
}
