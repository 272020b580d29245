//! The async loop between a search and an oracle.

use std::fmt;

use futures::future::{self, BoxFuture, Either};
use futures::stream::{FuturesUnordered, StreamExt};

use crate::oracle::{ErrorKind, Meter, OracleError};
use crate::{Answer, Oracle, Outcome, Search, Step};

/// Answers between two turns for other tasks, which an oracle that never waits would starve.
const ANSWERS_PER_TURN: u64 = 64;

/// Something that happened to a probe. See [`Driver::observe`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a, T> {
    /// A probe started.
    #[non_exhaustive]
    Started {
        /// Its cell.
        cell: &'a [u64],
    },
    /// A probe gave its answer, and the search has taken it in.
    #[non_exhaustive]
    Answered {
        /// Its cell.
        cell: &'a [u64],
        /// The answer.
        answer: &'a Answer<T>,
    },
    /// A probe failed. Nothing new is started, but the running probes are paid for, and may finish.
    #[non_exhaustive]
    Failed {
        /// Its cell.
        cell: &'a [u64],
        /// How it failed.
        error: &'a OracleError,
        /// How many probes are still running.
        running: usize,
    },
}

type Observer<'a, T> = Box<dyn FnMut(Event<'_, T>, &Search<T>) + Send + 'a>;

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
    observers: Vec<Observer<'a, T>>,
    stop: BoxFuture<'a, ()>,
}

/// Withdraws the open questions however the run ends, so that the search can be run again.
struct Running<'a, T>(&'a mut Search<T>);

impl<T> Drop for Running<'_, T> {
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
        let guard = Running(search);
        let search = &mut *guard.0;
        search.withdraw_all();
        let (probes_before, metered_before) =
            (search.probes(), meter.as_ref().map_or(0, Meter::count));
        if let (Some(meter), Some(budget)) = (&meter, search.budget()) {
            meter.set_limit(metered_before.saturating_add(budget.saturating_sub(probes_before)));
        }
        let recount = |search: &mut Search<T>| {
            if let Some(meter) = &meter {
                search.set_probes(probes_before + (meter.count() - metered_before));
            }
        };

        let oracle = &*oracle;
        let mut running = FuturesUnordered::new();
        let mut failure = None;
        'run: for turn in 1u64.. {
            while failure.is_none() {
                match search.ask() {
                    Step::Finished => break 'run,
                    Step::Waiting => break,
                    Step::Probe(cell) => {
                        observers
                            .iter_mut()
                            .for_each(|observer| observer(Event::Started { cell: &cell }, search));
                        running.push(async move { (oracle.probe(&cell).await, cell) });
                    }
                }
            }
            // The signal is heard first: a probe that it may have cut short is never a verdict.
            let Either::Right((Some((result, cell)), _)) =
                future::select(&mut stop, running.next()).await
            else {
                break;
            };
            recount(search);
            let told = result.and_then(|answer| {
                let kept = (!observers.is_empty()).then(|| answer.clone());
                search.tell(&cell, answer).map(|()| kept).map_err(OracleError::fatal)
            });
            match told {
                Ok(None) => {}
                Ok(Some(answer)) => {
                    observers.iter_mut().for_each(|observer| {
                        observer(Event::Answered { cell: &cell, answer: &answer }, search)
                    });
                }
                Err(error) if error.kind() == ErrorKind::Budget => {
                    search.withdraw(&cell);
                    search.end_budget();
                }
                Err(error) => {
                    search.withdraw(&cell);
                    for observer in &mut observers {
                        observer(
                            Event::Failed { cell: &cell, error: &error, running: running.len() },
                            search,
                        );
                    }
                    failure.get_or_insert((cell, error));
                }
            }
            if turn % ANSWERS_PER_TURN == 0 {
                tokio::task::yield_now().await;
            }
        }
        drop(running);
        recount(search);
        if let Some(meter) = &meter {
            meter.set_limit(u64::MAX);
        }
        match failure {
            Some((cell, error)) => search.outcome().with_error(cell, error),
            None => search.outcome(),
        }
    }
}

impl<T> fmt::Debug for Driver<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver").field("meter", &self.meter).finish_non_exhaustive()
    }
}
