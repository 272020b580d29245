//! The verdicts that a ledger implies, for all limits together or for one.

use std::{ops::Range, sync::Arc};

use super::count::count;
use crate::Counts;
use crate::engine::Verdicts;
use crate::engines::general::ledger::Ledger;
use crate::order::stretches;

/// A rule may turn at every cell of a line. No plot shows more than this many apart.
const MOST_CUTS: usize = 4096;

pub(super) struct Known {
    pub(super) ledger: Arc<Ledger>,
    /// The one limit that it speaks of, if not of all.
    pub(super) limit: Option<usize>,
    /// Whether the search ran to its end, so that an exact count is worth more time.
    pub(super) is_finished: bool,
}

impl Verdicts for Known {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let ledger = &*self.ledger;
        if !ledger.question.grid.contains(cell) {
            return None;
        }
        let Some(j) = self.limit else { return ledger.verdict(cell) };
        let limit = &ledger.criteria[j];
        ledger
            .place(cell)
            .and_then(|place| limit.verdict_of(place))
            .or_else(|| limit.inferred(cell))
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        let ledger = &*self.ledger;
        let spans = ledger.limits().iter().map(|limit| limit.spans(cell, axis));
        let spans = spans.chain(ledger.crashes.iter().map(|crashes| crashes.spans(cell, axis)));
        let coneless = ledger.coneless.iter().map(|&place| ledger.cell(place));
        let cuts = spans
            .flatten()
            .flat_map(|span| [span.start, span.end])
            .chain([0, ledger.shape()[axis]])
            .chain((0..ledger.shape()[axis]).take(if ledger.question.has_rule() {
                MOST_CUTS
            } else {
                0
            }));
        stretches((cell, axis), cuts.collect(), coneless, |cell| self.verdict(cell))
    }

    fn counts(&self) -> Counts {
        let is_whole = self.is_finished && self.ledger.objective().is_none();
        let limits = self.ledger.limits();
        count(
            &self.ledger,
            self.limit.map_or(limits, |j| &limits[j..=j]),
            self.limit.is_none(),
            is_whole,
        )
        .0
    }
}
