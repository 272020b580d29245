//! Showing the strategy only the first part of an axis with no end.
//!
//! Where cells stop passing along such an axis, its first values have the core's last indexes,
//! near 2^63. Floats cannot tell those apart, so the model's predictions would be of no use.

use super::cost::Best;
use crate::Grid;
use crate::engines::threshold::strategy::{Problem, StrategyChooser};
use crate::order::{Cell, Knowledge, View, below};

/// The values of the axis that are shown: a float still resolves a thousandth of a step.
const SHOWN_VALUES: u64 = 1 << 40;

/// A search of the shown part. The search of the whole grid takes over when it is done.
pub(super) struct Window {
    /// The core's indexes of the least cell that is shown.
    origin: Cell,
    /// The probes so far, with indexes counted from `origin`.
    knowledge: Knowledge,
    chooser: StrategyChooser,
}

impl Window {
    /// `None` if the problem has no such axis.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let axes = problem.grid.axes().iter().zip(&problem.mirrored);
        let shown = axes.map(|(axis, &is_mirrored)| {
            axis.shortened(if axis.is_open() && is_mirrored { SHOWN_VALUES } else { u64::MAX })
        });
        let grid = Grid::new(shown).ok().filter(|grid| grid.shape() != problem.grid.shape())?;
        Some(Self {
            origin: less(problem.grid.shape(), grid.shape()),
            knowledge: Knowledge::new(grid.shape()),
            chooser: StrategyChooser::new(Problem { grid, ..problem.clone() }),
        })
    }

    /// Like [`StrategyChooser::next`]. There is none either if a probe lies outside the shown part.
    pub(super) fn next(
        &mut self,
        whole: &Knowledge,
        best: Option<&Best>,
        spent: u64,
    ) -> Option<Cell> {
        let origin = &self.origin;
        let inside = |cell: &[u64]| below(origin, cell).then(|| less(cell, origin));
        for id in self.knowledge.len()..whole.len() {
            self.knowledge.learn(&inside(whole.cell(id))?, whole.passes(id), whole.value(id));
        }
        self.knowledge.pending = whole.pending.iter().filter_map(|cell| inside(cell)).collect();
        self.knowledge.skipped = whole.skipped.iter().filter_map(|cell| inside(cell)).collect();
        let from = origin.clone();
        let best = best.map(|best| best.seen_through(move |cell| plus(cell, &from)));
        let view = View { knowledge: &self.knowledge, ceiling: best.as_ref().map(Best::ceiling) };
        Some(plus(&self.chooser.next(view, spent)?, origin))
    }
}

fn plus(a: &[u64], b: &[u64]) -> Cell {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

fn less(a: &[u64], b: &[u64]) -> Cell {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
