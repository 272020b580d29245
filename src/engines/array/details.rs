//! The probes, the edges and the verdicts of a fast search, which are built only if asked for.
//!
//! The order of probes depends on nothing but their entries. So the walks are run again on a log of
//! those, and this time each probe is told to an engine.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::bytes::Bytes;
use super::frame::Frame;
use super::layout::Layout;
use super::ordinary;
use super::parts::Parts;
use super::trail::{Halt, Tally, Trail};
use super::walker::walker;
use crate::engine::{Findings, Question, Scheduled, Seen, Verdicts};

use crate::error::OracleError;
use crate::{Answer, Counts};

pub(crate) struct Details {
    pub(super) question: Question,
    pub(super) layout: Layout,
    pub(super) frame: Frame,
    pub(super) parts: Parts,
    /// For each part, how many entries its walks read, and those.
    pub(super) entries: Mutex<Vec<(u64, Entries)>>,
    pub(super) checks: Vec<Seen>,
    pub(super) tally: Tally,
    pub(super) rebuilt: OnceLock<Result<Findings, OracleError>>,
}

/// Where the entries that the walks read are to be had.
pub(super) enum Entries {
    Log(Vec<u8>),
    /// The array itself, if it is a file and the log grew too long.
    Array(Box<dyn Bytes + Send>),
}

impl Details {
    /// The search's `summary`, with every answer and both edges. It fails if a file has to be read
    /// again and has changed.
    pub(crate) fn complete(&self, summary: &Findings) -> Result<Findings, OracleError> {
        let Findings { answers, passing_edge, failing_edge, .. } = self.rebuilt().clone()?;
        Ok(Findings { answers, passing_edge, failing_edge, ..summary.clone() })
    }

    fn rebuilt(&self) -> &Result<Findings, OracleError> {
        self.rebuilt.get_or_init(|| {
            let all = &mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner);
            let (Self { frame, parts, .. }, mut engine) = (self, ordinary::engine(&self.question));
            for (part, &mut (probes, ref mut entries)) in (0..).zip(all) {
                let mut replay =
                    Replay { details: self, entries, probes, done: 0, engine: &mut engine };
                let ended = parts.order.run(
                    &frame.part(&frame.by_rank(), part, parts.count),
                    &frame.by_stride,
                    &mut *walker(&mut replay, parts.sought, &mut Trail::new(1, 0), &mut || false),
                    &mut Tally::default(),
                );
                replay.confirm()?;
                if let Err(Halt::Failed(_, error)) = ended
                    && replay.done < probes
                {
                    return Err(error);
                }
            }
            for check in &self.checks {
                engine.tell(check.index(), None, check.answer().clone())?;
            }
            Ok(engine.findings())
        })
    }
}

impl Verdicts for Details {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        self.rebuilt().as_ref().ok()?.verdicts.verdict(cell)
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        match self.rebuilt() {
            Ok(findings) => findings.verdicts.line(cell, axis),
            Err(_) => vec![(0..self.frame.whole.sides[axis], None)],
        }
    }

    fn counts(&self) -> Counts {
        let Tally { passing, failing } = self.tally;
        let unknown = self.frame.whole.cells() - passing - failing;
        Counts { passing: passing.into(), failing: failing.into(), unknown: unknown.into() }
    }
}

/// The entries of the first run, as an array in which each starts at its rank.
struct Replay<'a> {
    details: &'a Details,
    entries: &'a mut Entries,
    probes: u64,
    done: u64,
    engine: &'a mut Scheduled,
}

impl Bytes for Replay<'_> {
    fn at(&mut self, rank: u64, len: usize) -> Result<&[u8], OracleError> {
        let Details { frame, layout, .. } = self.details;
        if self.done == self.probes {
            return Err(OracleError::fatal("the search was stopped here"));
        }
        let cell = frame.cell(rank);
        let bytes = match self.entries {
            Entries::Log(log) => &log[self.done as usize * len..][..len],
            Entries::Array(array) => array.at(layout.offset(&cell), len)?,
        };
        self.done += 1;
        // A NaN ended the first run, and ends this one.
        let entry = layout.dtype.entry(bytes, &layout.grid, &cell)?;
        self.engine.tell(&cell, None, Answer::Entry(entry.into()))?;
        Ok(bytes)
    }

    fn confirm(&self) -> Result<(), OracleError> {
        match &*self.entries {
            Entries::Log(_) => Ok(()),
            Entries::Array(array) => array.confirm(),
        }
    }
}
