//! Costs: comparing them exactly, and the least that an unknown cell may have.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::regions::{Allowance, Region, by_length};
use super::relation::EXACT_FLOATS;
use super::view::View;
use crate::Value;

/// What to take from every cost so that floats compare it exactly with `best`. It is 0 unless
/// `best` is a whole number too large for a float to tell from its neighbours.
pub(crate) fn cost_origin(best: Value) -> i128 {
    match best {
        _ if !(EXACT_FLOATS..i128::MAX as f64).contains(&best.to_f64().abs()) => 0,
        Value::Int(whole) => whole,
        float => float.to_f64() as i128,
    }
}

/// `cost` less a [`cost_origin`], as the float that a [`View`] takes.
pub(crate) fn cost_from(origin: i128, cost: Value) -> f64 {
    match cost {
        _ if origin == 0 => cost.to_f64(),
        Value::Int(whole) => whole.saturating_sub(origin) as f64,
        float => (float.to_f64() as i128).saturating_sub(origin) as f64,
    }
}

/// A cost that no cell of a box is below, and the box. A heap gives the cheapest first.
pub(crate) struct PricedBox<C>(pub(crate) C, pub(crate) Region);

impl<C: PartialOrd> Ord for PricedBox<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_cost = other.0.partial_cmp(&self.0).unwrap_or(Ordering::Equal);
        by_cost.then_with(|| other.1.lo.cmp(&self.1.lo))
    }
}

impl<C: PartialOrd> PartialOrd for PricedBox<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: PartialOrd> PartialEq for PricedBox<C> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: PartialOrd> Eq for PricedBox<C> {}

/// The cost of the cheapest unknown cell, or a lower one if finding it would take too long.
pub(crate) fn cheapest_unknown<C: PartialOrd>(
    view: View<'_>,
    cost: impl Fn(&[u64]) -> C,
) -> Option<C> {
    let axes = by_length(view.shape());
    let priced = |region: Region| PricedBox(cost(&region.lo), region);
    let mut heap: BinaryHeap<_> = Region::whole(view.shape()).into_iter().map(priced).collect();
    let mut allowance = Allowance::new();
    while let Some(PricedBox(least, region)) = heap.pop() {
        let waiting = heap.len();
        let open = region.examine(view, &axes, true, |piece| heap.push(priced(piece)));
        if open.is_some() || !allowance.spend(view, heap.len() - waiting) {
            return Some(least);
        }
    }
    None
}
