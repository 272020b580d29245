//! What a search keeps of its probes, and why it may end early.

use crate::error::OracleError;

/// The probes between two looks for Ctrl-C and for a changed file: some seconds on a slow disk.
pub(super) const PROBES_PER_LOOK: u64 = 4096;

/// A probe. Marks are ordered by their entries, and then by their cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    pub(super) key: i64,
    pub(super) rank: u64,
}

/// Why the walks ended before every cell had a verdict. Cells are given by rank.
#[derive(Debug)]
pub(super) enum Halt {
    Matched(u64),
    /// Two entries that are out of order.
    Disorder([u64; 2]),
    Nan(u64),
    Failed(u64, OracleError),
    Stopped,
}

/// How many cells are known to pass and to fail.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) passing: u64,
    pub(super) failing: u64,
}

impl Tally {
    pub(super) fn add(&mut self, cells: u64, failing: u64) {
        self.passing += cells - failing;
        self.failing += failing;
    }
}

#[derive(Clone)]
pub(super) struct Trail {
    pub(super) probes: u64,
    /// The count of probes at which [`Self::pause`] is due.
    pub(super) next_pause: u64,
    next_look: u64,
    /// The greatest fail and the least pass. They start at the lowest cell, which is known to
    /// fail, and at a rank that no cell has.
    pub(super) nearest: [Mark; 2],
    /// The first `density` probes, and then ever fewer: the checks start from these.
    pub(super) sample: Vec<Mark>,
    density: u64,
    /// The bytes of every entry that was read, in order, unless they came to over `log_limit`.
    pub(super) log: Vec<u8>,
    log_limit: usize,
}

impl Trail {
    pub(super) fn new(density: u64, log_limit: usize) -> Self {
        Self {
            probes: 0,
            next_pause: 1,
            next_look: 0,
            nearest: [Mark { key: i64::MIN, rank: 0 }, Mark { key: i64::MAX, rank: u64::MAX }],
            sample: Vec::new(),
            density,
            log: Vec::new(),
            log_limit,
        }
    }

    /// Logs the bytes of this many entries.
    #[inline(always)]
    pub(super) fn log(&mut self, bytes: &[u8], entries: usize) {
        self.log.extend_from_slice(bytes);
        self.probes += entries as u64;
    }

    /// Takes the latest probe into the sample. The result is whether it is time for a look around.
    pub(super) fn pause(&mut self, latest: Mark) -> bool {
        self.sample.push(latest);
        self.next_pause += (1 + self.probes / self.density).min(PROBES_PER_LOOK);
        if self.log.len() > self.log_limit {
            (self.log, self.log_limit) = (Vec::new(), 0);
        }
        let is_due = self.probes >= self.next_look;
        if is_due {
            self.next_look = self.probes + PROBES_PER_LOOK;
        }
        is_due
    }
}
