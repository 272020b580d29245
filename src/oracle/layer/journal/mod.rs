//! Recording every answer in a file, and reusing those that are there.

mod entry;
mod error;
mod file;
pub(crate) mod format;

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fmt, path::Path, time::Duration};

pub use entry::JournalEntry;
pub use error::JournalError;
use file::JournalFile;
use format::{Fault, Header, Limits, Raw};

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
/// The file is locked until the journal is dropped.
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
    /// The cells of earlier runs, in the order of their first record.
    order: Vec<Vec<u64>>,
    /// Their records that have not yet stood in for a probe.
    unused: Mutex<Records<O::Entry>>,
    limits: Limits,
    reuse_crashes: bool,
    reuse_timeouts: bool,
}

type Records<T> = HashMap<Vec<u64>, VecDeque<Raw<T>>>;
type Evaluation<T> = Result<Answer<T>, OracleError>;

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
        let (mut order, mut unused) = (Vec::new(), Records::new());
        for record in contents.records {
            let Some(cell) = record.cell(grid) else { continue };
            let raw = typed(record.raw).ok_or_else(|| {
                let reason =
                    format!("its value is not of type {}", std::any::type_name::<O::Entry>());
                JournalError::Damaged { path: path(), line: record.line, reason }
            })?;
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
        file.prepare(contents.intact, &start)?;
        Ok(Self {
            oracle,
            grid: grid.clone(),
            file,
            order,
            unused: Mutex::new(unused),
            limits: Limits::default(),
            reuse_crashes: false,
            reuse_timeouts: false,
        })
    }

    /// Gives a recorded crash as [`ErrorKind::Crash`], for [`Recover`](super::Recover) to read.
    /// By default its cell is probed again.
    #[must_use]
    pub fn reuse_crashes(mut self, reuse: bool) -> Self {
        self.reuse_crashes = reuse;
        self
    }

    /// Gives a recorded timeout as [`ErrorKind::Timeout`], unless this run's
    /// [time limit](Self::time_limit) is longer. By default its cell is probed again.
    #[must_use]
    pub fn reuse_timeouts(mut self, reuse: bool) -> Self {
        self.reuse_timeouts = reuse;
        self
    }

    /// Says what limit the oracle has, to be recorded with each timeout. It does not enforce it.
    #[must_use]
    pub fn time_limit(mut self, limit: Option<Duration>) -> Self {
        self.limits.timeout = limit;
        self
    }

    pub(crate) fn startup_limit(mut self, limit: Option<Duration>) -> Self {
        self.limits.startup = limit;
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
        self.order.iter().map(|cell| {
            let records = self.unused().get(cell).cloned().unwrap_or_default();
            (cell.clone(), records.into_iter().filter_map(|raw| self.reuse(raw)).collect())
        })
    }

    fn unused(&self) -> MutexGuard<'_, Records<O::Entry>> {
        self.unused.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn replay(&self, cell: &[u64]) -> Option<Evaluation<O::Entry>> {
        let mut unused = self.unused();
        let records = unused.get_mut(cell)?;
        std::iter::from_fn(|| records.pop_front()).find_map(|raw| self.reuse(raw))
    }

    fn reuse(&self, raw: Raw<O::Entry>) -> Option<Evaluation<O::Entry>> {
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

    fn record(&self, cell: &[u64], evaluation: &Evaluation<O::Entry>) -> Result<(), OracleError> {
        let raw = match evaluation {
            Ok(Answer::Entry(entry)) => match entry.to_value() {
                // The search reports this as an error.
                Value::Float(x) if x.is_nan() => return Ok(()),
                value => Raw::Answer(Answer::Entry(value)),
            },
            Ok(Answer::Fail(cause)) => Raw::Answer(Answer::Fail(cause.clone())),
            Ok(Answer::Skip) => Raw::Answer(Answer::Skip),
            Err(error) if error.kind() == ErrorKind::Crash => Raw::Crash,
            Err(error) if error.kind() == ErrorKind::Timeout => Raw::Timeout(self.limits),
            Err(_) => return Ok(()),
        };
        let line = format::line(&self.grid, cell, &raw);
        self.file.append(&line).map_err(|error| {
            let line = crate::text::printable(line.trim_end());
            OracleError::fatal(format!(
                "{error}\nadd this line to it before you resume, to keep this answer: {line}"
            ))
        })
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
        if let Some(evaluation) = self.replay(cell) {
            return evaluation;
        }
        // Pay for no answer that could not be kept.
        self.file.check().map_err(OracleError::fatal)?;
        let evaluation = self.oracle.probe(cell).await;
        self.record(cell, &evaluation)?;
        evaluation
    }
}
