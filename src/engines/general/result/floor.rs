//! A cost that no passing cell is below, when the search has not finished.

use std::collections::BinaryHeap;

use crate::Value;
use crate::engines::general::ledger::{Criterion, Ledger};
use crate::order::{PricedBox, Region};

/// The boxes that are made before the bound so far must do: a moment's work, and a few megabytes.
const MOST_BOXES: usize = 50_000;
/// Likewise, the most comparisons of a box with a probe.
const MOST_COMPARISONS: usize = 50_000_000;

/// `None` if nothing can pass, or if no probe bounds a measured objective at some open cell.
pub(super) fn lower_bound(ledger: &Ledger) -> Option<Value> {
    let objective = ledger.objective()?;
    let floored = |region: Region| {
        PricedBox(floor(ledger, objective, &objective.orientation().corner(&region, true)), region)
    };
    let mut heap: BinaryHeap<_> = Region::whole(ledger.shape()).into_iter().map(floored).collect();
    let comparisons = if objective.is_free() { 1 } else { ledger.answers.len().max(1) };
    let mut boxes_left = MOST_BOXES.min(MOST_COMPARISONS / comparisons);
    while let Some(PricedBox(least, mut region)) = heap.pop() {
        let corner = objective.orientation().corner(&region, true);
        let Some(closed) = ledger.closed_around(&corner, &region).filter(|_| boxes_left > 0) else {
            let best =
                ledger.cost_to_beat().filter(|&best| least.is_some_and(|least| best < least));
            return best.or(least);
        };
        region.cut_to(&closed, |rest| {
            heap.push(floored(rest));
            boxes_left = boxes_left.saturating_sub(1);
        });
    }
    ledger.cost_to_beat()
}

/// A cost that neither `cell` nor any cell in its cone of worse ones is below.
fn floor(ledger: &Ledger, objective: &Criterion, cell: &[u64]) -> Option<Value> {
    if objective.is_free() {
        return objective.value_at(cell).map(|value| objective.cost(value));
    }
    let bounds = |&place: &usize| objective.orientation().implies(ledger.cell(place), cell, false);
    let costs = (0..ledger.answers.len()).filter(bounds).filter_map(|p| objective.values[p]);
    let most = costs.map(|value| objective.cost(value)).reduce(|a, b| if b > a { b } else { a })?;
    Some(if objective.slack.is_zero() {
        most
    } else {
        objective.slack.shift(most.to_f64(), -1.0).into()
    })
}
