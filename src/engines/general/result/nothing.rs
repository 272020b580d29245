//! What to say when nothing passes: which limits conflict, and how near it came.

use fastrand::Rng;

use crate::engines::general::ledger::{Criterion, Ledger};
use crate::order::Region;
use crate::order::{Draw, OpenBoxes};

/// The cuts that may be made to show that some limits leave no cell: under a second's work.
const MOST_CUTS: u64 = 200_000;

/// Whether the probes show that no cell meets every limit.
pub(super) fn passes(ledger: &Ledger) -> bool {
    let all: Vec<usize> = (0..ledger.limits().len()).collect();
    // Opposed limits can be known to pass at a cell where no probe met them all.
    let may_be_inferred = ledger.objective().is_none() && ledger.shared.is_none();
    !ledger.verdicts.contains(&Some(true)) && (!may_be_inferred || leave_nothing(ledger, &all))
}

/// Limits that no cell meets together, of which the probes let none be left out.
pub(super) fn conflicting(ledger: &Ledger) -> Vec<usize> {
    let mut needed: Vec<usize> = (0..ledger.limits().len()).collect();
    if let Some(&alone) = needed.iter().find(|&&j| leave_nothing(ledger, &[j])) {
        return vec![alone];
    }
    for j in (0..needed.len()).rev() {
        let others: Vec<usize> = needed.iter().copied().filter(|&other| other != j).collect();
        if others.len() > 1 && leave_nothing(ledger, &others) {
            needed = others;
        }
    }
    needed
}

/// Whether every cell is known to crash or to fail one of these limits.
fn leave_nothing(ledger: &Ledger, limits: &[usize]) -> bool {
    let limits = || limits.iter().map(|&j| &ledger.criteria[j]);
    let closed_around = |cell: &[u64], region: &Region| {
        let fails = |&place: &usize| {
            ledger.is_crash(place) || limits().any(|limit| limit.verdict_of(place) == Some(false))
        };
        (ledger.failing_around(limits(), cell, region))
            .or_else(|| ledger.place(cell).filter(fails).map(|_| Region::of(cell)))
    };
    let mut open_boxes = OpenBoxes::new(ledger.shape());
    let draw = open_boxes.draw(&mut Rng::with_seed(0), &mut { MOST_CUTS }, closed_around);
    matches!(draw, Draw::Nothing)
}

/// The failing probe whose worst miss is the least, with each miss as a share of its bound.
pub(super) fn closest(ledger: &Ledger) -> Option<usize> {
    let miss = |limit: &Criterion, place: usize| {
        let size = Some(limit.limit.bound.to_f64().abs()).filter(|size| size.is_normal());
        limit.values[place].map_or(f64::INFINITY, |v| -limit.limit.margin(v) / size.unwrap_or(1.0))
    };
    let worst = |place| ledger.limits().iter().map(|limit| miss(limit, place)).fold(0.0, f64::max);
    let fails = (0..ledger.answers.len()).filter(|&place| ledger.verdicts[place] == Some(false));
    fails.min_by(|&a, &b| worst(a).total_cmp(&worst(b)))
}
