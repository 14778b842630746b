//! What a passenger may do between trains.

use std::fmt;

use super::{Call, Seconds};
use crate::error::{Error, Result};

/// A distance on foot, along the straight line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Metres(pub u32);

impl fmt::Display for Metres {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} m", self.0)
    }
}

/// What a passenger may do between trains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// Changing takes no time, anyone may board anywhere, and nobody walks.
    #[default]
    Paper,
    /// The feed's transfers, pathways and blocks, and its limits on boarding and alighting.
    Feed {
        /// The least time for a change whose time the feed leaves open.
        change_time: Seconds,
    },
    /// Feed rules, and also walks between stations that are close together.
    Walking {
        /// The least time for a change whose time the feed leaves open.
        change_time: Seconds,
        /// The longest walk, up to [`Rules::LONGEST_WALK`].
        walk: Metres,
    },
}

impl Rules {
    /// The change time that the command line and the window start with.
    pub const DEFAULT_CHANGE_TIME: Seconds = Seconds(120);
    /// The limit. Walks grow with the square of their length.
    pub const LONGEST_WALK: Metres = Metres(5000);
    /// Across a street or a square.
    pub(crate) const USUAL_WALK: Metres = Metres(300);

    /// Feed rules, with walks unless they have no length.
    pub(crate) fn of_feed(change_time: Seconds, walk: Metres) -> Self {
        if walk == Metres(0) { Self::Feed { change_time } } else { Self::Walking { change_time, walk } }
    }

    /// `None` under paper rules.
    pub(crate) fn change_time(self) -> Option<Seconds> {
        match self {
            Self::Paper => None,
            Self::Feed { change_time } | Self::Walking { change_time, .. } => Some(change_time),
        }
    }

    pub(crate) fn walk(self) -> Metres {
        if let Self::Walking { walk, .. } = self { walk } else { Metres(0) }
    }

    pub(crate) fn check(self) -> Result<Self> {
        if self.walk() > Self::LONGEST_WALK {
            return Err(Error::Invalid(format!(
                "walks of {} are past the limit of {}",
                self.walk(),
                Self::LONGEST_WALK
            )));
        }
        Ok(self)
    }

    pub(crate) fn may_board(self, call: &Call) -> bool {
        self == Self::Paper || call.may_board
    }

    pub(crate) fn may_alight(self, call: &Call) -> bool {
        self == Self::Paper || call.may_alight
    }
}
