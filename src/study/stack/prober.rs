//! Getting one cell's answer: from the store or from the source, read, checked and voted on.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::time::Instant;

use super::admit::Admission;
use super::measuring::Measuring;
use super::skips::SkipWatch;
use super::tickets::{JobSlots, Seeds};
use super::timing::Timing;
use super::vote::Votes;
use crate::Answer;
use crate::measurements::Measurements;
use crate::oracle::evaluation::Evaluation;
use crate::oracle::layer::record::{Raw, Stamp, TimeLimits};
use crate::oracle::layer::store::{Evaluated, Replay, Store};
use crate::oracle::{ErrorKind, Meter, Oracle, OracleError, Recover, Retry, async_trait};
use crate::study::source::SharedOracle;

/// A stop for over one part in this many of a probe's time spoils that time. Timings vary as much.
const STOP_PART: u32 = 100;
/// A machine that stalls in this many runs of one probe is slow under it, which then counts.
const MOST_STOPS: u32 = 3;

/// An answer of an earlier run.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reused {
    /// The source's cell.
    pub(crate) cell: Vec<u64>,
    /// `None` is a draw that was started and never answered.
    pub(crate) answer: Option<Answer<Measurements>>,
}

pub(super) struct Prober {
    pub(super) source: SharedOracle,
    pub(super) seeds: Seeds,
    pub(super) slots: JobSlots,
    pub(super) meter: Meter,
    pub(super) retries: u32,
    pub(super) store: Store,
    pub(super) skips: SkipWatch,
    pub(super) recover: Recover<()>,
    pub(super) admission: Admission,
    pub(super) votes: Votes,
    pub(super) draws: bool,
    pub(super) measuring: Measuring,
    pub(super) timing: Timing,
}

/// The evaluations of one cell so far, which vote on its answer.
#[derive(Default)]
struct RepeatedAnswers {
    answers: Vec<Answer<Measurements>>,
    times: Vec<Option<Duration>>,
}

impl Prober {
    /// What earlier runs have settled, in the order of asking. A vote that they left open is taken
    /// up again when the search asks for its cell. Of records that `are_foreign`, those that cannot
    /// be read are left out, and an open vote goes to its first repeat.
    pub(super) fn reused(&self, are_foreign: bool) -> Result<Vec<Reused>, OracleError> {
        let mut reused = Vec::new();
        let count = |cell, repeats: &mut _, replay| {
            self.count(cell, repeats, replay)
                .or_else(|error| if are_foreign { Ok(None) } else { Err(error) })
        };
        if self.draws {
            for (cell, replay) in self.store.draws() {
                let count = |replay| count(cell, &mut RepeatedAnswers::default(), replay);
                let answer = replay.map(count).transpose()?.flatten();
                reused.push(Reused { cell: cell.to_vec(), answer });
            }
            return Ok(reused);
        }
        for (cell, replays) in self.store.by_cell() {
            let mut repeats = RepeatedAnswers::default();
            let decided = replays
                .into_iter()
                .find_map(|replay| count(cell, &mut repeats, replay).transpose());
            let answer = decided.transpose()?.or(repeats.answers.into_iter().find(|_| are_foreign));
            reused
                .extend(answer.map(|answer| Reused { cell: cell.to_vec(), answer: Some(answer) }));
        }
        Ok(reused)
    }

    /// Adds an evaluation to the `repeats` of its cell. Returns the answer once that is decided.
    fn count(
        &self,
        cell: &[u64],
        repeats: &mut RepeatedAnswers,
        replay: Replay,
    ) -> Result<Option<Answer<Measurements>>, OracleError> {
        repeats.times.push(replay.time);
        let read = self.read(cell, replay)?;
        let answer = if self.draws {
            Some(read)
        } else {
            self.votes.count(cell, &mut repeats.answers, read)
        };
        Ok(answer.inspect(|_| self.timing.answered(cell, &repeats.times)))
    }

    /// The answer that a raw evaluation stands for in this run.
    fn read(&self, cell: &[u64], replay: Replay) -> Evaluated {
        match replay.evaluated.or_else(|error| self.recover.read(error))? {
            Answer::Entry(raw) => {
                self.admission.admit(cell, raw, replay.has_units).map(Answer::Entry)
            }
            answer => Ok(answer),
        }
    }

    /// Asks the source, as often as its faults call for, and records what comes of it.
    async fn evaluate(&self, cell: &[u64]) -> Result<Replay, OracleError> {
        let mut stops_left = MOST_STOPS;
        loop {
            self.store.check()?;
            let attempts =
                Attempts { prober: self, order: self.store.next_order(), latest: Mutex::default() };
            let mut evaluated =
                Retry::new(self.meter.wrap(&attempts), self.retries).probe(cell).await;
            let (stamp, was_stopped) = *attempts.latest();
            let is_spoilt = was_stopped && stops_left > 0;
            self.record(cell, &mut evaluated, stamp, is_spoilt);
            self.skips.watch(cell, &evaluated, stamp, &self.store)?;
            if let Ok(Answer::Entry(given)) = evaluated {
                evaluated = Ok(self.measuring.complete(given, stamp.usage));
            }
            if !(is_spoilt && evaluated.is_ok() && self.measuring.needs_time()) {
                return Ok(Replay { evaluated, has_units: true, time: stamp.usage.time() });
            }
            stops_left -= 1;
        }
    }

    /// Journals an evaluation, without its time if that `is_spoilt`. One that was ended at the
    /// limit on its time is journalled as a timeout there, and becomes a fail.
    pub(super) fn record(
        &self,
        cell: &[u64],
        evaluated: &mut Evaluated,
        mut stamp: Stamp,
        is_spoilt: bool,
    ) {
        let is_timeout = evaluated.as_ref().is_err_and(|error| error.kind() == ErrorKind::Timeout);
        let too_slow = is_timeout.then(|| self.measuring.too_slow(stamp.usage)).flatten();
        stamp.usage.seconds.take_if(|_| is_spoilt);
        if let Ok(Answer::Entry(given)) = evaluated {
            self.measuring.notice(given);
        }
        let Some(fail) = too_slow else { return self.store.record(cell, evaluated, stamp) };
        let timeout = self.measuring.limit();
        // Ending it took time too, which says nothing of the probe.
        stamp.usage.seconds = stamp.usage.seconds.and(timeout).map(|time| time.as_secs_f64());
        self.store.append(
            cell,
            Raw::Timeout(TimeLimits { timeout, ..self.store.reuse.limits }),
            stamp,
        );
        *evaluated = Ok(fail);
    }
}

#[async_trait]
impl Oracle for Prober {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Evaluated {
        let mut repeats = RepeatedAnswers::default();
        loop {
            let replay = match (!self.draws).then(|| self.store.take(cell)).flatten() {
                Some(replay) => replay,
                None => self.evaluate(cell).await?,
            };
            if let Some(answer) = self.count(cell, &mut repeats, replay)? {
                return Ok(answer);
            }
        }
    }
}

/// The first try of one evaluation and its retries, each with a seed and a slot of its own.
struct Attempts<'a> {
    prober: &'a Prober,
    order: u64,
    /// The stamp of the latest, and whether we were stopped during it. A program runs on meanwhile,
    /// so its time is then unknown.
    latest: Mutex<(Stamp, bool)>,
}

impl Attempts<'_> {
    fn latest(&self) -> MutexGuard<'_, (Stamp, bool)> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[async_trait]
impl Oracle for Attempts<'_> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Evaluated {
        let Prober { source, seeds, slots, store, draws, measuring, timing, .. } = self.prober;
        let seed = seeds.next(|seed| store.has_seed(seed));
        let stamp = Stamp { order: Some(self.order), seed: Some(seed), ..Stamp::default() };
        if *draws && self.latest().0.seed.is_none() {
            // Which draws end may depend on their verdicts, so a resumed run must know of them all.
            store.append(cell, Raw::Started, stamp);
            store.check()?;
        }
        let slot = slots.take().await;
        let (is_measured, time_limit) = (measuring.is_on(), measuring.limit());
        let evaluation =
            Evaluation { seed, slot: slot.number, order: self.order, is_measured, time_limit };
        let (stopped_before, start) = (timing.stopped(), Instant::now());
        let (evaluated, reported) = evaluation.run(source.probe(cell)).await;
        let time = reported.time().unwrap_or_else(|| start.elapsed());
        let stopped = timing.stopped() - stopped_before;
        timing.spend(time.saturating_sub(stopped));
        *self.latest() =
            (Stamp { usage: reported.lasting(time), ..stamp }, stopped > time / STOP_PART);
        evaluated
    }
}
