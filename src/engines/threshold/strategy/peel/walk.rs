//! The two searches that all of peel is made of: along a line, and across a plane.

use std::ops::Range;

use crate::order::{Cell, View};

/// The most probes that bisecting `len` cells takes: ⌈log2(len + 1)⌉.
pub(crate) fn bisections(len: u64) -> u64 {
    (u64::BITS - len.leading_zeros()).into()
}

/// Part of one axis.
#[derive(Clone, Debug)]
pub(super) struct AxisStretch {
    pub(super) axis: usize,
    pub(super) range: Range<u64>,
}

impl AxisStretch {
    pub(super) fn len(&self) -> u64 {
        self.range.end.saturating_sub(self.range.start)
    }
}

/// Partitions a line or a plane into passes and fails. It keeps only what is left of it.
#[derive(Debug)]
pub(super) struct StaircaseWalk {
    /// Its current question. The indexes on the other axes never change.
    cell: Cell,
    across: AxisStretch,
    /// The second axis of a plane.
    down: Option<AxisStretch>,
}

/// What a walk needs in order to go on.
pub(super) enum Need<'a> {
    Probe(&'a [u64]),
    Wait,
    Nothing,
}

impl StaircaseWalk {
    pub(super) fn bisection(cell: Cell, line: AxisStretch) -> Self {
        Self { cell, across: line, down: None }
    }

    /// The paper's "Partition 2-Dimensional Array", of Section 2.2. It probes the corner that is
    /// least on `across` and greatest on `down`. A pass drops that row, and a fail that column.
    pub(super) fn staircase(cell: Cell, across: AxisStretch, down: AxisStretch) -> Self {
        Self { cell, across, down: Some(down) }
    }

    /// The most probes that it can still take.
    pub(super) fn worst_case(&self) -> u128 {
        match &self.down {
            None => bisections(self.across.len()).into(),
            Some(down) if down.len() == 0 || self.across.len() == 0 => 0,
            Some(down) => u128::from(self.across.len()) + u128::from(down.len()) - 1,
        }
    }

    /// Goes on until it comes to a cell whose verdict is unknown. `asked` is whether its last
    /// question was probed, and so says nothing about the cells beyond it.
    pub(super) fn advance(&mut self, view: View<'_>, mut asked: bool) -> Need<'_> {
        while self.worst_case() > 0 {
            let AxisStretch { axis, range } = &mut self.across;
            match &self.down {
                None => self.cell[*axis] = range.start.midpoint(range.end - 1),
                Some(down) => {
                    self.cell[*axis] = range.start;
                    self.cell[down.axis] = down.range.end - 1;
                }
            }
            let passes = match view.verdict(&self.cell) {
                Some(passes) => passes,
                None if view.knowledge.is_pending(&self.cell) => return Need::Wait,
                // Either way around a skipped cell leaves cells unknown, which the sweep takes up.
                None if view.knowledge.skipped.contains(&self.cell) => false,
                None => return Need::Probe(&self.cell),
            };
            if passes {
                let AxisStretch { axis, range } = self.down.as_mut().unwrap_or(&mut self.across);
                let known = if asked { u64::MAX } else { view.first_passed(&self.cell, *axis) };
                range.end = known.min(self.cell[*axis]);
            } else {
                let known = if asked { 0 } else { view.first_unfailed(&self.cell, *axis) };
                range.start = known.max(self.cell[*axis] + 1);
            }
            asked = false;
        }
        Need::Nothing
    }
}
