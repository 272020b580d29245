//! One limit's own indexes, in which cells come nearer to passing along every axis.

use std::ops::Range;

use crate::order::{Cell, Region};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::engines::noisy) struct Frame {
    /// Per axis, its length and whether the user's indexes run the same way.
    axes: Vec<(u64, bool)>,
}

impl Frame {
    pub(super) fn new(shape: &[u64], rises: impl Fn(usize) -> bool) -> Self {
        Self { axes: shape.iter().enumerate().map(|(k, &n)| (n, n < 2 || rises(k))).collect() }
    }

    pub(in crate::engines::noisy) fn rises(&self, axis: usize) -> bool {
        self.axes[axis].1
    }

    /// Takes an index from the user's to the frame's, or back.
    pub(in crate::engines::noisy) fn turn_index(&self, axis: usize, index: u64) -> u64 {
        let (len, rises) = self.axes[axis];
        if rises { index } else { len - 1 - index }
    }

    pub(in crate::engines::noisy) fn turn(&self, cell: &[u64]) -> Cell {
        cell.iter().enumerate().map(|(k, &index)| self.turn_index(k, index)).collect()
    }

    pub(in crate::engines::noisy) fn turn_range(
        &self,
        axis: usize,
        range: Range<u64>,
    ) -> Range<u64> {
        let (len, rises) = self.axes[axis];
        if rises { range } else { len - range.end..len - range.start }
    }

    /// The corner of a box that is highest in the frame, or else the lowest.
    pub(in crate::engines::noisy) fn corner(&self, region: &Region, highest: bool) -> Cell {
        let index = |k: usize| if self.rises(k) == highest { region.hi[k] } else { region.lo[k] };
        (0..self.axes.len()).map(index).collect()
    }

    /// Whether this verdict at `cell` implies the same at `other`.
    pub(in crate::engines::noisy) fn implies(
        &self,
        cell: &[u64],
        other: &[u64],
        passes: bool,
    ) -> bool {
        let follows = |k: usize| (cell[k] < other[k]) == (self.rises(k) == passes);
        (0..cell.len()).all(|k| cell[k] == other[k] || follows(k))
    }
}
