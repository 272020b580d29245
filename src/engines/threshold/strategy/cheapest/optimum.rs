//! The cheapest cell that the model expects to pass.

use fastrand::Rng;

use crate::engines::threshold::strategy::model::{AIM_ROUNDS, LocalSurface, Model, nudge};
use crate::order::{Cell, View};

/// Moves toward the predicted optimum: a few at each scale.
const SLIDES_PER_AXIS: usize = 40;

/// The predicted optimum, given a surface that is fitted at the anchor. Unless the model is sharp,
/// it is moved by the share `hedge` toward the ceiling.
///
/// A minimiser is drawn to where a surface errs most, which is far from its probes. So each result
/// is checked by a new fit, and sought again from there.
pub(super) fn expected_pass(
    view: View<'_>,
    model: &mut Model,
    at_anchor: &LocalSurface,
    hedge: f64,
    rng: &mut Rng,
) -> Option<Cell> {
    let mut surface = at_anchor.clone();
    for round in 0..=AIM_ROUNDS {
        let cell = slide(view, &surface, rng)?;
        surface = model.fit(view.knowledge, &cell)?;
        if round > 0 && surface.margin(&cell) >= 0.0 {
            return Some(if surface.is_sharp() {
                cell
            } else {
                toward_ceiling(view, cell, hedge, rng)
            });
        }
    }
    // The fits disagree. If the anchor passes clearly, something between them probably does too.
    let passes_clearly = at_anchor.margin(&at_anchor.centre) > at_anchor.error;
    passes_clearly.then(|| toward_ceiling(view, surface.centre, 0.5, rng))
}

/// Slides along the predicted frontier from the surface's centre, toward lower costs. `None` unless
/// that ends at an askable cell under the ceiling.
fn slide(view: View<'_>, surface: &LocalSurface, rng: &mut Rng) -> Option<Cell> {
    let (cost, shape) = (view.ceiling?.0, view.shape());
    let mut best = surface.centre.clone();
    let mut least = if surface.margin(&best) >= 0.0 { cost(&best) } else { f64::INFINITY };
    for _ in 0..SLIDES_PER_AXIS * shape.len() {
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

/// Raises an unknown cell by about `share` of the way to the ceiling, which the axes split evenly.
fn toward_ceiling(view: View<'_>, mut cell: Cell, share: f64, rng: &mut Rng) -> Cell {
    let mut axes: Vec<usize> = (0..cell.len()).collect();
    rng.shuffle(&mut axes);
    while let Some(k) = axes.pop() {
        let room = view.first_passed(&cell, k).saturating_sub(cell[k] + 1);
        let rise = room as f64 * share / (1.0 + axes.len() as f64 * share);
        cell[k] += room.min(rise.round() as u64);
    }
    cell
}
