//! Recording every answer in a file, and reusing those that are there.

mod earlier;
mod entry;
mod error;
mod file;
mod format;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;

use std::hash::{BuildHasher, RandomState};
use std::{fmt, path::Path, time::Duration};

use earlier::{Earlier, Evaluation};
pub use entry::JournalEntry;
pub use error::JournalError;
use file::JournalFile;
use format::{Fault, Header, Raw};

use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// Appends each answer to a file before returning it, so that a search can be resumed after any
/// kind of stop. Crashes and timeouts are recorded too; other errors are not.
///
/// Answers are stored by axis name and value, so they serve a later run with other ranges, another
/// order of axes or another query. Each answer from an earlier run stands in for one probe of its
/// cell. So put [`Repeat`](super::Repeat), [`Recover`](super::Recover) and [`Cache`](super::Cache)
/// outside the journal, and [`Retry`](super::Retry) and [`Meter`](super::Meter) inside.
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
    file: JournalFile,
    earlier: Earlier<O::Entry>,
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
        let (mut file, bytes) = JournalFile::open(path.as_ref())?;
        let path = || path.as_ref().to_owned();
        let contents = format::parse(&bytes).map_err(|fault| match fault {
            Fault::NotAJournal => JournalError::NotAJournal { path: path() },
            Fault::Newer(version) => JournalError::Newer { path: path(), version },
            Fault::Damaged { line, reason } => JournalError::Damaged { path: path(), line, reason },
        })?;
        let start = match contents.header {
            None => {
                Header::new(format!("{:016x}", RandomState::new().hash_one(())), &identity).line()
            }
            Some(header) if !header.is_for(&identity) => {
                return Err(JournalError::OtherSource { path: path() });
            }
            Some(_) if bytes[..contents.intact].ends_with(b"\n") => String::new(),
            Some(_) => "\n".to_owned(),
        };
        let earlier = Earlier::new(contents.records, grid).map_err(|line| {
            let reason = format!("its value is not of type {}", std::any::type_name::<O::Entry>());
            JournalError::Damaged { path: path(), line, reason }
        })?;
        file.prepare(contents.intact, &start)?;
        Ok(Self { oracle, grid: grid.clone(), file, earlier })
    }

    /// Gives a recorded crash as [`ErrorKind::Crash`], for [`Recover`](super::Recover) to read.
    /// By default its cell is probed again.
    #[must_use]
    pub fn reuse_crashes(mut self, reuse: bool) -> Self {
        self.earlier.reuse_crashes = reuse;
        self
    }

    /// Gives a recorded timeout as [`ErrorKind::Timeout`], unless this run's
    /// [time limit](Self::time_limit) is longer. By default its cell is probed again.
    #[must_use]
    pub fn reuse_timeouts(mut self, reuse: bool) -> Self {
        self.earlier.reuse_timeouts = reuse;
        self
    }

    /// Says what limit the oracle has, to be recorded with each timeout. It does not enforce it.
    #[must_use]
    pub fn time_limit(mut self, limit: Option<Duration>) -> Self {
        self.earlier.limits.timeout = limit;
        self
    }

    pub(crate) fn startup_limit(mut self, limit: Option<Duration>) -> Self {
        self.earlier.limits.startup = limit;
        self
    }

    /// The first answer from earlier runs for each cell of the grid that has one. Unless answers
    /// are put to a vote, tell these to a search before it runs, and it will build on all of them.
    pub fn answers(&self) -> Vec<(Vec<u64>, Answer<O::Entry>)> {
        let first =
            |(cell, all): (_, Vec<Evaluation<_>>)| Some((cell, all.into_iter().next()?.ok()?));
        self.evaluations().filter_map(first).collect()
    }

    /// Brings all answers to disk now. That also happens within a second of each, and on drop.
    ///
    /// # Errors
    ///
    /// If this or any earlier write has failed.
    pub fn sync(&self) -> Result<(), JournalError> {
        self.file.sync()
    }

    /// For each cell of earlier runs, what its next probes would give.
    pub(crate) fn evaluations(
        &self,
    ) -> impl Iterator<Item = (Vec<u64>, Vec<Evaluation<O::Entry>>)> {
        self.earlier.evaluations()
    }

    /// The lines that could not be written.
    pub(crate) fn unwritten(&self) -> String {
        self.file.unwritten()
    }

    fn record(&self, cell: &[u64], evaluation: &Evaluation<O::Entry>) {
        let raw = match evaluation {
            Ok(Answer::Entry(entry)) => match entry.to_value() {
                // The search reports this as an error.
                Value::Float(x) if x.is_nan() => return,
                value => Raw::Answer(Answer::Entry(value)),
            },
            Ok(Answer::Fail(cause)) => Raw::Answer(Answer::Fail(cause.clone())),
            Ok(Answer::Skip) => Raw::Answer(Answer::Skip),
            Err(error) if error.kind() == ErrorKind::Crash => Raw::Crash,
            Err(error) if error.kind() == ErrorKind::Timeout => Raw::Timeout(self.earlier.limits),
            Err(_) => return,
        };
        self.file.append(&format::line(&self.grid, cell, &raw));
    }
}

impl<O: Oracle> fmt::Debug for Journal<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal").field("file", &self.file).finish_non_exhaustive()
    }
}

#[async_trait]
impl<O: Oracle<Entry: JournalEntry + Clone>> Oracle for Journal<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Evaluation<O::Entry> {
        if !self.grid.contains(cell) {
            return Err(OracleError::fatal(format!("the cell {cell:?} is outside the grid")));
        }
        if let Some(evaluation) = self.earlier.take(cell) {
            return evaluation;
        }
        // Pay for no answer that could not be kept.
        self.file.check().map_err(OracleError::fatal)?;
        let evaluation = self.oracle.probe(cell).await;
        self.record(cell, &evaluation);
        evaluation
    }
}
