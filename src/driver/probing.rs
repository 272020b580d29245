//! The one loop that starts probes and hands their answers to a state machine.

use std::task::Poll;
use std::time::{Duration, Instant};

use futures::future::{self, Either};
use futures::stream::{FuturesUnordered, StreamExt};

use super::event::Event;
use crate::engine::Scheduled;
use crate::measurements::Measurements;
use crate::oracle::evaluation::watch_reuse;
use crate::oracle::{ErrorKind, Meter, OracleError};
use crate::{Answer, Oracle, Search, Step};

/// An oracle that never waits would starve other tasks, so they get a turn after this many answers.
const ANSWERS_PER_TURN: u32 = 64;
/// They also get one after this long, so that Ctrl-C is heard where choosing a probe is slow.
const LONGEST_TURN: Duration = Duration::from_millis(50);

/// What the loop needs of a state machine. The methods are those of [`Scheduled`].
pub(crate) trait Machine<T> {
    fn ask(&mut self) -> Step;
    fn tell(&mut self, cell: &[u64], order: u64, answer: Answer<T>) -> Result<(), OracleError>;
    fn withdraw(&mut self, cell: &[u64], order: u64);
    fn set_probes(&mut self, probes: u64);
    fn end_budget(&mut self);

    fn forgives(&mut self, _cell: &[u64], _error: &OracleError) -> bool {
        false
    }
}

/// Why the loop ended.
#[derive(Debug)]
pub(crate) enum ProbingEnd {
    /// The machine had no more to ask.
    Finished,
    /// The signal to stop came.
    Stopped,
    /// The probe of this cell failed.
    Failed(Vec<u64>, OracleError),
}

pub(crate) struct Probing<'a, T> {
    pub(crate) oracle: &'a dyn Oracle<Entry = T>,
    /// Counts the probes and spends the budget, from beneath the oracle's layers.
    pub(crate) meter: Option<&'a Meter>,
    /// The probes that the machine has spent already.
    pub(crate) probes_before: u64,
    pub(crate) budget: Option<u64>,
    /// Whether probes that are no longer needed run to their end. That suits those that cannot be
    /// cancelled, whose answers then reach the journal.
    pub(crate) waits_for_all: bool,
}

/// Lifts a meter's limit however the run ends, also when its future is dropped.
struct Capped<'a>(&'a Meter);

impl Drop for Capped<'_> {
    fn drop(&mut self) {
        self.0.set_limit(u64::MAX);
    }
}

impl<T: Clone + Send + Sync> Probing<'_, T> {
    /// Probes what `machine` asks for, until it finishes, a probe fails, or `stop` completes.
    pub(crate) async fn run<M: Machine<T> + ?Sized>(
        &self,
        machine: &mut M,
        mut stop: impl Future + Unpin,
        mut observe: impl FnMut(&Event<'_, T>, &M),
    ) -> ProbingEnd {
        let metered_before = self.meter.map_or(0, Meter::count);
        let _capped = self.meter.zip(self.budget).map(|(meter, budget)| {
            let left = budget.saturating_sub(self.probes_before);
            meter.set_limit(metered_before.saturating_add(left));
            Capped(meter)
        });
        // With no meter, each question counts, unless a journal answered it.
        let recount = |machine: &mut M, paid: u64| {
            let spent = self.meter.map_or(paid, |meter| meter.count() - metered_before);
            machine.set_probes(self.probes_before + spent);
        };

        // Whoever makes the signal may start to listen only now, and must before any probe starts.
        if futures::poll!(&mut stop).is_ready() {
            return ProbingEnd::Stopped;
        }
        let mut running = FuturesUnordered::new();
        let (mut asked, mut free, mut ending, mut turn) = (0, 0, None, Turn::new());
        loop {
            while ending.is_none() {
                match machine.ask() {
                    Step::Finished => ending = Some(ProbingEnd::Finished),
                    Step::Waiting => break,
                    Step::Probe(cell) => {
                        observe(&Event::Started { cell: &cell }, machine);
                        running.push(async move {
                            (watch_reuse(self.oracle.probe(&cell)).await, cell, asked)
                        });
                        asked += 1;
                    }
                }
            }
            let is_finished = matches!(ending, Some(ProbingEnd::Finished));
            if is_finished && !self.waits_for_all {
                break;
            }
            // The signal is heard first: a probe that it may have cut short is never a verdict.
            let ((result, is_free), cell, order) =
                match future::select(&mut stop, running.next()).await {
                    Either::Right((Some(next), _)) => next,
                    Either::Right((None, _)) => break,
                    Either::Left(_) => {
                        ending.get_or_insert(ProbingEnd::Stopped);
                        break;
                    }
                };
            if is_finished {
                continue;
            }
            free += u64::from(is_free);
            recount(machine, asked - free);
            let result = result.or_else(|error| {
                let is_forgiven = !error.shows_misreading() && machine.forgives(&cell, &error);
                if is_forgiven { Ok(Answer::Skip) } else { Err(error) }
            });
            let told = result
                .and_then(|answer| machine.tell(&cell, order, answer.clone()).map(|()| answer));
            match told {
                Ok(answer) => observe(&Event::Answered { cell: &cell, answer: &answer }, machine),
                Err(error) if error.kind() == ErrorKind::Budget => {
                    machine.withdraw(&cell, order);
                    machine.end_budget();
                }
                Err(error) => {
                    machine.withdraw(&cell, order);
                    let running = running.len();
                    observe(&Event::Failed { cell: &cell, error: &error, running }, machine);
                    ending.get_or_insert(ProbingEnd::Failed(cell, error));
                }
            }
            turn.count_answer().await;
        }
        drop(running);
        recount(machine, asked - free);
        ending.unwrap_or(ProbingEnd::Finished)
    }
}

/// The time for which the loop has had its thread to itself.
struct Turn {
    began: Instant,
    answers: u32,
}

impl Turn {
    fn new() -> Self {
        Self { began: Instant::now(), answers: 0 }
    }

    async fn count_answer(&mut self) {
        self.answers += 1;
        if self.answers >= ANSWERS_PER_TURN || self.began.elapsed() >= LONGEST_TURN {
            yield_once().await;
            *self = Self::new();
        }
    }
}

/// Tokio's own yield leaves the waking to a runtime, which may not be what polls this future.
async fn yield_once() {
    let mut has_yielded = false;
    future::poll_fn(|context| {
        if std::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

impl<T: PartialOrd + Clone> Machine<T> for Search<T> {
    fn ask(&mut self) -> Step {
        Self::ask(self)
    }

    fn tell(&mut self, cell: &[u64], _order: u64, answer: Answer<T>) -> Result<(), OracleError> {
        Self::tell(self, cell, answer).map_err(OracleError::fatal)
    }

    fn withdraw(&mut self, cell: &[u64], _order: u64) {
        Self::withdraw(self, cell);
    }

    fn set_probes(&mut self, probes: u64) {
        self.scheduler.probes = probes;
    }

    fn end_budget(&mut self) {
        self.scheduler.end_budget();
    }
}

impl Machine<Measurements> for Scheduled {
    fn ask(&mut self) -> Step {
        Self::ask(self)
    }

    fn tell(
        &mut self,
        cell: &[u64],
        order: u64,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        Self::tell(self, cell, Some(order), answer)
    }

    fn withdraw(&mut self, cell: &[u64], order: u64) {
        Self::withdraw(self, cell, Some(order));
    }

    fn set_probes(&mut self, probes: u64) {
        self.scheduler.probes = probes;
    }

    fn end_budget(&mut self) {
        self.scheduler.end_budget();
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }
}
