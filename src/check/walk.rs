//! Which cells a budget is spent on.

use std::collections::HashSet;

use crate::grid::long_axes;

/// Going to the far end of every axis, and back, tours the corners. A wrong direction shows there.
pub(super) const CORNER_LAPS: usize = 2;

/// One later lap in this many goes to neighbours, where a dip shows that a long step would miss.
const SHORT_LAP_EVERY: usize = 3;

/// Fixed, so that a second run asks for the cells that a journal holds.
const SEED: u64 = 0;

/// Every cell once. Each step moves along one axis, in turn, so nearly every cell can be compared
/// with the one before it; cells drawn at random from many axes seldom can.
pub(super) fn walk(shape: Vec<u64>, cells: u64) -> impl Iterator<Item = Vec<u64>> {
    let axes = long_axes(&shape);
    let (mut random, mut seen) = (fastrand::Rng::with_seed(SEED), HashSet::new());
    let start = vec![0; shape.len()];
    let steps = (0..).scan(start.clone(), move |cell, step: usize| {
        let (lap, k) = (step.checked_div(axes.len())?, axes[step % axes.len()]);
        let last = shape[k] - 1;
        cell[k] = match cell[k] {
            i if lap < CORNER_LAPS => last - i,
            _ if !lap.is_multiple_of(SHORT_LAP_EVERY) => random.u64(..=last),
            i if i < last => i + 1,
            i => i - 1,
        };
        Some(cell.clone())
    });
    let fresh = [start].into_iter().chain(steps).filter(move |cell| seen.insert(cell.clone()));
    fresh.take(usize::try_from(cells).unwrap_or(usize::MAX))
}
