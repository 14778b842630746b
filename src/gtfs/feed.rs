//! From a feed's files to one date's timetable.

use std::path::Path;

use super::{
    agency, archive::Archive, calendar::Calendar, mended::Mended, shapes::Course, source::Source, stop_times,
    stops::Stops, transfers, trips::Trips,
};
use crate::{
    error::{Error, Result},
    files::Encoding,
    progress::Progress,
    timetable::{Date, Timetable},
};

/// Which trips to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    Busiest,
    On(Date),
    /// That date, or the busiest if nothing runs on it.
    Preferably(Date),
    /// Every trip once, whatever its dates and frequencies: the network, not a day of it.
    Any,
}

impl From<Option<Date>> for Service {
    fn from(date: Option<Date>) -> Self {
        date.map_or(Self::Busiest, Self::On)
    }
}

/// One service date of a GTFS feed.
#[derive(Debug)]
pub struct Feed {
    pub(crate) source: Source,
    pub(crate) timetable: std::sync::Arc<Timetable>,
    pub(crate) date: Date,
    /// The first and the last date with service.
    pub(crate) span: (Date, Date),
    pub(crate) stops: Stops,
    /// Only where all dates were read.
    pub(crate) courses: Vec<Course>,
    pub(crate) mended: Mended,
    /// Of the files that were read, so it is the same for a zip and its unpacked folder.
    pub(crate) hash: String,
}

impl Feed {
    /// Reads a GTFS zip or folder, or a typed timetable. Without a date, it takes the one with the most trips.
    ///
    /// # Errors
    /// If the file is missing, damaged, not GTFS or past a limit, or if nothing runs on the date.
    /// Faulty rows are no error: see [`Self::warnings`].
    pub fn open(path: impl AsRef<Path>, date: Option<Date>) -> Result<Self> {
        Self::read(Source::new(path.as_ref()), date.into(), &Progress::default())
    }

    /// Like [`Self::open`], with an encoding and with progress.
    ///
    /// # Errors
    /// As [`Self::open`], or if cancelled.
    pub fn from_source(source: Source, date: Option<Date>, progress: &Progress) -> Result<Self> {
        Self::read(source, date.into(), progress)
    }

    /// Every trip once, whatever its dates: the network for [`check`](crate::check) and
    /// [`fill`](crate::fill). It is no timetable to search in.
    ///
    /// # Errors
    /// As [`Self::open`], or if cancelled.
    pub fn all_dates(source: Source, progress: &Progress) -> Result<Self> {
        Self::read(source, Service::Any, progress)
    }

    /// The trips of the date.
    pub fn timetable(&self) -> &Timetable {
        &self.timetable
    }

    /// The service date that was read.
    pub fn date(&self) -> Date {
        self.date
    }

    /// What was skipped or mended: one line per kind, with examples by file and line.
    pub fn warnings(&self) -> Vec<String> {
        self.mended.summary()
    }

    /// The best guess for users' own files that go with this feed.
    pub(crate) fn encoding(&self) -> Option<Encoding> {
        self.source.encoding.or(self.mended.encoding)
    }

    pub(crate) fn read(source: Source, service: Service, progress: &Progress) -> Result<Self> {
        let mut archive = Archive::open(&source, progress)?;
        let mut mended = Mended::default();
        mended.remarks = std::mem::take(&mut archive.store.warnings);
        let mut stops = Stops::read(&mut archive, &mut mended)?;
        let calendar = Calendar::read(&mut archive, &mut mended)?;
        let mut trips = Trips::read(&mut archive, &calendar, &mut mended)?;
        let days = calendar.trips_per_day(&trips.per_service(calendar.service_count()));
        let (Some(span), Some(busiest)) = (days.span(), days.busiest()) else {
            return Err(nothing_runs(&source, "no trip runs on any date", &mended));
        };
        let date = match service {
            Service::On(date) => date,
            Service::Preferably(date) if trips.choose(&calendar.running_on(date)) => date,
            _ => busiest,
        };
        if service == Service::Any {
            trips.choose_all();
        } else if !trips.choose(&calendar.running_on(date)) {
            let cause =
                format!("no service on {date}; the feed runs from {} to {}, and most on {busiest}", span.0, span.1);
            return Err(Error::file(&source, cause));
        }
        let (mut timetable, courses) =
            stop_times::read(&mut archive, &mut stops, &mut trips, service == Service::Any, &mut mended)?;
        // Only now is it known which trips have no timetable, such as those that run on demand.
        let busiest = calendar.trips_per_day(&trips.per_service(calendar.service_count())).busiest().unwrap_or(busiest);
        let is_settled = match service {
            Service::On(_) | Service::Any => true,
            Service::Preferably(wanted) if date == wanted && timetable.hops().next().is_some() => true,
            Service::Preferably(_) | Service::Busiest => date == busiest,
        };
        if !is_settled {
            return Self::read(source, Service::On(busiest), progress);
        }
        if timetable.hops().next().is_none() {
            return Err(nothing_runs(&source, &format!("no trip on {date} has times at two stations"), &mended));
        }
        transfers::read(&mut archive, &stops, &mut timetable, &mut mended)?;
        // Saved projects hold the hash of the files up to here.
        let hash = archive.hash();
        timetable.time_zone = agency::time_zone(&mut archive);
        Ok(Self { source, timetable: timetable.into(), date, span, stops, courses, mended, hash })
    }
}

fn nothing_runs(source: &Source, cause: &str, mended: &Mended) -> Error {
    Error::file(source, [vec![cause.to_owned()], mended.summary()].concat().join("\n  "))
}
