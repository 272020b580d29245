//! Searching a table with gaps, of which only the rows that exist are probed.

use std::sync::Arc;

use crate::engine::{Choice, Engine, Findings, Proposer, Role, Spending, Stop, Verdicts};
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::{Answer, Grid, Progress, Status};

/// Up to this many gaps, or as many as there are rows, a search goes around them one by one.
const FEW_GAPS: u64 = 1000;

/// An engine whose probes of missing cells are answered as skips, for free.
pub(super) struct Rows {
    engine: Box<dyn Engine>,
    /// Sorted.
    rows: Vec<Vec<u64>>,
    /// Where most cells are missing, every row is read in turn. This is the next one.
    sweep: Option<usize>,
}

impl Rows {
    pub(super) fn new(engine: Box<dyn Engine>, grid: &Grid, mut rows: Vec<Vec<u64>>) -> Self {
        rows.sort_unstable();
        let present = rows.len() as u64;
        let is_sparse = grid.cells() > (present + present.max(FEW_GAPS)).into();
        Self { engine, rows, sweep: is_sparse.then_some(0) }
    }
}

impl Proposer for Rows {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        match (self.sweep, role) {
            (Some(_), Role::Check) => Choice::Done,
            (Some(_), Role::Search) if spending.running > 0 => Choice::Wait,
            (Some(next), Role::Search) => self.rows.get(next).cloned().into(),
            (None, _) => loop {
                match self.engine.choose(role, spending) {
                    Choice::Probe(cell) if self.rows.binary_search(&cell).is_err() => {
                        // A skip of a cell that was asked for is never refused.
                        let _ = self.engine.tell(&cell, None, Answer::Skip);
                    }
                    choice => return choice,
                }
            },
        }
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.sweep = self.sweep.map(|next| next + 1);
        self.engine.start(cell, role);
    }

    fn needs(&self, cell: &[u64], role: Role) -> bool {
        self.sweep.is_some() || self.engine.needs(cell, role)
    }

    fn has_undecided(&self) -> bool {
        self.engine.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        let gaps = self.sweep.map(|rows| Stop::Gaps(rows as u64));
        if gaps.is_some() && self.engine.choose(Role::Search, Spending::default()) != Choice::Done {
            return gaps;
        }
        let stop = self.engine.conclude()?;
        gaps.filter(|_| stop.status() == Status::Budget).or(Some(stop))
    }
}

impl Engine for Rows {
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.engine.tell(cell, order, answer)
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        self.sweep = self.sweep.map(|next| next.saturating_sub(1));
        self.engine.withdraw(cell, order);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn is_contradicted(&self) -> bool {
        self.engine.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        self.engine.verdicts()
    }

    fn progress(&self, spending: Spending) -> Progress {
        self.engine.progress(spending)
    }

    fn findings(&self, status: Status) -> Findings {
        self.engine.findings(status)
    }
}
