//! The cost that `cheapest` makes as small as it can.

use std::{ops::Range, sync::Arc};

use super::frame::Frame;
use crate::Value;
use crate::engine::{Direction, Goal, Origin, Question, ValueAt};
use crate::order::{Region, partition_point};

#[derive(Clone)]
pub(in crate::engines::noisy) struct Price {
    function: Arc<ValueAt>,
    negated: bool,
    pub(in crate::engines::noisy) is_proven: bool,
    /// The indexes in which the cost never falls.
    pub(in crate::engines::noisy) frame: Frame,
}

impl Price {
    pub(super) fn new(question: &Question) -> Option<Self> {
        let Goal::Cheapest(objective) = &question.goal else { return None };
        let subject = &question.subjects[objective.subject];
        let Origin::Axes(function) = &subject.origin else { return None };
        let rises = |k: usize| (subject.directions[k] == Direction::Falls) == objective.negated;
        Some(Self {
            function: function.value.clone(),
            negated: objective.negated,
            is_proven: function.proven,
            frame: Frame::new(question.grid.shape(), rises),
        })
    }

    pub(in crate::engines::noisy) fn exact(&self, cell: &[u64]) -> Option<Value> {
        (self.function)(cell).map(|value| if self.negated { value.negated() } else { value })
    }

    /// A cell whose cost is not a number is never the cheapest.
    pub(in crate::engines::noisy) fn of(&self, cell: &[u64]) -> f64 {
        self.exact(cell).map(Value::to_f64).filter(|cost| !cost.is_nan()).unwrap_or(f64::INFINITY)
    }

    /// The indexes along `axis`, of `len`, at which some cell of the box costs less than `ceiling`.
    pub(super) fn below(&self, ceiling: f64, region: &Region, axis: usize, len: u64) -> Range<u64> {
        let mut cell = self.frame.corner(region, false);
        let end = partition_point(0..len, |index| {
            cell[axis] = self.frame.turn_index(axis, index);
            self.of(&cell) < ceiling
        });
        self.frame.turn_range(axis, 0..end)
    }
}
