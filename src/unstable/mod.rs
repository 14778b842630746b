//! For this package's own binary, tests and benchmarks. Not part of the API: it may change in any
//! release.
#![allow(missing_docs, clippy::missing_errors_doc, clippy::missing_panics_doc)]

pub use crate::cli::main;
