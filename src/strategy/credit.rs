//! What keeps the guided strategy's worst case.
//!
//! A backbone with a known bound runs behind the guided probes. Each of those spends one credit,
//! and each probe that the backbone is then sure not to need earns one. With no credit left, the
//! backbone's question is asked. So the total never passes its bound plus the starting credit.

use num_bigint::BigUint;

use super::peel::{Question, Schedule, climb_probes, nested_bound, peel_bound};
use super::tuning::{BOUND_PER_CREDIT, CREDIT_CLIMBS};
use crate::count::saturate;
use crate::knowledge::{Cell, View};

fn backbone_bound(shape: &[u64]) -> BigUint {
    peel_bound(shape).min(nested_bound(shape))
}

fn starting_credit(shape: &[u64]) -> BigUint {
    backbone_bound(shape) / BOUND_PER_CREDIT + CREDIT_CLIMBS * climb_probes(shape)
}

/// The most probes that a search under credit takes.
pub(super) fn bound(shape: &[u64]) -> BigUint {
    backbone_bound(shape) + starting_credit(shape)
}

pub(super) struct Credit {
    backbone: Schedule,
    start: u128,
    spent: u128,
    /// With less than this left, probes aim to settle the backbone's question.
    low: u128,
}

impl Credit {
    pub(super) fn new(shape: &[u64]) -> Self {
        let peels = peel_bound(shape) <= nested_bound(shape);
        Self {
            backbone: if peels { Schedule::peel(shape) } else { Schedule::nested(shape) },
            start: saturate(&starting_credit(shape)).into(),
            spent: 0,
            low: climb_probes(shape).into(),
        }
    }

    fn left(&self) -> u128 {
        (self.start + self.backbone.spared()).saturating_sub(self.spent)
    }

    /// The next probe. `choose` is given the backbone's question if credit is low.
    pub(super) fn next(
        &mut self,
        view: View<'_>,
        choose: impl FnOnce(Option<&[u64]>) -> Option<Cell>,
    ) -> Option<Cell> {
        // The backbone moves only when it must, so a vast grid with a small frontier never walks it.
        let question = match (self.left() <= self.low).then(|| self.backbone.question(view)) {
            Some(Question::Probe(cell)) if self.left() <= self.low => Some(cell),
            _ => None,
        };
        let cell = match &question {
            Some(cell) if self.left() == 0 => cell.clone(),
            _ => choose(question.as_deref())?,
        };
        if question.as_ref() == Some(&cell) {
            self.backbone.asked()
        } else {
            self.spent += 1
        }
        Some(cell)
    }
}
