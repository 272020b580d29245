//! Which cells are still *open*: those that the answer may yet depend on.
//!
//! For `cheapest`, a cell is open until it fails a limit or is no better than the best, and
//! for `pareto` until it fails one or is outdone. For a frontier, it is open until its verdict is
//! known. If the limits share a frontier, only a probe that meets them all makes a pass known, so
//! that each cell of the passing edge is measured.

use std::ops::Range;

use super::criterion::Criterion;
use super::state::Ledger;
use crate::order::{Cones, Region, moved, overlap};

impl Ledger {
    /// Whether `cell` meets the limits on the axes alone. No other cell is ever probed.
    pub(crate) fn is_allowed(&self, cell: &[u64]) -> bool {
        let mut free = self.limits().iter().filter(|limit| limit.is_free());
        free.all(|limit| limit.verdict_at(cell) == Some(true))
    }

    /// The allowed indexes on the line through `cell`.
    pub(crate) fn allowed_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        let free = self.limits().iter().filter(|limit| limit.is_free());
        let span = free
            .fold(0..self.shape()[axis], |span, limit| overlap(&span, &limit.spans(cell, axis)[0]));
        self.trimmed(cell, axis, span)
    }

    /// `span` on the line through `cell`, without the cells at its ends that break a rule.
    fn trimmed(&self, cell: &[u64], axis: usize, span: Range<u64>) -> Range<u64> {
        if !self.question.has_rule() {
            return span;
        }
        let first = self.question.first_allowed(cell, axis, span.clone());
        let last = self.question.first_allowed(cell, axis, span.clone().rev());
        first.zip(last).map_or(0..0, |(first, last)| first..last + 1)
    }

    /// The middle of `span` on the line through `cell`, or else the next cell that keeps the rules.
    pub(crate) fn middle(&self, cell: &[u64], axis: usize, span: &Range<u64>) -> Vec<u64> {
        let middle = span.start.midpoint(span.end - 1);
        moved(cell, axis, self.trimmed(cell, axis, middle..span.end).start.max(middle))
    }

    /// Whether `cell` meets every limit, if that is known.
    pub(crate) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        if let Some(verdict) = self.place(cell).and_then(|place| self.verdicts[place]) {
            return Some(verdict);
        }
        let mut passes = true;
        for limit in self.limits() {
            match limit.inferred(cell) {
                Some(false) => return Some(false),
                verdict => passes &= verdict.is_some(),
            }
        }
        let crashes = self.crashes.as_ref().is_some_and(|crashes| crashes.implies(cell, false));
        if crashes { Some(false) } else { passes.then_some(true) }
    }

    /// Whether probes at other cells say all that the search needs to know of `cell`.
    pub(crate) fn is_inferred(&self, cell: &[u64]) -> bool {
        self.failing_cones().any(|cones| cones.implies(cell, false))
            || self.objective().is_none() && self.passing_cones().all(|c| c.implies(cell, true))
    }

    /// Whether a probe of `cell` would test an inference, and tell the search nothing else.
    pub(crate) fn is_checkable(&self, cell: &[u64]) -> bool {
        self.is_inferred(cell) || !self.is_open(cell) && self.verdict(cell) == Some(true)
    }

    /// The verdicts on one criterion that help to close a cell.
    pub(crate) fn closing_verdicts(&self) -> &'static [bool] {
        if self.objective().is_some() { &[false] } else { &[false, true] }
    }

    pub(crate) fn is_open(&self, cell: &[u64]) -> bool {
        let mut free = self.criteria.iter().filter(|criterion| criterion.is_free());
        free.all(|criterion| !Self::rules_out(criterion, cell))
            && !self.is_inferred(cell)
            && self.place(cell).is_none_or(|place| self.verdicts[place].is_none())
            && self.outdone(self.question.objectives(), cell).is_none()
    }

    /// A limit that is not a number is not met. A cost that is not a number is an error, but only
    /// at a cell that passes.
    fn rules_out(free: &Criterion, cell: &[u64]) -> bool {
        !free.verdict_at(cell).unwrap_or(free.is_objective)
    }

    /// The skipped cells that hide part of the answer.
    pub(crate) fn undecided(&self) -> impl Iterator<Item = &[u64]> {
        self.skipped().filter(|cell| self.is_open(cell))
    }

    /// The cones in which a fail closes a cell.
    pub(crate) fn failing_cones(&self) -> impl Iterator<Item = &Cones> + Clone {
        self.probed().map(|criterion| &criterion.cones).chain(&self.crashes)
    }

    /// For a frontier, the cones that close a cell if all of them pass it.
    pub(crate) fn passing_cones(&self) -> impl Iterator<Item = &Cones> {
        let each = self.probed().filter(|_| self.shared.is_none());
        each.map(|limit| &limit.cones).chain(&self.shared)
    }

    /// A box of cells that are not open, which holds `cell` and as much of `region` as is easily
    /// found. `None` if `cell` is open.
    pub(crate) fn closed_around(&self, cell: &[u64], region: &Region) -> Option<Region> {
        if self.is_open(cell) {
            return None;
        }
        self.failing_around(self.criteria.iter(), cell, region)
            .or_else(|| self.passing_around(cell))
            .or_else(|| self.outdone_around(self.question.objectives(), cell, region))
            .or_else(|| Some(Region::of(cell)))
    }

    /// Likewise, a box of cells that each crash or fail one of `criteria`.
    pub(crate) fn failing_around<'a>(
        &'a self,
        criteria: impl Iterator<Item = &'a Criterion> + Clone,
        cell: &[u64],
        region: &Region,
    ) -> Option<Region> {
        let free = criteria.clone().filter(|criterion| criterion.is_free());
        let probed = criteria.filter(|criterion| !criterion.is_free());
        let cones = probed.map(|criterion| &criterion.cones).chain(&self.crashes);
        let fails_whole =
            |cones: &Cones| cones.implies(&cones.orientation.corner(region, true), false);
        let is_beyond = |free: &Criterion| {
            !free.is_rule
                && free.verdict_at(&free.orientation().corner(region, true)) == Some(false)
        };
        if cones.clone().any(fails_whole) || free.clone().any(is_beyond) {
            return Some(region.clone());
        }
        // Cones come first, since few of them cover what many cuts around a function would.
        let cone = cones.clone().find_map(|cones| {
            Some(cones.orientation.cone(self.cell(cones.witness(cell, false)?), false))
        });
        cone.or_else(|| {
            let failed = free.filter(|criterion| Self::rules_out(criterion, cell));
            let free = failed.min_by_key(|criterion| criterion.is_rule)?;
            let has_cone = !free.is_rule && free.verdict_at(cell).is_some();
            Some(if has_cone { free.widest_fail(cell, region) } else { Region::of(cell) })
        })
    }

    fn passing_around(&self, cell: &[u64]) -> Option<Region> {
        let mut common = Region::whole(self.shape()).filter(|_| self.objective().is_none())?;
        for cones in self.passing_cones() {
            let cone = cones.orientation.cone(self.cell(cones.witness(cell, true)?), true);
            common.cut_to(&cone, drop);
        }
        Some(common)
    }

    /// On the line through `cell`: the open indexes, in order, as the stretches before and after
    /// the known passes. Probes that settle only themselves are not taken out. Also gives whether
    /// the line has such passes.
    pub(crate) fn open_spans(&self, cell: &[u64], axis: usize) -> ([Range<u64>; 2], bool) {
        let free = self.criteria.iter().filter(|criterion| criterion.is_free());
        let spans = free.map(|criterion| criterion.spans(cell, axis));
        let spans = spans.chain(self.failing_cones().map(|cones| cones.spans(cell, axis)));
        let open = spans.fold(0..self.shape()[axis], |open, [span, _]| overlap(&open, &span));
        let open = self.trimmed(cell, axis, open);
        let passing = match self.objective() {
            Some(_) => 0..0,
            None => (self.passing_cones())
                .fold(open.clone(), |span, cones| overlap(&span, &cones.spans(cell, axis)[1])),
        };
        match passing.is_empty() {
            true => ([open, 0..0], false),
            false => ([open.start..passing.start, passing.end..open.end], true),
        }
    }
}
