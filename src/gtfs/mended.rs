//! The record of what the reader skipped or repaired.

use std::collections::BTreeMap;

use crate::{error::quoted, numbers::counted};

const EXAMPLES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    MissingColumns,
    Backwards,
    UnreadableTrip,
    TooFewStops,
    Dangling,
    DuplicateId,
    Unreadable,
    Overflow,
    Flex,
    EmptyFrequency,
    UntimedEnd,
    Interpolated,
    RepeatedSequence,
    UnknownReference,
    Coordinates,
    LegacyEncoding,
}

impl Flaw {
    /// What is counted, and what happened to it.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::MissingColumns => ("file", "without columns that it should have"),
            Self::EmptyFrequency => {
                ("row", "with no departure; a trip with only such rows runs once, at its listed times")
            }
            Self::Backwards => ("trip", "skipped: times run backwards"),
            Self::UnreadableTrip => ("row", "unreadable, so the trip is skipped"),
            Self::TooFewStops => ("trip", "skipped: fewer than two timed stops"),
            Self::Dangling => ("row", "skipped: dangling reference"),
            Self::DuplicateId => ("row", "skipped: duplicate id"),
            Self::Unreadable => ("row", "skipped: unreadable value"),
            Self::Overflow => ("row", "with more values than columns, not trusted"),
            Self::Flex => ("row", "skipped: on-demand service without fixed times"),
            Self::UntimedEnd => ("stop time", "skipped: blank at a trip's end"),
            Self::Interpolated => ("stop time", "guessed from those around it"),
            Self::RepeatedSequence => ("repeated sequence number", "ordered by time"),
            Self::UnknownReference => ("row", "kept despite an unknown route or parent"),
            Self::Coordinates => ("stop", "with unusable coordinates, taken as unknown"),
            Self::LegacyEncoding => ("file", "not in UTF-8, read as Windows-1252"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mended(BTreeMap<Flaw, (usize, Vec<String>)>);

impl Mended {
    pub(super) fn note(&mut self, flaw: Flaw, file: &str, line: u64, value: &str) {
        let (count, examples) = self.0.entry(flaw).or_default();
        *count += 1;
        if examples.len() < EXAMPLES {
            let value = if value.is_empty() { String::new() } else { format!(": {}", quoted(value)) };
            examples.push(format!("{file}, line {line}{value}"));
        }
    }

    pub fn summary(&self) -> Vec<String> {
        let line = |(flaw, (count, examples)): (&Flaw, &(usize, Vec<String>))| {
            let (noun, outcome) = flaw.wording();
            let more = if *count > examples.len() { "; …" } else { "" };
            format!("{} {outcome} ({}{more})", counted(*count, noun), examples.join("; "))
        };
        self.0.iter().map(line).collect()
    }
}
