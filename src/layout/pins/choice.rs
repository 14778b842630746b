//! Ready-made choices of pins.

use std::{fmt, str::FromStr};

use rand::{SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{set::Pins, spread};
use crate::{
    error::{Error, quoted},
    timetable::{StationId, Timetable},
};

/// Which stations to pin at the feed's coordinates. Only stations that have coordinates are
/// chosen, and the choice stays the same if the others' are deleted.
///
/// It reads and prints as `known`, `none`, `important:N`, `random:N` and `spread:N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PinChoice {
    /// Every station that has coordinates.
    Known,
    /// No station.
    None,
    /// Those with the most neighbours, then the most trains.
    Important(usize),
    /// Drawn with the seed.
    Random(usize),
    /// Those that tell most about the rest, judged from the timetable alone.
    Spread(usize),
}

impl PinChoice {
    /// As many as the paper pins.
    pub(crate) const PAPER_COUNT: usize = 22;

    /// The chosen stations at their coordinates.
    pub fn pins(self, timetable: &Timetable, seed: u64) -> Pins {
        let (ranked, count): (Vec<StationId>, usize) = match self {
            Self::Known => (timetable.station_ids().collect(), usize::MAX),
            Self::None => (Vec::new(), 0),
            Self::Important(count) => (timetable.by_importance(), count),
            Self::Random(count) => {
                let mut stations: Vec<StationId> = timetable.station_ids().collect();
                stations.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
                (stations, count)
            }
            Self::Spread(count) => (spread::choose(timetable, count), count),
        };
        Pins::new(ranked.into_iter().filter_map(|station| Some((station, timetable[station].lat_lon?))).take(count))
    }
}

impl FromStr for PinChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once(':').map_or((text, None), |(kind, count)| (kind, Some(count.parse()))) {
            ("known", None) => Ok(Self::Known),
            ("none", None) => Ok(Self::None),
            ("important", Some(Ok(count))) => Ok(Self::Important(count)),
            ("random", Some(Ok(count))) => Ok(Self::Random(count)),
            ("spread", Some(Ok(count))) => Ok(Self::Spread(count)),
            _ => Err(Error::Invalid(format!("{} is not known, none, important:N, random:N or spread:N", quoted(text)))),
        }
    }
}

impl fmt::Display for PinChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Known => f.write_str("known"),
            Self::None => f.write_str("none"),
            Self::Important(count) => write!(f, "important:{count}"),
            Self::Random(count) => write!(f, "random:{count}"),
            Self::Spread(count) => write!(f, "spread:{count}"),
        }
    }
}
