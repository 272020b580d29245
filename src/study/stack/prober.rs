//! Getting one cell's answer: from the store or from the source, read, checked and voted on.

use std::sync::{Mutex, PoisonError};

use super::admit::Admission;
use super::skips::SkipWatch;
use super::tickets::{Seeds, Slots};
use super::vote::Votes;
use crate::Answer;
use crate::measurements::Measurements;
use crate::oracle::evaluation::Evaluation;
use crate::oracle::layer::record::{Raw, Stamp};
use crate::oracle::layer::store::{Evaluated, Replay, Store};
use crate::oracle::{Meter, Oracle, OracleError, Recover, Retry, async_trait};
use crate::study::source::SharedOracle;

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
    pub(super) slots: Slots,
    pub(super) meter: Meter,
    pub(super) retries: u32,
    pub(super) store: Store,
    pub(super) skips: SkipWatch,
    pub(super) recover: Recover<()>,
    pub(super) admission: Admission,
    pub(super) votes: Votes,
    pub(super) draws: bool,
}

impl Prober {
    /// What earlier runs have settled, in the order of asking. A vote that they left open is taken
    /// up again when the search asks for its cell.
    pub(super) fn reused(&self) -> Result<Vec<Reused>, OracleError> {
        let mut reused = Vec::new();
        if self.draws {
            for (cell, replay) in self.store.draws() {
                let answer = replay.map(|replay| self.read(cell, replay)).transpose()?;
                reused.push(Reused { cell: cell.to_vec(), answer });
            }
            return Ok(reused);
        }
        for (cell, replays) in self.store.by_cell() {
            let mut seen = Vec::new();
            for replay in replays {
                if let Some(answer) = self.votes.count(cell, &mut seen, self.read(cell, replay)?) {
                    reused.push(Reused { cell: cell.to_vec(), answer: Some(answer) });
                    break;
                }
            }
        }
        Ok(reused)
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
    async fn evaluate(&self, cell: &[u64]) -> Evaluated {
        self.store.check()?;
        let attempts =
            Attempts { prober: self, order: self.store.next_order(), seed: Mutex::default() };
        let evaluated = Retry::new(self.meter.wrap(&attempts), self.retries).probe(cell).await;
        let seed = attempts.seed.into_inner().unwrap_or_else(PoisonError::into_inner);
        let stamp = Stamp { order: Some(attempts.order), seed };
        self.store.record(cell, &evaluated, stamp);
        self.skips.watch(cell, &evaluated, stamp, &self.store)?;
        self.read(cell, Replay { evaluated, has_units: true })
    }
}

#[async_trait]
impl Oracle for Prober {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Evaluated {
        if self.draws {
            return self.evaluate(cell).await;
        }
        let mut seen = Vec::new();
        loop {
            let repeat = match self.store.take(cell) {
                Some(replay) => self.read(cell, replay)?,
                None => self.evaluate(cell).await?,
            };
            if let Some(answer) = self.votes.count(cell, &mut seen, repeat) {
                return Ok(answer);
            }
        }
    }
}

/// The first try of one evaluation and its retries, each with a seed and a slot of its own.
struct Attempts<'a> {
    prober: &'a Prober,
    order: u64,
    /// The seed of the latest.
    seed: Mutex<Option<u32>>,
}

#[async_trait]
impl Oracle for Attempts<'_> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Evaluated {
        let Prober { source, seeds, slots, store, draws, .. } = self.prober;
        let seed = seeds.next(|seed| store.has_seed(seed));
        let before = self.seed.lock().unwrap_or_else(PoisonError::into_inner).replace(seed);
        if *draws && before.is_none() {
            // Which draws end may depend on their verdicts, so a resumed run must know of them all.
            store.append(cell, Raw::Started, Stamp { order: Some(self.order), seed: Some(seed) });
            store.check()?;
        }
        let slot = slots.take().await;
        Evaluation { seed, slot: slot.number, order: self.order }.run(source.probe(cell)).await
    }
}
