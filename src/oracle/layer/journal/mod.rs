//! Recording every answer in a file, and reusing those that are there.

mod entry;
mod error;
mod file;
mod format;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod line;
pub(crate) mod open;
pub(crate) mod recall;

use std::{fmt, path::Path, sync::Arc, time::Duration};

pub use entry::JournalEntry;
pub use error::JournalError;
use open::Writer;

use super::record::Stamp;
use super::store::{Replay, Store};
use crate::measurements::Measurements;
use crate::oracle::{Oracle, OracleError, async_trait, evaluation};
use crate::{Answer, Grid};

type JournalledEvaluation<T> = Result<Answer<T>, OracleError>;

/// Appends each answer to a file before returning it, so that a search can be resumed after any
/// kind of stop. Crashes and timeouts are recorded too; other errors are not.
///
/// Answers are stored by axis name and value, so they serve a later run with other ranges, another
/// order of axes or another query. Each answer from an earlier run stands in for one probe of its
/// cell. So put [`Repeat`](super::Repeat), [`Recover`](super::Recover) and [`Cache`](super::Cache)
/// outside the journal, and [`Retry`](super::Retry) and [`Meter`](super::Meter) inside.
///
/// A [`Driver`](crate::Driver) does not count a reused answer as a probe, so it spends no budget.
///
/// The file is locked until the journal is dropped. If a write fails, as on a full disk, that answer
/// is still returned, but every later probe is an error, and so is [`sync`](Self::sync).
///
/// ```
/// use monoseek::oracle::{self, Journal, Oracle};
/// use monoseek::{Answer, Grid};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.jsonl");
/// let grid = Grid::from_shape([10, 10])?;
/// let area = oracle::from_fn(|cell| cell[0] * cell[1]);
///
/// let first = Journal::open(&area, &path, &grid, ["area"])?;
/// futures::executor::block_on(first.probe(&[6, 7]))?;
/// drop(first);
///
/// let resumed = Journal::open(&area, &path, &grid, ["area"])?;
/// assert_eq!(resumed.answers(), [(vec![6, 7], Answer::Entry(42))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Journal<O: Oracle> {
    oracle: O,
    grid: Grid,
    writer: Arc<Writer>,
    store: Store,
}

impl<O: Oracle<Entry: JournalEntry + Clone>> Journal<O> {
    /// Opens the journal at `path`, or starts one. `identity` is whatever tells this oracle from
    /// another, such as the words of a command; only a digest of it is stored.
    ///
    /// # Errors
    ///
    /// If the file cannot be used, is no journal, is damaged, is in use, or has another identity.
    pub fn open(
        oracle: O,
        path: impl AsRef<Path>,
        grid: &Grid,
        identity: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, JournalError> {
        let identity: Vec<_> = identity.into_iter().map(|part| part.as_ref().to_owned()).collect();
        let objection = |measured: &Measurements| {
            let is_foreign = O::Entry::from_value(measured.entry()?).is_none();
            is_foreign
                .then(|| format!("its value is not of type {}", std::any::type_name::<O::Entry>()))
        };
        let (history, writer) = open::open(path.as_ref(), grid, &identity, objection)?;
        let store = Store::new(history, Some(writer.clone()), |got| got.entry().is_some());
        Ok(Self { oracle, grid: grid.clone(), writer, store })
    }

    /// Gives a recorded crash as [`Crash`](crate::oracle::ErrorKind::Crash), for
    /// [`Recover`](super::Recover) to read.
    /// By default its cell is probed again.
    #[must_use]
    pub fn reuse_crashes(mut self, reuse: bool) -> Self {
        self.store.reuse.crashes = reuse;
        self
    }

    /// Gives a recorded timeout as [`Timeout`](crate::oracle::ErrorKind::Timeout), unless this run's
    /// [time limit](Self::time_limit) is longer. By default its cell is probed again.
    #[must_use]
    pub fn reuse_timeouts(mut self, reuse: bool) -> Self {
        self.store.reuse.timeouts = reuse;
        self
    }

    /// Says what limit the oracle has, to be recorded with each timeout. It does not enforce it.
    #[must_use]
    pub fn time_limit(mut self, limit: Option<Duration>) -> Self {
        self.store.reuse.limits.timeout = limit;
        self
    }

    /// The first answer from earlier runs for each cell of the grid that has one. Unless answers
    /// are put to a vote, tell these to a search before it runs, and it will build on all of them.
    pub fn answers(&self) -> Vec<(Vec<u64>, Answer<O::Entry>)> {
        let first = |(cell, all): (&[u64], Vec<Replay>)| {
            Some((cell.to_vec(), typed(all.into_iter().next()?).ok()?))
        };
        self.store.by_cell().filter_map(first).collect()
    }

    /// Brings all answers to disk now. That also happens within a second of each, and on drop.
    ///
    /// # Errors
    ///
    /// If this or any earlier write has failed.
    pub fn sync(&self) -> Result<(), JournalError> {
        self.writer.file.sync()
    }
}

/// The store holds only entries of type `T`, since any other makes `Journal::open` fail.
fn typed<T: JournalEntry>(replay: Replay) -> JournalledEvaluation<T> {
    let entry = |measured: Measurements| measured.entry().and_then(T::from_value);
    Ok(replay.evaluated?.map(|measured| entry(measured).expect("its type was checked")))
}

impl<O: Oracle> fmt::Debug for Journal<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal").field("file", &self.writer.file).finish_non_exhaustive()
    }
}

#[async_trait]
impl<O: Oracle<Entry: JournalEntry + Clone>> Oracle for Journal<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> JournalledEvaluation<O::Entry> {
        self.grid.check_cell(cell)?;
        let replay = self.store.take(cell);
        evaluation::note_source(replay.is_some());
        if let Some(replay) = replay {
            return typed(replay);
        }
        self.store.check()?;
        let evaluation = self.oracle.probe(cell).await;
        let stored = |answer: Answer<O::Entry>| answer.map(|entry| entry.to_value().into());
        self.store.record(cell, &evaluation.clone().map(stored), Stamp::default());
        evaluation
    }
}
