//! The verdicts of a search's outcome, as a report reads them.

use std::ops::Range;
use std::sync::OnceLock;

use crate::engine::Verdicts;
use crate::order::stretches;
use crate::{Counts, Outcome, Value};

pub(super) struct OutcomeVerdicts {
    outcome: Outcome<Value>,
    /// With slack, the probed cells that neither edge implies, sorted by index.
    mixed: Vec<Vec<u64>>,
    counts: OnceLock<Counts>,
}

impl OutcomeVerdicts {
    pub(super) fn new(outcome: Outcome<Value>) -> Self {
        let mixed = outcome.mixed().iter().map(|(probe, _)| probe.index().to_vec()).collect();
        Self { outcome, mixed, counts: OnceLock::new() }
    }
}

impl Verdicts for OutcomeVerdicts {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        self.outcome.verdict(cell)
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        let (open, len) = (self.outcome.open_span(cell, axis), self.outcome.grid().shape()[axis]);
        let (cuts, mixed) = (vec![0, open.start, open.end, len], self.mixed.iter());
        stretches((cell, axis), cuts, mixed.map(Vec::as_slice), |cell| self.verdict(cell))
    }

    fn counts(&self) -> Counts {
        self.counts.get_or_init(|| self.outcome.counts()).clone()
    }
}
