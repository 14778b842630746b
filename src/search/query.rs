//! What a search is asked.

use crate::timetable::{StationId, Time};

/// The earliest arrival at `to`, when leaving `from` no earlier than `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Query {
    /// Where the journey starts.
    pub from: StationId,
    /// Where it ends.
    pub to: StationId,
    /// The earliest departure.
    pub at: Time,
}
