//! What keeps the worst case: a bisection of each line along the longest axis, which runs behind
//! the guided probes. docs/algorithms.md has the proof.

use num_bigint::BigUint;

use super::ledger::Ledger;
use crate::count::{product, saturate};
use crate::order::{Cell, Way};

/// The guided probes start with one credit for this many probes of the fallback's bound,
const BOUND_PER_CREDIT: u64 = 20;
/// and with enough to bisect every axis this often.
const CREDIT_BISECTIONS: u64 = 2;
/// On a single line, where bisection is hard to beat, they start with this many.
const LINE_CREDIT: u64 = 4;

/// With no more credit than this, a guided probe should earn some.
const LOW_CREDIT: u64 = 2;

/// How free the choice of a probe is.
pub(super) enum Leeway {
    Plenty,
    /// It should close as much as it can.
    Little,
    /// It must be this cell.
    OnlyFor(Cell),
}

/// The most probes that a bisection of `len` cells takes.
fn bisections(len: u64) -> u64 {
    u64::from(u64::BITS - len.leading_zeros())
}

pub(super) struct Fallback {
    axis: usize,
    /// How many ends of a stretch of passes a line may have to find.
    ends: u64,
    /// The line in hand. Those before it have no open cell. `None` once all are done.
    line: Option<Cell>,
    /// The most probes that the fallback takes on one line, and on all.
    per_line: u64,
    bound: BigUint,
    credit: BigUint,
    /// The lines that are done, and the probes that were asked for, by the fallback or not.
    lines_done: u64,
    spent: u64,
}

impl Fallback {
    pub(super) fn new(ledger: &Ledger) -> Self {
        let shape = ledger.shape();
        let axis = (0..shape.len()).max_by_key(|&k| shape[k]).unwrap_or(0);
        let runs = |way: Way| ledger.probed().any(|limit| limit.orientation().way(axis) == way);
        let is_band = !shape.is_empty() && ledger.objective().is_none();
        let ends = 1 + u64::from(is_band && runs(Way::Up) && runs(Way::Down));
        let per_line = ends * bisections(shape.get(axis).copied().unwrap_or(1));
        let bound = product((0..shape.len()).filter(|&k| k != axis).map(|k| shape[k])) * per_line;
        let credit = match shape.iter().filter(|&&len| len > 1).count() {
            0 | 1 => (ends * LINE_CREDIT).into(),
            _ => {
                let each_axis: u64 = shape.iter().map(|&len| bisections(len)).sum();
                &bound / BOUND_PER_CREDIT + CREDIT_BISECTIONS * each_axis
            }
        };
        let line = (!shape.is_empty() && !shape.contains(&0)).then(|| vec![0; shape.len()]);
        Self { axis, ends, line, per_line, bound, credit, lines_done: 0, spent: 0 }
    }

    /// The most probes that a search takes.
    pub(super) fn worst_case(&self) -> BigUint {
        &self.bound + &self.credit
    }

    pub(super) fn count_probe(&mut self) {
        self.spent += 1;
    }

    /// What the worst case leaves for the next probe.
    pub(super) fn leeway(&mut self, ledger: &Ledger) -> Leeway {
        loop {
            let earned = saturate(&self.credit).saturating_add(self.lines_done * self.per_line);
            // Lines are looked at only when credit runs low, so a vast grid is never walked.
            let Some(line) = self.line.as_ref().filter(|_| self.spent + LOW_CREDIT >= earned)
            else {
                return Leeway::Plenty;
            };
            let (spans, has_passes) = ledger.open_spans(line, self.axis);
            let Some(span) = spans.iter().find(|span| !span.is_empty()) else {
                self.advance(ledger.shape());
                continue;
            };
            let ends = if has_passes { 1 } else { self.ends };
            let left: u64 = spans.iter().map(|span| ends * bisections(span.end - span.start)).sum();
            return match (earned + self.per_line).saturating_sub(self.spent + left) {
                0 => Leeway::OnlyFor(ledger.middle(line, self.axis, span)),
                1..=LOW_CREDIT => Leeway::Little,
                _ => Leeway::Plenty,
            };
        }
    }

    /// The middle of the open stretch that holds `cell`, on its line along the longest axis.
    pub(super) fn bisect(&self, ledger: &Ledger, cell: &[u64]) -> Cell {
        let spans = cell.get(self.axis).map(|_| ledger.open_spans(cell, self.axis).0);
        let span = spans.into_iter().flatten().find(|span| span.contains(&cell[self.axis]));
        span.map_or(cell.to_vec(), |span| ledger.middle(cell, self.axis, &span))
    }

    fn advance(&mut self, shape: &[u64]) {
        self.lines_done += 1;
        let Some(line) = &mut self.line else { return };
        for k in (0..shape.len()).filter(|&k| k != self.axis) {
            line[k] = (line[k] + 1) % shape[k];
            if line[k] > 0 {
                return;
            }
        }
        self.line = None;
    }
}
