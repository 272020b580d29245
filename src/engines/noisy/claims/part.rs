//! What is claimed of one limit.

use std::{ops::Range, sync::Arc};

use crate::engine::{Limit, Origin, Question, ValueAt};
use crate::order::{Cell, Cones, CountedLimit, Orientation};

#[derive(Clone)]
pub(in crate::engines::noisy) struct LimitClaims {
    /// Its place in [`Question::limits`].
    pub(in crate::engines::noisy) place: usize,
    /// The claims so far.
    pub(super) cones: Cones,
    /// For a limit on the axes alone, the function that settles every cell with no draw.
    pub(super) formula: Option<(Arc<ValueAt>, Limit)>,
}

impl LimitClaims {
    pub(super) fn new(question: &Question, place: usize) -> Self {
        let (limit, shape) = (&question.limits[place], question.grid.shape());
        let formula = match &question.subject_of(limit).origin {
            Origin::Axes(function) => Some((function.value.clone(), limit.clone())),
            Origin::Entry | Origin::Measured | Origin::Ran => None,
        };
        let orientation = Orientation::mirroring(shape, |k| !question.passes_late(limit, k));
        Self { place, cones: Cones::new(orientation), formula }
    }

    pub(in crate::engines::noisy) fn orientation(&self) -> &Orientation {
        &self.cones.orientation
    }

    pub(in crate::engines::noisy) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        self.verdict_at(cell).or_else(|| self.cones.verdict(cell))
    }

    /// The claimed cells that no other implies.
    pub(in crate::engines::noisy) fn edge(&self, passes: bool) -> impl Iterator<Item = Cell> {
        self.cones.edge_cells(passes)
    }

    /// The unknown stretch of the line through `cell`, in mirrored indexes.
    pub(in crate::engines::noisy) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        if !self.is_free() {
            return self.cones.open_span(cell, axis);
        }
        let first = self.orientation().first_pass(cell, axis, |c| self.verdict(c) == Some(true));
        first..first
    }

    /// On the line through `cell`, the user's indexes that surely pass, or else that may pass.
    pub(super) fn passing(&self, cell: &[u64], axis: usize, surely: bool) -> Range<u64> {
        let open = self.open_span(cell, axis);
        self.orientation().onward(axis, if surely { open.end } else { open.start })
    }
}

impl CountedLimit for LimitClaims {
    fn cones(&self) -> &Cones {
        &self.cones
    }

    fn is_free(&self) -> bool {
        self.formula.is_some()
    }

    fn verdict_at(&self, cell: &[u64]) -> Option<bool> {
        let (function, limit) = self.formula.as_ref()?;
        Some(function(cell).is_some_and(|value| limit.passes(value)))
    }
}
