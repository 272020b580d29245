//! An expected fail that would rule out many cells at once.

use fastrand::Rng;

use crate::engines::threshold::strategy::model::{AIM_ROUNDS, LocalSurface, Model};
use crate::order::{Cell, View, below};

/// Attempts at a wide fail, each toward another part of the pool.
const JOIN_TRIES: usize = 6;

/// The least cell at or above both.
fn join(a: &[u64], b: &[u64]) -> Cell {
    a.iter().zip(b).map(|(a, b)| *a.max(b)).collect()
}

/// A wide fail above the centre of `surface`, which is its anchor.
///
/// It is sought twice: the second time on a surface that is fitted where the first led. It is then
/// drawn back toward the anchor until a surface that is fitted at it expects a fail.
pub(super) fn wide_fail(
    view: View<'_>,
    model: &mut Model,
    surface: &LocalSurface,
    pool: &[Cell],
    clearance: f64,
    rng: &mut Rng,
) -> Option<Cell> {
    let anchor = &surface.centre;
    let mut cell = widest_fail(view, surface, anchor, pool, clearance, rng);
    for _ in 1..AIM_ROUNDS {
        let surface = model.fit(view.knowledge, &cell)?;
        cell = widest_fail(view, &surface, anchor, pool, clearance, rng);
    }
    while cell != *anchor && model.fit(view.knowledge, &cell)?.margin(&cell) >= 0.0 {
        cell = cell.iter().zip(anchor).map(|(&index, &least)| least.midpoint(index)).collect();
    }
    Some(cell)
}

/// A cell at or above `anchor` and as much of `pool` as it can be while `surface` expects it to
/// fail. It keeps `clearance` errors from the frontier, but may always use half of the anchor's margin.
fn widest_fail(
    view: View<'_>,
    surface: &LocalSurface,
    anchor: &[u64],
    pool: &[Cell],
    clearance: f64,
    rng: &mut Rng,
) -> Cell {
    let level = (-surface.error * clearance).max(surface.margin(anchor).min(0.0) / 2.0);
    let fails = |cell: &Cell| surface.margin(cell) < level && view.verdict(cell).is_none();
    let near: Vec<&Cell> = pool.iter().filter(|cell| fails(&join(anchor, cell))).collect();

    let mut best = (0, anchor.to_vec());
    let mut axes: Vec<usize> = (0..anchor.len()).collect();
    for _ in 0..JOIN_TRIES {
        // Each try grows toward another part of the pool first, and then by the smallest steps.
        rng.shuffle(&mut axes);
        let toward = near.get(rng.u64(..near.len().max(1) as u64) as usize);
        let mut cell = toward.map_or(anchor.to_vec(), |other| join(anchor, other));
        let mut rises: Vec<_> =
            near.iter().map(|&other| (surface.margin(&join(&cell, other)), other)).collect();
        rises.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, other) in rises.iter().take_while(|rise| rise.0 < level) {
            if !below(other, &cell) && fails(&join(&cell, other)) {
                cell = join(&cell, other);
            }
        }
        // What room is left is shared among the axes, for the cells that the pool does not hold.
        for parts in [2, 1] {
            for &k in &axes {
                let last_unknown = view.first_passed(&cell, k).saturating_sub(1);
                let index = surface.crossing_index(&cell, k, level, true).min(last_unknown);
                cell[k] += index.saturating_sub(cell[k]) / parts;
            }
        }
        let covered = near.iter().filter(|other| below(other, &cell)).count();
        if covered > best.0 {
            best = (covered, cell);
        }
    }
    best.1
}
