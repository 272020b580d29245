//! Keeping a worst case while a model chooses the probes.
//!
//! A model that is wrong could waste any number of probes. So a *fallback* with a known bound, peel
//! or nested bisection, runs behind it and passes over the cells that are settled. Each of the
//! model's probes spends one credit, and each probe that the fallback is then sure not to need
//! earns one. With no credit left, the fallback chooses. The total never passes the fallback's bound
//! plus the starting credit, and a good model is seldom interrupted.

use num_bigint::BigUint;

use super::peel::{Schedule, ScheduleStep, coordinate_bisections, nested_bound, peel_bound};
use crate::count::saturate;
use crate::order::{Cell, View};

/// The starting credit is the fallback's bound over this: 5%, for a model's early mistakes.
const BOUND_PER_CREDIT: u64 = 20;
/// And this many coordinate searches by bisection, so that a small grid can afford to learn too.
const CREDIT_SEARCHES: u64 = 2;

fn fallback_bound(shape: &[u64]) -> BigUint {
    peel_bound(shape).min(nested_bound(shape))
}

fn starting_credit(shape: &[u64]) -> BigUint {
    fallback_bound(shape) / BOUND_PER_CREDIT + CREDIT_SEARCHES * coordinate_bisections(shape)
}

/// The most probes that a search under credit takes.
pub(super) fn bound(shape: &[u64]) -> BigUint {
    fallback_bound(shape) + starting_credit(shape)
}

pub(super) struct Credit {
    fallback: Schedule,
    start: u128,
    spent: u128,
    /// With less than this left, probes aim to settle the fallback's question.
    low: u128,
}

impl Credit {
    pub(super) fn new(shape: &[u64]) -> Self {
        let peels = peel_bound(shape) <= nested_bound(shape);
        Self {
            fallback: if peels { Schedule::peel(shape) } else { Schedule::nested(shape) },
            start: saturate(&starting_credit(shape)).into(),
            spent: 0,
            low: coordinate_bisections(shape).into(),
        }
    }

    fn left(&self) -> u128 {
        (self.start + self.fallback.spared()).saturating_sub(self.spent)
    }

    /// The next probe. `choose` is given the fallback's question if credit is low.
    pub(super) fn next(
        &mut self,
        view: View<'_>,
        choose: impl FnOnce(Option<&[u64]>) -> Option<Cell>,
    ) -> Option<Cell> {
        // The fallback moves only when it must, so a vast grid with a small frontier never walks it.
        let question = match (self.left() <= self.low).then(|| self.fallback.question(view)) {
            Some(ScheduleStep::Probe(cell)) if self.left() <= self.low => Some(cell),
            _ => None,
        };
        let cell = match &question {
            Some(cell) if self.left() == 0 => cell.clone(),
            _ => choose(question.as_deref())?,
        };
        if question.as_ref() == Some(&cell) {
            self.fallback.asked()
        } else {
            self.spent += 1
        }
        Some(cell)
    }
}
