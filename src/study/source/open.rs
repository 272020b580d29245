//! What a study needs of a source, and what it knows of one that is open.

use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::advice::Advice;
use crate::measurements::Measurements;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

pub(crate) type LastWords = Arc<dyn Fn(&[u64]) -> Option<String> + Send + Sync>;
pub(crate) type SharedOracle = Arc<dyn Oracle<Entry = Measurements>>;

/// What a source must know about the run.
#[derive(Clone, Debug)]
pub(crate) struct Needs {
    pub(crate) reads: Reads,
    /// The `probe.` measurements that the run reads.
    pub(crate) usage: Vec<String>,
    /// For a file: the names in formulas, each of which is an axis or else a measurement.
    pub(crate) in_formulas: Vec<String>,
    /// The measurements that an answer may leave out.
    pub(crate) defaulted: Vec<String>,
    /// The names of the groups. A table takes those columns as axes whose labels have no order.
    pub(crate) groups: Vec<String>,
    pub(crate) jobs: usize,
    /// Each source enforces the limit itself, since only it can clean up.
    pub(crate) timeout: Option<Duration>,
    pub(crate) retries: u32,
    /// How many blocks of a remote array are kept.
    pub(crate) cache: usize,
    /// Where the source leaves what it notices while it runs.
    pub(crate) notices: Notices,
}

/// What the run reads of each answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reads {
    /// A pass or a fail.
    Verdict,
    /// One number. If the threshold has a unit, the number must have one too.
    Number { with_unit: bool },
    /// Named measurements, with at least these among them. If `verdict` is set, the limits are all
    /// on the axes, and a source that can also say pass or fail must do so as the lone entry.
    Measurements { names: Vec<String>, verdict: bool },
}

/// Advice that comes up in mid-run. The study passes each piece on at once, and only once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notices(Arc<Mutex<Vec<Advice>>>);

impl Notices {
    pub(crate) fn add(&self, advice: Advice) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !all.contains(&advice) {
            all.push(advice);
        }
    }

    /// All but the first `seen`.
    pub(crate) fn after(&self, seen: usize) -> Vec<Advice> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)[seen..].to_vec()
    }
}

/// What a source has to say of a finished search, such as fails on the edge that look unlike the
/// others, or rows of a table that the answer gets wrong.
pub(crate) type Review = Arc<dyn Fn(&Reviewed<'_>) -> Vec<Advice> + Send + Sync>;

/// One group's search, as its source sees it.
pub(crate) struct Reviewed<'a> {
    pub(crate) findings: &'a crate::engine::Findings,
    /// Takes a cell of the search to the source's cell, which also has the group's indexes.
    pub(crate) source_cell: &'a dyn Fn(&[u64]) -> Vec<u64>,
    /// The other way. A cell of another group has none.
    pub(crate) search_cell: &'a dyn Fn(&[u64]) -> Option<Vec<u64>>,
    /// What the search makes of the measurements at a source's cell, if it can use them.
    pub(crate) admit: &'a dyn Fn(&[u64], Measurements) -> Option<Measurements>,
}

/// An open source, before any layer.
pub(crate) struct Opened {
    /// Its axes, with no directions. Groups are axes like any other here.
    pub(crate) grid: Grid,
    pub(crate) oracle: SharedOracle,
    /// What tells this source from another in a journal. It may hold secrets: store only a digest.
    pub(crate) identity: Vec<String>,
    /// Whether probes cost enough to be journalled unasked: commands, workers and URLs.
    pub(crate) costly: bool,
    pub(crate) is_program: bool,
    /// Rounds a target or a threshold to the type of the source's entries.
    pub(crate) round: fn(Value) -> Value,
    /// The shortest number that stands for an entry, such as 0.1 for a float32 0.1.
    pub(crate) shorten: fn(Value) -> Value,
    /// Things to tell the user before the first probe, such as an axis that nothing uses.
    pub(crate) warnings: Vec<Advice>,
    /// Awaited once after the search, however it ends: stops workers and waits for children.
    pub(crate) close: Option<Pin<Box<dyn Future<Output = ()> + Send + Sync>>>,
    /// For a probed cell: the command and the end of its standard error, as indented lines that
    /// are safe to print.
    pub(crate) last_words: Option<LastWords>,
    pub(crate) review: Option<Review>,
    /// The limit on a worker's first reply, which the journal records with a timeout.
    pub(crate) startup_timeout: Option<Duration>,
    /// What to suggest if the first answer is long in coming.
    pub(crate) if_silent: Option<&'static str>,
    /// The limit on a probe when the user set none, which the journal records likewise.
    pub(crate) default_timeout: Option<Duration>,
    /// For a table with gaps, the cells that it has. All others are skips, and are never probed.
    pub(crate) rows: Option<Arc<Vec<Vec<u64>>>>,
    /// How many reads a cache of the source's own has saved so far.
    pub(crate) cache_hits: Option<Arc<dyn Fn() -> u64 + Send + Sync>>,
    /// A file's entries, which are read faster in bulk than by probes.
    #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
    pub(crate) contents: Option<Contents>,
}

/// A file that has been opened.
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Array(Arc<crate::oracle::NpyArray>),
    Table(Arc<crate::oracle::CsvTable>),
}

impl Opened {
    pub(crate) fn new(grid: Grid, oracle: SharedOracle, identity: Vec<String>) -> Self {
        Self {
            grid,
            oracle,
            identity,
            costly: false,
            is_program: false,
            round: |value| value,
            shorten: |value| value,
            warnings: Vec::new(),
            close: None,
            last_words: None,
            review: None,
            startup_timeout: None,
            if_silent: None,
            default_timeout: None,
            rows: None,
            cache_hits: None,
            #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
            contents: None,
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
        return self.contents.is_some();
        #[cfg(not(all(feature = "csv", feature = "http", feature = "npy")))]
        false
    }
}

/// Gives an oracle's plain entries as measurements with no name.
pub(crate) struct Unnamed<O>(pub(crate) O);

#[async_trait]
impl<O: Oracle<Entry = Value>> Oracle for Unnamed<O> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        Ok(self.0.probe(cell).await?.map(Measurements::from))
    }
}
