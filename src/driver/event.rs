//! What an observer of a run is told.

use crate::Answer;
use crate::oracle::OracleError;

/// Something that happened to a probe. See [`Driver::observe`](crate::Driver::observe).
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a, T> {
    /// A probe started.
    #[non_exhaustive]
    Started {
        /// Its cell.
        cell: &'a [u64],
    },
    /// A probe gave its answer, and the search has taken it in.
    #[non_exhaustive]
    Answered {
        /// Its cell.
        cell: &'a [u64],
        /// The answer.
        answer: &'a Answer<T>,
    },
    /// A probe failed. Nothing new is started, but the running probes are paid for, and may finish.
    #[non_exhaustive]
    Failed {
        /// Its cell.
        cell: &'a [u64],
        /// How it failed.
        error: &'a OracleError,
        /// How many probes are still running.
        running: usize,
    },
}

impl<T> Event<'_, T> {
    /// The same event, for one more observer.
    pub(super) fn again(&self) -> Self {
        match *self {
            Self::Started { cell } => Self::Started { cell },
            Self::Answered { cell, answer } => Self::Answered { cell, answer },
            Self::Failed { cell, error, running } => Self::Failed { cell, error, running },
        }
    }
}
