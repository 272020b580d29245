//! All that is known once a study has stopped, as plain data.

use std::{path::PathBuf, sync::Arc};

use crate::advice::Advice;
use crate::engine::Findings;
use crate::error::OracleError;
use crate::{Grid, Status, Value};

/// The command of a probed cell and the end of its standard error, as indented lines.
pub(crate) type LastWords = Arc<dyn Fn(&[u64]) -> Option<String> + Send + Sync>;

/// The result of one run. Each form of output is a method.
#[derive(Clone)]
pub(crate) struct Results {
    /// The axes that have no order. A plain run has none.
    pub(crate) each: Option<Grid>,
    /// One search for each cell of `each`, or the only search of a plain run. Never empty.
    pub(crate) groups: Vec<Group>,
    /// The evaluations that this run started, in all groups.
    pub(crate) probes: u64,
    pub(crate) budget: Option<u64>,
    pub(crate) journal: Option<PathBuf>,
    /// Why the journal could not be brought to disk.
    pub(crate) unsaved: Option<OracleError>,
    /// The reads that a cache saved.
    pub(crate) cache_hits: u64,
    pub(crate) source: SourceFacts,
}

/// One search.
#[derive(Clone)]
pub(crate) struct Group {
    /// Its cell in [`Results::each`], which gives its names and values. Empty for a plain run.
    pub(crate) each: Vec<u64>,
    pub(crate) findings: Findings,
    /// The error that stopped it, and the cell that was being probed.
    pub(crate) error: Option<(Vec<u64>, OracleError)>,
    /// How many answers came from the journal.
    pub(crate) reused: u64,
    pub(crate) split_votes: Vec<SplitVote>,
    /// What the source has to say of this search.
    pub(crate) review: Vec<Advice>,
    /// It takes the cells of this search.
    pub(crate) last_words: Option<LastWords>,
}

/// A cell that was repeated, and both passed and failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SplitVote {
    pub(crate) cell: Vec<u64>,
    pub(crate) passes: u32,
    pub(crate) fails: u32,
}

/// What the words of a result depend on in its source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceFacts {
    pub(crate) is_program: bool,
    /// Whether a probe runs or asks something, and so may give another answer next time. A file
    /// or a formula does not.
    pub(crate) costly: bool,
    /// The shortest number that stands for an entry, such as 0.1 for a float32 0.1.
    pub(crate) shorten: fn(Value) -> Value,
}

impl Group {
    /// A search that ran with no journal, vote or error.
    pub(crate) fn new(findings: Findings) -> Self {
        Self {
            each: Vec::new(),
            findings,
            error: None,
            reused: 0,
            split_votes: Vec::new(),
            review: Vec::new(),
            last_words: None,
        }
    }

    /// A contradiction says more than the error that came after it.
    pub(crate) fn status(&self) -> Status {
        match self.findings.status {
            status if self.error.is_none() || status == Status::Contradiction => status,
            _ => Status::Error,
        }
    }
}
