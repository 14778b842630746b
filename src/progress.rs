//! Progress reports and cancellation for long work.

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use crate::error::{Error, Result};

/// A handle on long work. Clones share their state, so one thread can watch or cancel another.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    gauge: Arc<Gauge>,
    cancelled: Arc<AtomicBool>,
}

#[derive(Debug, Default)]
struct Gauge {
    stage: Mutex<String>,
    began: Mutex<Option<Instant>>,
    done: AtomicU64,
    total: AtomicU64,
}

fn time_left(elapsed: Duration, fraction: f32) -> Option<String> {
    let seconds = elapsed.as_secs_f32() * (1.0 - fraction) / fraction;
    (elapsed >= Duration::from_secs(1) && fraction > 0.0 && fraction < 1.0).then(|| match seconds {
        ..10.0 => format!("about {:.0} s left", seconds.ceil()),
        10.0..90.0 => format!("about {:.0} s left", (seconds / 5.0).round() * 5.0),
        _ => format!("about {:.0} min left", seconds / 60.0),
    })
}

impl Progress {
    /// Asks the work to stop. It then returns [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// What is being done, in words.
    pub fn stage(&self) -> String {
        self.gauge.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// How much of the current stage is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        (self.gauge.done.load(Relaxed) as f32 / self.gauge.total.load(Relaxed).max(1) as f32).min(1.0)
    }

    /// Of the current stage, such as `about 3 min left`. `None` until its pace is known.
    pub(crate) fn time_left(&self) -> Option<String> {
        let began = (*self.gauge.began.lock().unwrap_or_else(PoisonError::into_inner))?;
        time_left(began.elapsed(), self.fraction())
    }

    pub(crate) fn begin(&self, stage: impl Into<String>, total: u64) {
        *self.gauge.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.into();
        *self.gauge.began.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        self.gauge.done.store(0, Relaxed);
        self.gauge.total.store(total, Relaxed);
    }

    /// Counts finished work, and fails once the work is cancelled.
    pub(crate) fn advance(&self, amount: u64) -> Result<()> {
        self.gauge.done.fetch_add(amount, Relaxed);
        self.check()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// A handle for a sub-task: it is cancelled with this one, but its reports go nowhere.
    pub(crate) fn silent(&self) -> Self {
        Self { gauge: Arc::default(), cancelled: Arc::clone(&self.cancelled) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_so_far() {
        let left = |seconds, fraction| time_left(Duration::from_secs(seconds), fraction);
        assert_eq!([left(0, 0.5), left(9, 0.0)], [None, None]);
        assert_eq!(
            [left(3, 0.5), left(11, 0.25), left(60, 0.1)].map(Option::unwrap),
            ["about 3 s left", "about 35 s left", "about 9 min left"]
        );
    }
}
