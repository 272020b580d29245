//! Probing inferred cells, to notice an axis that is declared the wrong way round.
//!
//! A search probes only unknown cells, so nothing that it asks can contradict the declaration. A
//! check moves a probed cell to the far end of one axis, where the same verdict is implied.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::ledger::Ledger;
use crate::knowledge::{Cell, Knowledge, moved};

/// The latest probes that are compared along an axis: plenty to show its direction.
const COMPARED_PROBES: usize = 2048;
/// How many more checks than the others an axis gets when its values ran the wrong way.
const SUSPECT_LEAD: i64 = 3;

/// By how many the pairs of probes that differ only on `axis` and run the wrong way outnumber
/// those that run the right way.
pub(super) fn wrong_way_lead<T: PartialOrd>(ledger: &Ledger<T>, axis: usize) -> i64 {
    let knowledge = &ledger.knowledge;
    let mut latest_on_line = HashMap::new();
    let mut lead = 0;
    for id in knowledge.len().saturating_sub(COMPARED_PROBES)..knowledge.len() {
        let Some(entry) = ledger.probe(id).entry() else { continue };
        let cell = knowledge.cell(id);
        if let Some((index, other)) =
            latest_on_line.insert(moved(cell, axis, 0), (cell[axis], entry))
        {
            match ledger.query.compare(entry, other) {
                None | Some(Ordering::Equal) => {}
                Some(order) => lead += if order == cell[axis].cmp(&index) { -1 } else { 1 },
            }
        }
    }
    lead
}

#[derive(Debug)]
pub(super) struct Verifier {
    left: u64,
    /// For each axis, the checks that were made from a fail and from a pass.
    made: Vec<[i64; 2]>,
    pub(super) verified: u64,
}

impl Verifier {
    pub(super) fn new(checks: u64, dims: usize) -> Self {
        Self { left: checks, made: vec![[0; 2]; dims], verified: 0 }
    }

    /// Counts an unasked answer that confirmed an inference, if a check could have asked for it.
    /// This is how a resumed search knows the checks of its earlier runs.
    pub(super) fn adopt<T>(&mut self, ledger: &Ledger<T>, cell: &[u64]) {
        let knowledge = &ledger.knowledge;
        let passes = knowledge.verdict(cell) == Some(true);
        let at_end =
            |k: usize| ledger.grid.axes()[k].is_open() || cell[k] == far_end(knowledge, k, passes);
        let checked = (0..cell.len()).filter(|&k| knowledge.shape()[k] > 1 && at_end(k));
        if let Some(axis) = checked.min_by_key(|&k| self.made[k][usize::from(passes)]) {
            self.made[axis][usize::from(passes)] += 1;
            self.left = self.left.saturating_sub(1);
            self.verified += 1;
        }
    }

    pub(super) fn next<T: PartialOrd>(&mut self, ledger: &Ledger<T>) -> Option<Cell> {
        if self.left == 0 {
            return None;
        }
        let mut turns = Vec::new();
        for (axis, made) in self.made.iter().enumerate() {
            let lead = if wrong_way_lead(ledger, axis) > 0 { SUSPECT_LEAD } else { 0 };
            turns.extend(
                [true, false].map(|passes| {
                    (made[0] + made[1] - lead, made[usize::from(passes)], axis, passes)
                }),
            );
        }
        turns.sort_unstable();
        let (axis, passes, cell) = turns
            .into_iter()
            .find_map(|(_, _, axis, passes)| Some((axis, passes, check(ledger, axis, passes)?)))?;
        self.made[axis][usize::from(passes)] += 1;
        self.left -= 1;
        Some(cell)
    }
}

fn far_end(knowledge: &Knowledge, axis: usize, passes: bool) -> u64 {
    if passes { knowledge.shape()[axis] - 1 } else { 0 }
}

/// The inferred cell with this verdict that is likeliest to have the other, if `axis` is wrong.
fn check<T: PartialOrd>(ledger: &Ledger<T>, axis: usize, passes: bool) -> Option<Cell> {
    let knowledge = &ledger.knowledge;
    let shape = knowledge.shape();
    let toward_open_end =
        ledger.grid.axes()[axis].is_open() && passes != ledger.orientation.is_mirrored(axis);
    let destination = |cell: &[u64]| {
        if !toward_open_end {
            return far_end(knowledge, axis, passes);
        }
        let index = ledger.orientation.turn(cell)[axis];
        ledger.orientation.turn(&[crate::strategy::doubled(&ledger.grid.axes()[axis], index)])[axis]
    };
    let target = (ledger.query.number)(ledger.query.target());
    let is_at_end =
        |cell: &&[u64]| toward_open_end || cell[axis] == far_end(knowledge, axis, passes);
    let taken: HashSet<_> =
        (0..knowledge.len()).map(|id| knowledge.cell(id)).filter(is_at_end).collect();

    let mut best: Option<((f64, f64), Cell)> = None;
    for id in (0..knowledge.len()).filter(|&id| knowledge.passes(id) == passes) {
        let cell = knowledge.cell(id);
        let end = destination(cell);
        let room = cell[axis].abs_diff(end) as f64;
        // A small margin is the easiest to overturn. With no number to tell, a cell that implies
        // much is one whose other axes are already stretched.
        let pull = room / (knowledge.value(id) - target).abs();
        let implied =
            (0..shape.len()).map(|k| cell[k].abs_diff(far_end(knowledge, k, passes)) as f64 + 1.0);
        let score = (if pull.is_nan() { 0.0 } else { pull }, room * implied.product::<f64>());
        if room > 0.0 && best.as_ref().is_none_or(|(best, _)| score > *best) {
            let check = moved(cell, axis, end);
            if !taken.contains(&check[..]) && !knowledge.is_blocked(&check) {
                best = Some((score, check));
            }
        }
    }
    best.map(|(_, cell)| cell)
}
