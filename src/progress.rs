//! Progress reports and cancellation for long work.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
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
    done: AtomicU64,
    total: AtomicU64,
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

    pub(crate) fn begin(&self, stage: impl Into<String>, total: u64) {
        *self.gauge.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.into();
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
