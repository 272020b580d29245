//! Noticing a bottleneck, which a smooth model is slow to learn.
//!
//! If two probes fail with exactly the same value, the axes on which they differ probably do not
//! matter there: something on the other axes holds the value back, as in a `min` or a `max`.

use crate::Value;
use crate::knowledge::{Cell, Region};
use crate::limits::ledger::{Criterion, Ledger};

/// Cells that are expected to fail with the value of such a pair, because they are as far toward
/// passing as they can be on only the axes that do not matter. No probe at `near` belies one.
pub(super) fn plateaus(ledger: &Ledger, criterion: &Criterion, near: &[usize]) -> Vec<Cell> {
    let (orientation, shape) = (criterion.orientation(), ledger.shape());
    let Some(whole) = Region::whole(shape) else { return Vec::new() };
    let easiest = orientation.corner(&whole, true);
    let number =
        |place: usize| criterion.values[place].filter(|value| !matches!(value, Value::Bool(_)));
    let probes: Vec<_> = near.iter().filter_map(|&p| Some((ledger.cell(p), number(p)?))).collect();
    let mut tips: Vec<Cell> = Vec::new();
    for (at, &(a, value)) in probes.iter().enumerate() {
        let fails = !criterion.passes(value) && criterion.settles(value);
        for (b, _) in probes[..at].iter().filter(|(_, other)| fails && *other == value) {
            let tip: Cell =
                (0..a.len()).map(|k| if a[k] == b[k] { a[k] } else { easiest[k] }).collect();
            let belies = |&(cell, other): &(&[u64], Value)| {
                criterion.cost(other) < criterion.cost(value)
                    && orientation.implies(&tip, cell, false)
            };
            if tip != easiest && !tips.contains(&tip) && !probes.iter().any(belies) {
                tips.push(tip);
            }
        }
    }
    tips
}
