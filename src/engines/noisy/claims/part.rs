//! What is claimed of one limit.

use std::{ops::Range, sync::Arc};

use super::frame::Frame;
use crate::engine::{Limit, Origin, Question, ValueAt};
use crate::order::{Cell, Knowledge, partition_point};

#[derive(Clone)]
pub(in crate::engines::noisy) struct Part {
    /// Its place in [`Question::limits`].
    pub(in crate::engines::noisy) place: usize,
    pub(in crate::engines::noisy) frame: Frame,
    /// The claims so far, in the frame's indexes.
    pub(super) knowledge: Knowledge,
    /// For a limit on the axes alone, the function that settles every cell with no draw.
    pub(super) formula: Option<(Arc<ValueAt>, Limit)>,
}

impl Part {
    pub(super) fn new(question: &Question, place: usize) -> Self {
        let (limit, shape) = (&question.limits[place], question.grid.shape());
        let formula = match &question.subject_of(limit).origin {
            Origin::Axes(function) => Some((function.value.clone(), limit.clone())),
            Origin::Entry | Origin::Measured => None,
        };
        let frame = Frame::new(shape, |k| question.passes_late(limit, k));
        Self { place, frame, knowledge: Knowledge::new(shape), formula }
    }

    pub(in crate::engines::noisy) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        match &self.formula {
            Some((function, limit)) => Some(function(cell).is_some_and(|v| limit.passes(v))),
            None => self.knowledge.verdict(&self.frame.turn(cell)),
        }
    }

    /// The claimed cells that no other implies, in the user's indexes.
    pub(in crate::engines::noisy) fn edge(&self, passes: bool) -> impl Iterator<Item = Cell> {
        self.knowledge.edge(passes).map(|id| self.frame.turn(self.knowledge.cell(id)))
    }

    /// The unknown stretch of the line through `cell`, in the frame's indexes.
    pub(in crate::engines::noisy) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        if self.formula.is_none() {
            return self.knowledge.open_span(&self.frame.turn(cell), axis);
        }
        let mut cell = cell.to_vec();
        let first = partition_point(0..self.knowledge.shape()[axis], |index| {
            cell[axis] = self.frame.turn_index(axis, index);
            self.verdict(&cell) == Some(false)
        });
        first..first
    }

    /// On the line through `cell`, the user's indexes that surely pass, or else that may pass.
    pub(super) fn passing(&self, cell: &[u64], axis: usize, surely: bool) -> Range<u64> {
        let open = self.open_span(cell, axis);
        let first = if surely { open.end } else { open.start };
        self.frame.turn_range(axis, first..self.knowledge.shape()[axis])
    }
}
