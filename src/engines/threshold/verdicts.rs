//! The verdicts of a search's outcome, as a report reads them.

use std::ops::Range;
use std::sync::OnceLock;

use crate::engine::Verdicts;
use crate::order::moved;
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
        let is_on_line =
            |other: &&Vec<u64>| (0..cell.len()).all(|k| k == axis || other[k] == cell[k]);
        let mixed =
            self.mixed.iter().filter(is_on_line).flat_map(|cell| [cell[axis], cell[axis] + 1]);
        let cuts: Vec<u64> =
            [0, open.start].into_iter().chain(mixed).chain([open.end, len]).collect();

        let mut stretches: Vec<(Range<u64>, Option<bool>)> = Vec::new();
        for stretch in
            cuts.windows(2).map(|cut| cut[0]..cut[1]).filter(|stretch| !stretch.is_empty())
        {
            let verdict = self.verdict(&moved(cell, axis, stretch.start));
            match stretches.last_mut() {
                Some((last, same)) if *same == verdict => last.end = stretch.end,
                _ => stretches.push((stretch, verdict)),
            }
        }
        stretches
    }

    fn counts(&self) -> Counts {
        self.counts.get_or_init(|| self.outcome.counts()).clone()
    }
}
