//! Which cell to probe next.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::fallback::{Fallback, Leeway};
use super::guide::Guide;
use super::ledger::Ledger;
use crate::Strategy;
use crate::order::{Cell, Region};
use crate::order::{Draw, OpenBoxes};

/// The cuts that may be made in search of one open cell: a few seconds' work.
const MOST_CUTS: u64 = 2_000_000;

/// The cuts that may be made to fill the pool, for each cell that it should hold.
const CUTS_PER_POOLED: u64 = 4;

pub(super) struct Chooser {
    open_boxes: OpenBoxes,
    /// Open cells that may be asked for, drawn evenly.
    pool: Vec<Cell>,
    guide: Guide,
    fallback: Fallback,
    /// The ledger's revision for which `open_boxes` holds every open cell.
    revision: u64,
    /// The cells behind the edges that are still to be probed.
    behind: Vec<Cell>,
    rng: Rng,
}

impl Chooser {
    pub(super) fn new(ledger: &Ledger) -> Self {
        Self {
            open_boxes: OpenBoxes::new(ledger.shape()),
            pool: Vec::new(),
            guide: Guide::new(ledger),
            fallback: Fallback::new(ledger),
            revision: 0,
            behind: Vec::new(),
            rng: Rng::with_seed(0),
        }
    }

    /// A cell that has no answer and is not `pending`, if one is of use.
    pub(super) fn next(&mut self, ledger: &Ledger, pending: &BTreeSet<Cell>) -> Draw {
        let is_taken = |cell: &[u64]| pending.contains(cell) || ledger.place(cell).is_some();
        // The guide seeks one best cell. A front is proven by open cells that are drawn evenly.
        let is_front = !ledger.front.cells.is_empty();
        let is_guided = ledger.question.options.strategy == Strategy::Guided && !is_front;
        // With slack, the worst case is every cell.
        let leeway = if ledger.has_slack() || is_front {
            Leeway::Plenty
        } else {
            self.fallback.leeway(ledger)
        };
        self.guide.is_pressed = matches!(leeway, Leeway::Little);
        let size = if is_guided { self.guide.pool_size(ledger) } else { 1 };
        let is_askable = |cell: &Cell| !is_taken(cell) && ledger.is_allowed(cell);
        if self.revision != ledger.revision {
            (self.open_boxes, self.revision) = (OpenBoxes::new(ledger.shape()), ledger.revision);
            self.behind.clear();
        }
        match self.fill_pool(ledger, size, is_taken) {
            Draw::Cell(_) => {}
            Draw::Unfinished => return Draw::Unfinished,
            Draw::Nothing => {
                self.behind.retain(is_askable);
                // The edges may still move while probes are running.
                if self.behind.is_empty() && !pending.iter().any(|cell| ledger.is_open(cell)) {
                    self.behind = ledger.behind_edges().into_iter().filter(is_askable).collect();
                }
                let cell = detour(ledger, pending).or_else(|| self.behind.pop());
                return cell.map_or(Draw::Nothing, Draw::Cell);
            }
        }
        self.fallback.count_probe();
        let cell = match leeway {
            Leeway::OnlyFor(cell) if is_askable(&cell) => cell,
            _ if is_front => self.pool[0].clone(),
            _ if is_guided => self.guide.next(ledger, &self.pool, pending),
            _ => self.fallback.bisect(ledger, &self.pool[0]),
        };
        let cell = if is_askable(&cell) { cell } else { self.pool[0].clone() };
        Draw::Cell(Some(within_reach(ledger, &cell)).filter(is_askable).unwrap_or(cell))
    }

    /// Drops the cells that are closed or taken, and draws new ones. Gives the pool's first cell.
    fn fill_pool(
        &mut self,
        ledger: &Ledger,
        size: usize,
        is_taken: impl Fn(&[u64]) -> bool,
    ) -> Draw {
        let closed_around = |cell: &[u64], region: &Region| {
            ledger.closed_around(cell, region).or_else(|| is_taken(cell).then(|| Region::of(cell)))
        };
        self.pool.retain(|cell| !is_taken(cell) && ledger.is_open(cell));
        if self.pool.is_empty() {
            match self.open_boxes.draw(&mut self.rng, &mut { MOST_CUTS }, closed_around) {
                Draw::Cell(cell) => self.pool.push(cell),
                none => return none,
            }
        }
        // When draws keep repeating, the pool holds nearly all that is open.
        let (mut cuts, mut repeats) = (CUTS_PER_POOLED * size as u64, 0);
        while self.pool.len() < size && repeats <= self.pool.len() + 4 {
            match self.open_boxes.draw(&mut self.rng, &mut cuts, closed_around) {
                Draw::Cell(cell) if self.pool.iter().any(|other| other.iter().eq(&cell)) => {
                    repeats += 1
                }
                Draw::Cell(cell) => self.pool.push(cell),
                Draw::Nothing | Draw::Unfinished => break,
            }
        }
        Draw::Cell(self.pool[0].clone())
    }
}

/// `cell`, brought back along each axis that has no upper end, to about twice the furthest probe.
fn within_reach(ledger: &Ledger, cell: &[u64]) -> Cell {
    let mut cell = cell.to_vec();
    for (k, axis) in ledger.question.grid.axes().iter().enumerate().filter(|(_, a)| a.is_open()) {
        let furthest = ledger.answers.iter().map(|answer| answer.index()[k]).max();
        let reach = furthest.map_or(0, |index| axis.doubled(index));
        let near = cell[k].min(reach.max(ledger.allowed_span(&cell, k).start));
        let kept = ledger.question.first_allowed(&cell, k, near..cell[k]);
        cell[k] = kept.filter(|_| ledger.question.has_rule()).unwrap_or(near);
    }
    cell
}

/// A cell beside a skipped one that is still open, or beside others that had no entry, whose
/// verdict on some criterion may settle it.
fn detour(ledger: &Ledger, pending: &BTreeSet<Cell>) -> Option<Cell> {
    let undecided: Vec<&[u64]> = ledger.undecided().collect();
    for criterion in ledger.probed().filter(|criterion| criterion.has_bound) {
        let is_unknown = |cell: &[u64]| criterion.inferred(cell).is_none();
        for &passes in ledger.closing_verdicts() {
            let mut work: Vec<&[u64]> =
                undecided.iter().copied().filter(|c| is_unknown(c)).collect();
            let mut seen: HashSet<&[u64]> = work.iter().copied().collect();
            while let Some(cell) = work.pop() {
                let steps = criterion.orientation().steps_into_cone(cell, !passes);
                for next in steps.filter(|next| is_unknown(next) && ledger.is_allowed(next)) {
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
