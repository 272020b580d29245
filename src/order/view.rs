//! Knowledge as a strategy sees it.

use std::ops::Range;

use super::probes::Knowledge;

/// The cost of a cell. It never falls along any axis.
pub(crate) type CostFn = dyn Fn(&[u64]) -> f64 + Send + Sync;

/// The first index of `range` at which `holds` is false, if it is true of a prefix.
pub(crate) fn partition_point(mut range: Range<u64>, mut holds: impl FnMut(u64) -> bool) -> u64 {
    while range.start < range.end {
        let middle = range.start.midpoint(range.end);
        if holds(middle) { range.start = middle + 1 } else { range.end = middle }
    }
    range.start
}

/// What is left to search.
///
/// In `cheapest`, a cell that costs no less than the best pass so far reads as passing. Such cells
/// are closed upward, as passes are, so any strategy that settles this view proves the optimum.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) knowledge: &'a Knowledge,
    /// The cost of cells, and that of the best pass so far.
    pub(crate) ceiling: Option<(&'a CostFn, f64)>,
}

impl<'a> View<'a> {
    pub(crate) fn shape(self) -> &'a [u64] {
        self.knowledge.shape()
    }

    /// The same knowledge with no ceiling.
    pub(crate) fn bare(self) -> Self {
        Self { ceiling: None, ..self }
    }

    pub(crate) fn too_dear(self, cell: &[u64]) -> bool {
        self.ceiling.is_some_and(|(cost, best)| cost(cell) >= best)
    }

    pub(crate) fn verdict(self, cell: &[u64]) -> Option<bool> {
        if self.too_dear(cell) { Some(true) } else { self.knowledge.verdict(cell) }
    }

    /// Whether asking for `cell` is allowed and of use.
    pub(crate) fn is_askable(self, cell: &[u64]) -> bool {
        self.verdict(cell).is_none() && !self.knowledge.is_blocked(cell)
    }

    /// The least index on the line through `cell` that does not read as failing.
    pub(crate) fn first_unfailed(self, cell: &[u64], axis: usize) -> u64 {
        self.cap(cell, axis, self.knowledge.first_unfailed(cell, axis))
    }

    /// The least index on the line through `cell` that reads as passing, or the axis's length.
    pub(crate) fn first_passed(self, cell: &[u64], axis: usize) -> u64 {
        self.cap(cell, axis, self.knowledge.first_passed(cell, axis))
    }

    pub(crate) fn open_span(self, cell: &[u64], axis: usize) -> Range<u64> {
        self.first_unfailed(cell, axis)..self.first_passed(cell, axis)
    }

    /// The unknown cell that is reached from an unknown `cell` by going as far as possible along
    /// each of `axes` in turn.
    pub(crate) fn corner(
        self,
        cell: &[u64],
        up: bool,
        axes: impl IntoIterator<Item = usize>,
    ) -> Vec<u64> {
        let mut corner = cell.to_vec();
        for k in axes {
            corner[k] = if up {
                self.first_passed(&corner, k).saturating_sub(1).max(corner[k])
            } else {
                self.first_unfailed(&corner, k).min(corner[k])
            };
        }
        corner
    }

    fn cap(self, cell: &[u64], axis: usize, end: u64) -> u64 {
        if self.ceiling.is_none() {
            return end;
        }
        let mut cell = cell.to_vec();
        partition_point(0..end, |i| {
            cell[axis] = i;
            !self.too_dear(&cell)
        })
    }
}
