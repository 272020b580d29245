//! Which cell to probe next.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::backbone::Backbone;
use super::ledger::{Ledger, lone};
use super::remainder::{Draw, Remainder};
use crate::knowledge::{Cell, Region, moved};
use crate::strategy::doubled;

/// The cuts that may be made in search of one open cell: a few seconds' work.
const MOST_CUTS: u64 = 2_000_000;

pub(super) struct Chooser {
    remainder: Remainder,
    backbone: Backbone,
    rng: Rng,
}

impl Chooser {
    pub(super) fn new(ledger: &Ledger) -> Self {
        Self {
            remainder: Remainder::new(ledger.shape()),
            backbone: Backbone::new(ledger),
            rng: Rng::with_seed(0),
        }
    }

    /// A cell that has no answer and is not `pending`, if one is of use.
    pub(super) fn next(&mut self, ledger: &Ledger, pending: &BTreeSet<Cell>) -> Draw {
        let is_taken = |cell: &[u64]| pending.contains(cell) || ledger.place(cell).is_some();
        let closed_around = |cell: &[u64], region: &Region| {
            ledger.closed_around(cell, region).or_else(|| is_taken(cell).then(|| lone(cell)))
        };
        let open = match self.remainder.draw(&mut self.rng, &mut { MOST_CUTS }, closed_around) {
            Draw::Cell(cell) => cell,
            Draw::Nothing => return detour(ledger, pending).map_or(Draw::Nothing, Draw::Cell),
            Draw::Unfinished => return Draw::Unfinished,
        };
        let is_askable = |cell: &Cell| !is_taken(cell) && ledger.is_allowed(cell);
        let cell = self.backbone.demand(ledger).filter(is_askable).unwrap_or(open);
        Draw::Cell(Some(within_reach(ledger, &cell)).filter(is_askable).unwrap_or(cell))
    }
}

/// `cell`, brought back along each axis that has no upper end, to about twice the furthest probe.
fn within_reach(ledger: &Ledger, cell: &[u64]) -> Cell {
    let mut cell = cell.to_vec();
    for (k, axis) in ledger.question.grid.axes().iter().enumerate().filter(|(_, a)| a.is_open()) {
        let furthest = ledger.answers.iter().map(|answer| answer.index()[k]).max();
        let reach = furthest.map_or(0, |index| doubled(axis, index));
        cell[k] = cell[k].min(reach.max(ledger.allowed_span(&cell, k).start));
    }
    cell
}

/// A cell beside a skipped one that is still open, or beside others that had no entry, whose
/// verdict on some criterion may settle it.
fn detour(ledger: &Ledger, pending: &BTreeSet<Cell>) -> Option<Cell> {
    let undecided: Vec<&[u64]> = ledger.undecided().collect();
    let verdicts: &[bool] = if ledger.objective().is_some() { &[false] } else { &[false, true] };
    for criterion in ledger.probed().filter(|criterion| criterion.has_bound) {
        for &passes in verdicts {
            let is_unknown = |cell: &[u64]| criterion.inferred(cell).is_none();
            let mut work: Vec<&[u64]> =
                undecided.iter().copied().filter(|c| is_unknown(c)).collect();
            let mut seen: HashSet<&[u64]> = work.iter().copied().collect();
            while let Some(cell) = work.pop() {
                for k in 0..cell.len() {
                    let index = match criterion.orientation().carries_up(k, passes) {
                        Some(true) => cell[k].checked_sub(1),
                        Some(false) => Some(cell[k] + 1).filter(|&i| i < ledger.shape()[k]),
                        None => None,
                    };
                    let next = index.map(|index| moved(cell, k, index));
                    let Some(next) = next.filter(|c| is_unknown(c) && ledger.is_allowed(c)) else {
                        continue;
                    };
                    match ledger.place(&next) {
                        None if !pending.contains(&next) => return Some(next),
                        Some(place) if criterion.values[place].is_none() => {
                            work.extend(Some(ledger.cell(place)).filter(|cell| seen.insert(cell)));
                        }
                        _ => {}
                    }
                }
            }
        }
    }
    None
}
