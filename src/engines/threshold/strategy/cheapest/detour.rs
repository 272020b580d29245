//! Ruling out a skipped cell that is under the ceiling of `cheapest`, by a fail above the ceiling.

use std::collections::BTreeSet;

use crate::order::{Cell, View, moved};

/// An askable cell that lies just above such a skipped cell, or above others that do.
pub(in crate::engines::threshold::strategy) fn detour(view: View<'_>) -> Option<Cell> {
    view.ceiling?;
    let (skipped, bare) = (&view.knowledge.skipped, view.bare());
    let mut work: Vec<&Cell> = skipped.iter().filter(|cell| view.verdict(cell).is_none()).collect();
    let mut seen: BTreeSet<&Cell> = work.iter().copied().collect();
    while let Some(cell) = work.pop() {
        for k in (0..cell.len()).filter(|&k| cell[k] + 1 < view.shape()[k]) {
            let above = moved(cell, k, cell[k] + 1);
            if bare.is_askable(&above) {
                return Some(above);
            }
            work.extend(skipped.get(&above).filter(|&above| seen.insert(above)));
        }
    }
    None
}
