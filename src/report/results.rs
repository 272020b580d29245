//! All that is known once a study has stopped, as plain data.

use std::{path::PathBuf, sync::Arc, time::Duration};

use crate::advice::Advice;
use crate::engine::{Findings, Stop};
use crate::error::OracleError;
use crate::{Count, Grid, Status, Value};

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
    /// The sum of their times.
    pub(crate) time: Duration,
    pub(crate) budget: Option<u64>,
    pub(crate) has_time_budget: bool,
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
    /// The sum of the times of its probes.
    pub(crate) time: Duration,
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
            time: Duration::ZERO,
            split_votes: Vec::new(),
            review: Vec::new(),
            last_words: None,
        }
    }

    /// Why it stopped. A contradiction says more than an error that came after it, and the
    /// message of a skip is no failure.
    pub(crate) fn status(&self) -> Status {
        let Findings { status, stop, .. } = &self.findings;
        let is_explained = *status == Status::Contradiction || *stop == Some(Stop::AllSkipped);
        if self.error.is_none() || is_explained { *status } else { Status::Error }
    }
}

impl Results {
    /// The gravest status of any group. A journal that was lost is an error, even though the
    /// searches came to their end.
    pub(crate) fn status(&self) -> Status {
        use Status::{Budget, Complete, Contradiction, Error, Interrupted, Undecided};
        let has = |status: &Status| self.groups.iter().any(|group| group.status() == *status);
        match [Error, Contradiction, Interrupted, Budget, Undecided].into_iter().find(has) {
            None | Some(Budget | Undecided) if self.unsaved.is_some() => Error,
            gravest => gravest.unwrap_or(Complete),
        }
    }

    /// The inferred cells that were checked, in all groups.
    pub(super) fn verified(&self) -> u64 {
        self.groups.iter().map(|group| group.findings.verified).sum()
    }

    /// The answers that came from the journal, in all groups.
    pub(super) fn reused(&self) -> u64 {
        self.groups.iter().map(|group| group.reused).sum()
    }

    /// The cells of all groups.
    pub(super) fn cells(&self) -> Count {
        Count(self.groups.iter().map(|group| group.findings.question.grid.cells()).sum())
    }

    /// How often a slow axis changed, if any is slow.
    pub(super) fn slow_changes(&self) -> Option<u64> {
        self.groups.iter().filter_map(|group| group.findings.slow_changes).reduce(|a, b| a + b)
    }
}
