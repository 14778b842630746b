use super::{Call, Seconds, StationId, Timetable};
use crate::lists::Lists;

/// What a passenger may do between trains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// Changing takes no time, anyone may board anywhere, and nobody walks.
    #[default]
    Paper,
    /// The feed's change times, walks, and limits on boarding and alighting.
    Feed {
        /// For stations and walks whose time the feed leaves open.
        change_time: Seconds,
    },
}

impl Rules {
    /// The change time that the command line and the window start with.
    pub const DEFAULT_CHANGE_TIME: Seconds = Seconds(120);

    pub(crate) fn may_board(self, call: &Call) -> bool {
        self == Self::Paper || call.may_board
    }

    pub(crate) fn may_alight(self, call: &Call) -> bool {
        self == Self::Paper || call.may_alight
    }

    pub(crate) fn change_time(self, timetable: &Timetable, station: StationId) -> Seconds {
        match self {
            Self::Paper => Seconds(0),
            Self::Feed { change_time } => timetable[station].change_time.unwrap_or(change_time),
        }
    }

    /// Per station: where one can walk to directly, and how long it takes.
    pub(crate) fn walks(self, timetable: &Timetable) -> Lists<(StationId, Seconds)> {
        let walks = timetable.walks.iter().filter_map(|walk| match self {
            Self::Paper => None,
            Self::Feed { change_time } => Some((walk.from.index(), (walk.to, walk.duration.unwrap_or(change_time)))),
        });
        Lists::grouped(timetable.stations.len(), walks)
    }
}
