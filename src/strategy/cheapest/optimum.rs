//! The cheapest cell that a surface expects to pass.

use fastrand::Rng;

use crate::knowledge::{Cell, View};
use crate::strategy::model::{Surface, nudge};

/// Moves toward the predicted optimum: a few at each scale.
const SLIDES_PER_AXIS: usize = 40;

/// Slides along the predicted frontier from `start`, toward lower costs. `None` unless that ends
/// at an askable cell under the ceiling.
pub(super) fn cheapest_pass(
    view: View<'_>,
    surface: &Surface,
    start: &[u64],
    rng: &mut Rng,
) -> Option<Cell> {
    let (cost, shape) = (view.ceiling?.0, view.shape());
    let mut least = if surface.margin(start) >= 0.0 { cost(start) } else { f64::INFINITY };
    let mut best = start.to_vec();
    for _ in 0..SLIDES_PER_AXIS * start.len() {
        let mut cell = best.clone();
        let axis = nudge(&mut cell, shape, rng);
        cell[axis] = surface.crossing_index(&cell, axis, 0.0, false);
        let is_cheaper = |cell: &Cell| cell[axis] < shape[axis] && cost(cell) <= least;
        if is_cheaper(&cell) {
            cell[axis] = cell[axis].max(view.bare().first_unfailed(&cell, axis));
            if is_cheaper(&cell) {
                (least, best) = (cost(&cell), cell);
            }
        }
    }
    (least < f64::INFINITY && view.is_askable(&best)).then_some(best)
}
