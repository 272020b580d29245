//! What is kept of one evaluation.

use std::time::Duration;

use crate::Answer;
use crate::measurements::Measurements;
use crate::oracle::usage::Usage;

/// One line of a journal, for a cell of the grid at hand.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    pub(crate) cell: Vec<u64>,
    pub(crate) raw: Raw,
    pub(crate) stamp: Stamp,
}

/// What one evaluation came to, before any limit or option has read it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Raw {
    Answer(Answer<Measurements>),
    Crash,
    Timeout(TimeLimits),
    /// A draw has begun. A later record with the same cell and order says what it came to.
    Started,
    /// The earlier records with the same cell and order do not count.
    Void,
}

/// What tells an evaluation from others at its cell. Journals of version 1 have none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stamp {
    /// Its place in the order of asking, over all the runs of one journal.
    pub(crate) order: Option<u64>,
    pub(crate) seed: Option<u32>,
    pub(crate) usage: Usage,
}

/// The time limits of a run. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TimeLimits {
    pub(crate) timeout: Option<Duration>,
    pub(crate) startup: Option<Duration>,
}

impl TimeLimits {
    /// Whether a probe that timed out under `earlier` might not under these.
    pub(crate) fn exceed(self, earlier: Self) -> bool {
        // Compared as they are stored, where the nanoseconds of a very long time are lost.
        let seconds =
            |limit: Option<Duration>| limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        seconds(self.timeout) > seconds(earlier.timeout)
            || seconds(self.startup) > seconds(earlier.startup)
    }
}
