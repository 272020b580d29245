//! Counting the evaluations that really start.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use tokio::time::Instant;

use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};

/// Counts evaluations beneath the other layers, where repeats and retries count and cache hits do
/// not. Clones share one count. Give one to the driver, and the search's budget limits that count.
///
/// ```
/// use monoseek::oracle::{self, Cache, Meter, Oracle};
///
/// let meter = Meter::new();
/// let cached = Cache::new(meter.wrap(oracle::from_fn(|cell| cell[0])), 10);
/// for _ in 0..3 {
///     futures::executor::block_on(cached.probe(&[7]))?;
/// }
/// assert_eq!(meter.count(), 1);
/// # Ok::<(), oracle::OracleError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<MeterCounts>);

#[derive(Debug)]
struct MeterCounts {
    started: AtomicU64,
    limit: AtomicU64,
    /// No evaluation starts from then on.
    deadline: Mutex<Option<Instant>>,
}

impl Default for MeterCounts {
    fn default() -> Self {
        Self {
            started: AtomicU64::new(0),
            limit: AtomicU64::new(u64::MAX),
            deadline: Mutex::default(),
        }
    }
}

impl Meter {
    /// A meter at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts the probes of `oracle` on this meter.
    pub fn wrap<O>(&self, oracle: O) -> Metered<O> {
        Metered { meter: self.clone(), oracle }
    }

    /// How many evaluations have started.
    pub fn count(&self) -> u64 {
        self.0.started.load(Relaxed)
    }

    pub(crate) fn set_limit(&self, limit: u64) {
        self.0.limit.store(limit, Relaxed);
    }

    pub(crate) fn set_deadline(&self, deadline: Option<Instant>) {
        *self.0.deadline.lock().unwrap_or_else(PoisonError::into_inner) = deadline;
    }
}

/// An oracle whose probes a [`Meter`] counts.
#[derive(Debug)]
pub struct Metered<O> {
    meter: Meter,
    oracle: O,
}

#[async_trait]
impl<O: Oracle> Oracle for Metered<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        let MeterCounts { started, limit, deadline } = &*self.meter.0;
        let deadline = *deadline.lock().unwrap_or_else(PoisonError::into_inner);
        let has_time = deadline.is_none_or(|deadline| Instant::now() < deadline);
        started
            .fetch_update(Relaxed, Relaxed, |n| {
                (has_time && n < limit.load(Relaxed)).then(|| n + 1)
            })
            .map_err(|_| OracleError::new(ErrorKind::Budget, "the budget is spent"))?;
        self.oracle.probe(cell).await
    }
}
