//! The records of earlier runs, and which of them may stand in for a probe.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::JournalEntry;
use super::format::{Limits, Raw, Record};
use crate::oracle::{ErrorKind, OracleError};
use crate::{Answer, Grid, Value};

pub(super) type Evaluation<T> = Result<Answer<T>, OracleError>;
type ByCell<T> = HashMap<Vec<u64>, VecDeque<Raw<T>>>;

pub(super) struct Earlier<T> {
    /// The cells, in the order of their first record.
    order: Vec<Vec<u64>>,
    /// Their records that have not yet stood in for a probe.
    unused: Mutex<ByCell<T>>,
    /// The time limits of this run.
    pub(super) limits: Limits,
    pub(super) reuse_crashes: bool,
    pub(super) reuse_timeouts: bool,
}

impl<T: JournalEntry + Clone> Earlier<T> {
    /// Keeps the records for cells of `grid`. The error is the line of a value that is no `T`.
    pub(super) fn new(records: Vec<Record>, grid: &Grid) -> Result<Self, usize> {
        let (mut order, mut unused) = (Vec::new(), ByCell::new());
        for record in records {
            let Some(cell) = record.cell(grid) else { continue };
            let raw = typed(record.raw).ok_or(record.line)?;
            let records = unused.entry(cell).or_insert_with_key(|cell| {
                order.push(cell.clone());
                VecDeque::with_capacity(1)
            });
            records.push_back(raw);
        }
        for records in unused.values_mut() {
            // An answer that a later run got for a cell outranks that cell's crash or timeout.
            records.make_contiguous().sort_by_key(|raw| !matches!(raw, Raw::Answer(_)));
        }
        let (unused, limits) = (Mutex::new(unused), Limits::default());
        Ok(Self { order, unused, limits, reuse_crashes: false, reuse_timeouts: false })
    }

    /// For each cell, what its next probes would give.
    pub(super) fn evaluations(&self) -> impl Iterator<Item = (Vec<u64>, Vec<Evaluation<T>>)> {
        self.order.iter().map(|cell| {
            let records = self.unused().get(cell).cloned().unwrap_or_default();
            (cell.clone(), records.into_iter().filter_map(|raw| self.reuse(raw)).collect())
        })
    }

    /// Uses up the cell's next record.
    pub(super) fn take(&self, cell: &[u64]) -> Option<Evaluation<T>> {
        let mut unused = self.unused();
        let records = unused.get_mut(cell)?;
        std::iter::from_fn(|| records.pop_front()).find_map(|raw| self.reuse(raw))
    }

    fn unused(&self) -> MutexGuard<'_, ByCell<T>> {
        self.unused.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn reuse(&self, raw: Raw<T>) -> Option<Evaluation<T>> {
        let (kind, what) = match raw {
            Raw::Answer(answer) => return Some(Ok(answer)),
            Raw::Crash if self.reuse_crashes => (ErrorKind::Crash, "crashed"),
            Raw::Timeout(then) if self.reuse_timeouts && !self.limits.exceed(then) => {
                (ErrorKind::Timeout, "timed out")
            }
            Raw::Crash | Raw::Timeout(_) => return None,
        };
        Some(Err(OracleError::new(kind, format!("the probe {what} in an earlier run"))))
    }
}

fn typed<T: JournalEntry>(raw: Raw<Value>) -> Option<Raw<T>> {
    Some(match raw {
        Raw::Answer(Answer::Entry(value)) => Raw::Answer(Answer::Entry(T::from_value(value)?)),
        Raw::Answer(Answer::Fail(cause)) => Raw::Answer(Answer::Fail(cause)),
        Raw::Answer(Answer::Skip) => Raw::Answer(Answer::Skip),
        Raw::Crash => Raw::Crash,
        Raw::Timeout(limits) => Raw::Timeout(limits),
    })
}
