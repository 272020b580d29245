//! A sample of the maximal unknown cells under the ceiling. Ruling those out rules out the rest.

use fastrand::Rng;

use crate::knowledge::{Cell, Regions, View, below};

/// Cells in the pool: more make wider fails, for more time.
const POOL_SIZE: usize = 200;
/// A refill ends after this many draws that add nothing.
const POOL_REPEATS: usize = 40;
/// Under one, draws lean toward the axes' ends, where the last cells tend to be left.
const POOL_SKEW: f64 = 0.7;

pub(super) struct Pool {
    pub(super) cells: Vec<Cell>,
    regions: Regions,
}

impl Pool {
    pub(super) fn new(shape: &[u64]) -> Self {
        Self { cells: Vec::new(), regions: Regions::whole(shape) }
    }

    /// Drops the cells that are settled, or that a pending probe may settle, and draws new ones.
    pub(super) fn refill(&mut self, view: View<'_>, rng: &mut Rng) {
        let pending = &view.knowledge.pending;
        let is_open =
            |cell: &Cell| view.is_askable(cell) && !pending.iter().any(|other| below(cell, other));
        self.cells.retain(is_open);
        let mut axes: Vec<usize> = (0..view.shape().len()).collect();
        let mut repeats = 0;
        while self.cells.len() < POOL_SIZE && repeats < POOL_REPEATS {
            let Some(region) = self.regions.pick(view, rng) else { break };
            let mut cell = region.lo.clone();
            rng.shuffle(&mut axes);
            // Part of the way on each axis first, or all cells would be at an axis's end.
            for (done, &k) in axes.iter().enumerate() {
                let room = view.first_passed(&cell, k).saturating_sub(cell[k] + 1);
                let axes_left = (axes.len() - done) as f64;
                let share = 1.0 - rng.f64().powf((axes_left * POOL_SKEW).recip());
                cell[k] += room.min(((room as f64 + 1.0) * share) as u64);
            }
            let cell = view.corner(&cell, true, axes.iter().rev().copied());
            if is_open(&cell) && !self.cells.contains(&cell) {
                self.cells.push(cell);
            } else {
                repeats += 1;
            }
        }
    }
}
