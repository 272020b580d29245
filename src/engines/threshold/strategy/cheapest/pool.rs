//! A sample of the maximal unknown cells under the ceiling. Ruling those out rules out the rest.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::order::{Cell, Regions, View, below};

/// Cells in the pool, and draws around an anchor: more make wider fails, for more time.
const POOL_SIZE: usize = 200;
/// Drawing ends after this many draws that add nothing.
const POOL_REPEATS: usize = 40;

pub(super) struct Pool {
    pub(super) cells: Vec<Cell>,
    regions: Regions,
}

/// Whether a cell is askable, and no pending probe may rule it out.
fn is_open(view: View<'_>, cell: &[u64]) -> bool {
    view.is_askable(cell) && !view.knowledge.pending.iter().any(|other| below(cell, other))
}

/// All axes, in a random order.
fn shuffled_axes(view: View<'_>, rng: &mut Rng) -> Vec<usize> {
    let mut axes: Vec<usize> = (0..view.shape().len()).collect();
    rng.shuffle(&mut axes);
    axes
}

/// A random unknown cell at or above `cell` that can go no further on any of `axes`.
fn maximal_above(view: View<'_>, mut cell: Cell, axes: &[usize], rng: &mut Rng) -> Cell {
    // Part of the way on each axis first, or all cells would be at an axis's end.
    for (done, &k) in axes.iter().enumerate().take(axes.len() - 1) {
        let room = view.first_passed(&cell, k).saturating_sub(cell[k] + 1);
        let axes_left = (axes.len() - done) as f64;
        let share = 1.0 - rng.f64().powf(axes_left.recip());
        cell[k] += room.min(((room as f64 + 1.0) * share) as u64);
    }
    view.corner(&cell, true, axes.iter().rev().copied())
}

impl Pool {
    pub(super) fn new(shape: &[u64]) -> Self {
        Self { cells: Vec::new(), regions: Regions::whole(shape) }
    }

    /// Drops the cells that are no longer open, and draws new ones.
    pub(super) fn refill(&mut self, view: View<'_>, rng: &mut Rng) {
        self.cells.retain(|cell| is_open(view, cell));
        let mut repeats = 0;
        while self.cells.len() < POOL_SIZE && repeats < POOL_REPEATS {
            let Some(region) = self.regions.pick(view, rng) else { break };
            let cell = maximal_above(view, region.lo.clone(), &shuffled_axes(view, rng), rng);
            if is_open(view, &cell) && !self.cells.contains(&cell) {
                self.cells.push(cell);
            } else {
                repeats += 1;
            }
        }
    }

    /// The pool, and more such cells around `anchor`. A wide fail may reach only a few cells from
    /// its anchor, and the pool is too thin to show which of those are still open.
    pub(super) fn around(&self, view: View<'_>, anchor: &[u64], rng: &mut Rng) -> Vec<Cell> {
        let mut cells: BTreeSet<Cell> = self.cells.iter().cloned().collect();
        // A pool that could not be filled holds nearly all that there are.
        let draws = if cells.len() < POOL_SIZE { POOL_REPEATS } else { POOL_SIZE };
        for _ in 0..draws {
            // Two axes go down, and at most two more make use of the room: all would take long.
            let (mut cell, mut axes) = (anchor.to_vec(), shuffled_axes(view, rng));
            axes.truncate(4);
            for _ in 0..2 {
                let k = axes[rng.u64(..axes.len() as u64) as usize];
                let distance = (view.shape()[k] as f64).powf(rng.f64().powi(2));
                cell[k] = cell[k].saturating_sub(distance as u64);
            }
            cells.extend(
                Some(maximal_above(view, cell, &axes, rng)).filter(|cell| is_open(view, cell)),
            );
        }
        cells.into_iter().collect()
    }
}
