//! Searching a table with gaps, of which only the rows that exist are probed.

use crate::engine::{Engine, Findings, Stop};
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::{Answer, Grid, Progress, Status, Step};

/// Up to this many gaps, or as many as there are rows, a search goes around them one by one.
const FEW_GAPS: u64 = 1000;

/// An engine whose probes of missing cells are answered as skips, for free.
pub(super) struct Rows {
    engine: Box<dyn Engine>,
    /// Sorted.
    rows: Vec<Vec<u64>>,
    /// Where most cells are missing, every row is read in turn. This is the next one.
    sweep: Option<usize>,
    open: usize,
    has_budget: bool,
}

impl Rows {
    pub(super) fn new(engine: Box<dyn Engine>, grid: &Grid, mut rows: Vec<Vec<u64>>) -> Self {
        rows.sort_unstable();
        let present = rows.len() as u64;
        let is_sparse = grid.cells() > (present + present.max(FEW_GAPS)).into();
        Self { engine, rows, sweep: is_sparse.then_some(0), open: 0, has_budget: true }
    }
}

impl Engine for Rows {
    fn ask(&mut self) -> Step {
        let Some(next) = &mut self.sweep else {
            loop {
                match self.engine.ask() {
                    Step::Probe(cell) if self.rows.binary_search(&cell).is_err() => {
                        // A skip of a cell that was asked for is never refused.
                        let _ = self.engine.tell(&cell, None, Answer::Skip);
                    }
                    step => return step,
                }
            }
        };
        if self.open > 0 {
            return Step::Waiting;
        }
        if let Some(row) = self.rows.get(*next).filter(|_| self.has_budget) {
            (*next, self.open) = (*next + 1, 1);
            return Step::Probe(row.clone());
        }
        self.engine.end_budget();
        self.engine.ask()
    }

    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.open = 0;
        self.engine.tell(cell, None, answer)
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        match &mut self.sweep {
            Some(next) => (*next, self.open) = (next.saturating_sub(self.open), 0),
            None => self.engine.withdraw(cell, order),
        }
    }

    fn set_probes(&mut self, probes: u64) {
        self.engine.set_probes(probes);
    }

    fn end_budget(&mut self) {
        self.has_budget = false;
        self.engine.end_budget();
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn progress(&self) -> Progress {
        self.engine.progress()
    }

    fn findings(&self) -> Findings {
        let mut findings = self.engine.findings();
        if self.sweep == Some(self.rows.len()) && findings.status == Status::Budget {
            findings.status = Status::Undecided;
            findings.stop = Some(Stop::Gaps(self.rows.len() as u64));
        }
        findings
    }
}
