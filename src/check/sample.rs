//! Probing as many cells as a budget allows.

use std::collections::HashSet;

use super::scattered::Scattered;
use super::walk::{CORNER_LAPS, walk};
use crate::count::saturate;
use crate::driver::Machine;
use crate::engine::Subject;
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::{Answer, Grid, Step, Value};

/// The entries are looked over each time that they grow by one part in this many, which keeps the
/// total work in proportion to that of the last look.
const LOOK_EVERY_PART: usize = 16;

/// A state machine that walks the grid, and keeps the entries of one subject.
pub(crate) struct Sampler {
    pub(crate) entries: Scattered,
    /// How many cells gave an entry or a skip.
    pub(crate) answered: u64,
    subject: Subject,
    /// The cells that are left, until a violation or the budget ends the walk.
    wanted: Option<Box<dyn Iterator<Item = Vec<u64>> + Send>>,
    known: HashSet<Vec<u64>>,
    free_jobs: usize,
    jobs: usize,
    /// How many entries there are when they are next looked over for a violation. Only a costly
    /// source stops at the first one; others go on, to learn every axis's direction.
    next_look: Option<usize>,
}

impl Sampler {
    pub(crate) fn new(
        grid: &Grid,
        subject: &Subject,
        budget: u64,
        jobs: usize,
        is_costly: bool,
    ) -> Self {
        Self {
            entries: Scattered::new(grid),
            answered: 0,
            subject: subject.clone(),
            wanted: Some(Box::new(walk(
                grid.shape().to_vec(),
                saturate(&grid.cells()).min(budget),
            ))),
            known: HashSet::new(),
            free_jobs: jobs,
            jobs,
            // The corners come first, so that one run shows every axis that is declared wrongly.
            next_look: is_costly.then_some(CORNER_LAPS * grid.axes().len()),
        }
    }

    /// Takes an answer of an earlier run.
    pub(crate) fn reuse(&mut self, cell: &[u64], answer: &Answer<Measurements>) {
        if self.known.insert(cell.to_vec()) {
            self.record(cell, answer);
        }
    }

    fn record(&mut self, cell: &[u64], answer: &Answer<Measurements>) {
        let value = match answer {
            Answer::Entry(measured) => self.subject.value(cell, measured),
            // Only a source of verdicts is let to count a crash or a timeout as a fail.
            Answer::Fail(_) => Some(Value::Bool(false)),
            Answer::Skip => None,
        };
        if let Some(value) = value {
            self.entries.push(cell.iter().copied(), value);
        }
        self.answered += 1;
    }
}

impl Machine<Measurements> for Sampler {
    fn ask(&mut self) -> Step {
        let seen = self.entries.len();
        if self.next_look.is_some_and(|next| seen >= next) {
            if !self.entries.is_monotone() {
                return Step::Finished;
            }
            self.next_look = Some(seen + 1 + seen / LOOK_EVERY_PART);
        }
        let wanted = self.wanted.as_mut().filter(|_| self.free_jobs > 0);
        match wanted.and_then(|cells| cells.find(|cell| !self.known.contains(cell))) {
            Some(cell) => {
                self.free_jobs -= 1;
                Step::Probe(cell)
            }
            None if self.free_jobs < self.jobs => Step::Waiting,
            None => Step::Finished,
        }
    }

    fn tell(
        &mut self,
        cell: &[u64],
        _: u64,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        if let Answer::Entry(measured) = &answer
            && self.subject.value(cell, measured).is_some_and(|value| value.to_f64().is_nan())
        {
            return Err(OracleError::fatal("the entry is NaN, which has no order"));
        }
        self.free_jobs += 1;
        self.record(cell, &answer);
        Ok(())
    }

    fn withdraw(&mut self, _cell: &[u64], _order: u64) {
        self.free_jobs += 1;
    }

    fn set_probes(&mut self, _probes: u64) {}

    fn end_budget(&mut self) {
        self.wanted = None;
    }
}
