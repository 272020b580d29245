//! The async loop between a search and an oracle.

mod event;
mod probing;

use std::fmt;

use futures::future::{self, BoxFuture};

pub use event::Event;
pub(crate) use probing::{Machine, Probing, ProbingEnd};

use crate::oracle::Meter;
use crate::{Oracle, Outcome, Search};

type EventObserver<'a, T> = Box<dyn FnMut(Event<'_, T>, &Search<T>) + Send + 'a>;

/// Runs a [`Search`] against an [`Oracle`], on any async runtime.
///
/// It keeps [`Options::jobs`](crate::Options::jobs) probes running, and starts a new one as soon as
/// one ends. Once the answer is known, it drops those that still run.
///
/// ```
/// use monoseek::{Driver, Event, Grid, Options, Query, Search, Status, Threshold, oracle};
///
/// # futures::executor::block_on(async {
/// let volume = oracle::from_fn(|cell| cell[0] * cell[1] * cell[2]);
/// let query = Query::frontier(Threshold::AtMost(500));
/// let mut search = Search::new(&Grid::from_shape([20; 3])?, query, &Options::new().jobs(4))?;
///
/// let mut started = 0;
/// let outcome = Driver::new(&volume)
///     .observe(|event, _| started += u64::from(matches!(event, Event::Started { .. })))
///     .run(&mut search)
///     .await;
/// assert_eq!((outcome.status(), outcome.probes()), (Status::Complete, started));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// # }).unwrap();
/// ```
#[must_use = "a driver does nothing until it is run"]
pub struct Driver<'a, T> {
    oracle: Box<dyn Oracle<Entry = T> + 'a>,
    meter: Option<Meter>,
    observers: Vec<EventObserver<'a, T>>,
    stop: BoxFuture<'a, ()>,
}

/// Withdraws the open questions however the run ends, so that the search can be run again.
struct RunningSearch<'a, T>(&'a mut Search<T>);

impl<T> Drop for RunningSearch<'_, T> {
    fn drop(&mut self) {
        self.0.withdraw_all();
    }
}

impl<'a, T: PartialOrd + Clone + Send + Sync> Driver<'a, T> {
    /// A driver for an oracle, or for a reference to one.
    pub fn new(oracle: impl Oracle<Entry = T> + 'a) -> Self {
        Self {
            oracle: Box::new(oracle),
            meter: None,
            observers: Vec::new(),
            stop: Box::pin(future::pending()),
        }
    }

    /// Counts the probes, and spends the budget, by a [`Meter`] that lies beneath the oracle's
    /// layers. Without one, each question counts as one probe. One meter serves one run at a time.
    pub fn meter(mut self, meter: &Meter) -> Self {
        self.meter = Some(meter.clone());
        self
    }

    /// Calls `observer` on each [`Event`]. It can ask the search for its
    /// [`progress`](Search::progress).
    pub fn observe(mut self, observer: impl FnMut(Event<'_, T>, &Search<T>) + Send + 'a) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Stops with [`Status::Interrupted`](crate::Status::Interrupted) when `signal` completes.
    pub fn stop_on(mut self, signal: impl Future<Output: Sized> + Send + 'a) -> Self {
        self.stop = Box::pin(async { drop(signal.await) });
        self
    }

    /// Runs the search until it finishes, the oracle fails, or it is stopped.
    ///
    /// The future is `Send`, and may be dropped at any time. That cancels the running probes. The
    /// search keeps every answer so far, and another run goes on from there.
    pub async fn run(self, search: &mut Search<T>) -> Outcome<T> {
        let Self { oracle, meter, mut observers, mut stop } = self;
        let guard = RunningSearch(search);
        let search = &mut *guard.0;
        search.withdraw_all();
        let probing = Probing {
            oracle: &*oracle,
            meter: meter.as_ref(),
            probes_before: search.scheduler.probes,
            budget: search.scheduler.spending().budget,
            waits_for_all: false,
        };
        let observe = |event: &Event<'_, T>, search: &Search<T>| {
            observers.iter_mut().for_each(|observer| observer(event.again(), search));
        };
        match probing.run(search, &mut stop, observe).await {
            ProbingEnd::Failed(cell, error) => search.outcome().with_error(cell, error),
            ProbingEnd::Finished | ProbingEnd::Stopped => search.outcome(),
        }
    }
}

impl<T> fmt::Debug for Driver<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver").field("meter", &self.meter).finish_non_exhaustive()
    }
}
