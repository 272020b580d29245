//! The cost that `cheapest` makes as small as it can.

use std::{ops::Range, sync::Arc};

use crate::Value;
use crate::engine::{Direction, Goal, Origin, Question, ValueAt};
use crate::order::{Orientation, Region};

#[derive(Clone)]
pub(in crate::engines::noisy) struct Price {
    function: Arc<ValueAt>,
    negated: bool,
    /// The cost never falls along its mirrored indexes.
    pub(in crate::engines::noisy) orientation: Orientation,
}

impl Price {
    pub(super) fn new(question: &Question) -> Option<Self> {
        let Goal::Cheapest(objective) = &question.goal else { return None };
        let subject = &question.subjects[objective.subject];
        let Origin::Axes(function) = &subject.origin else { return None };
        let falls = |k: usize| (subject.directions[k] == Direction::Falls) != objective.negated;
        Some(Self {
            function: function.value.clone(),
            negated: objective.negated,
            orientation: Orientation::mirroring(question.grid.shape(), falls),
        })
    }

    pub(in crate::engines::noisy) fn exact(&self, cell: &[u64]) -> Option<Value> {
        (self.function)(cell).map(|value| if self.negated { value.negated() } else { value })
    }

    /// A cell whose cost is not a number is never the cheapest.
    pub(in crate::engines::noisy) fn of(&self, cell: &[u64]) -> f64 {
        self.exact(cell).map(Value::to_f64).filter(|cost| !cost.is_nan()).unwrap_or(f64::INFINITY)
    }

    /// The indexes along `axis` at which some cell of the box costs less than `ceiling`.
    pub(super) fn below(&self, ceiling: f64, region: &Region, axis: usize) -> Range<u64> {
        let cheapest = self.orientation.corner(region, false);
        let end = self.orientation.first_pass(&cheapest, axis, |cell| self.of(cell) >= ceiling);
        self.orientation.mirror_range(axis, 0..end)
    }
}
