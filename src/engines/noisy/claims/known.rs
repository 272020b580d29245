//! The claims about every limit, and the verdicts that they imply together.

use std::ops::Range;

use super::{part::LimitClaims, price::Price};
use crate::engine::Question;
use crate::order::{Cell, Region, overlap};

/// Verdicts that are claimed, in the user's indexes. A cell passes if it meets every limit.
#[derive(Clone)]
pub(in crate::engines::noisy) struct Claims {
    pub(super) shape: Vec<u64>,
    /// The longest axis. A *line* runs along it.
    pub(in crate::engines::noisy) axis: usize,
    /// One for each limit, those that need draws first.
    pub(super) parts: Vec<LimitClaims>,
    pub(in crate::engines::noisy) price: Option<Price>,
}

impl Claims {
    pub(in crate::engines::noisy) fn new(question: &Question) -> Self {
        let shape = question.grid.shape().to_vec();
        let axis = (0..shape.len()).rev().max_by_key(|&k| shape[k]).unwrap_or(0);
        let mut parts: Vec<_> =
            (0..question.limits.len()).map(|l| LimitClaims::new(question, l)).collect();
        parts.sort_by_key(|part| part.formula.is_some());
        Self { shape, axis, parts, price: Price::new(question) }
    }

    pub(in crate::engines::noisy) fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// The limits that need draws. Elsewhere a limit is named by its place in this list.
    pub(in crate::engines::noisy) fn drawn(&self) -> &[LimitClaims] {
        &self.parts[..self.parts.partition_point(|part| part.formula.is_none())]
    }

    /// On the line through `cell`, the indexes that meet the limits on the axes alone. No other
    /// may be drawn at.
    pub(in crate::engines::noisy) fn allowed(&self, cell: &[u64], axis: usize) -> Range<u64> {
        let formulas = self.parts[self.drawn().len()..].iter();
        formulas.fold(0..self.shape[axis], |range, part| {
            overlap(&range, &part.passing(cell, axis, true))
        })
    }

    /// Claims a verdict of one limit, unless the cell has one.
    pub(in crate::engines::noisy) fn claim(&mut self, limit: usize, cell: &[u64], passes: bool) {
        self.parts[limit].cones.add(cell, 0, passes);
    }

    /// Claims that on a grid of one line, a limit's first pass is at one of `places` in its mirrored indexes.
    pub(in crate::engines::noisy) fn claim_places(&mut self, limit: usize, first: u64, last: u64) {
        for (index, passes) in [(first.checked_sub(1), false), (Some(last), true)] {
            if let Some(index) = index.filter(|&index| index < self.shape[self.axis]) {
                self.claim(limit, &self.cell_on_line(limit, index), passes);
            }
        }
    }

    /// On a grid of one line, the cell at this index of a limit's mirrored indexes.
    pub(in crate::engines::noisy) fn cell_on_line(&self, limit: usize, index: u64) -> Cell {
        let mut cell = vec![0; self.shape.len()];
        cell[self.axis] = self.parts[limit].orientation().mirror_index(self.axis, index);
        cell
    }

    /// The same limits, with nothing claimed.
    pub(in crate::engines::noisy) fn blank(&self) -> Self {
        let mut blank = self.clone();
        blank.parts.iter_mut().for_each(|part| part.cones.clear());
        blank
    }

    /// The claims about the limits at these places in [`Question::limits`], alone.
    pub(in crate::engines::noisy) fn among(&self, places: &[usize]) -> Self {
        let parts =
            self.parts.iter().filter(|part| places.contains(&part.place)).cloned().collect();
        Self { shape: self.shape.clone(), axis: self.axis, parts, price: None }
    }

    /// Whether the limits run different ways along some axis.
    pub(in crate::engines::noisy) fn are_opposed(&self) -> bool {
        self.parts.iter().any(|part| part.orientation() != self.parts[0].orientation())
    }

    pub(in crate::engines::noisy) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let mut verdict = Some(true);
        for part in &self.parts {
            match part.verdict(cell) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    /// The indexes along `axis` that surely pass, or else that may pass: on some line of the box at
    /// best, or on all of them.
    pub(in crate::engines::noisy) fn passing(
        &self,
        region: &Region,
        axis: usize,
        surely: bool,
        at_best: bool,
    ) -> Range<u64> {
        self.parts.iter().fold(0..self.shape[axis], |range, part| {
            overlap(
                &range,
                &part.passing(&part.orientation().corner(region, at_best), axis, surely),
            )
        })
    }

    /// The stretches of a box's lines that hold unknown cells which cost less than `ceiling`.
    pub(in crate::engines::noisy) fn unknown(
        &self,
        region: &Region,
        ceiling: Option<f64>,
    ) -> [Range<u64>; 2] {
        let mut open = self.passing(region, self.axis, false, true);
        if let Some((price, ceiling)) = self.price.as_ref().zip(ceiling) {
            open = overlap(&open, &price.below(ceiling, region, self.axis));
        }
        let sure = overlap(&open, &self.passing(region, self.axis, true, false));
        if sure.is_empty() { [open, 0..0] } else { [open.start..sure.start, sure.end..open.end] }
    }

    /// The box that holds the cells that cost less than `ceiling`.
    pub(in crate::engines::noisy) fn bounds(&self, ceiling: Option<f64>) -> Option<Region> {
        let mut region = Region::whole(&self.shape)?;
        if let Some((price, ceiling)) = self.price.as_ref().zip(ceiling) {
            for k in 0..self.shape.len() {
                let range = price.below(ceiling, &region, k);
                (region.lo[k], region.hi[k]) = (range.clone().next()?, range.end - 1);
            }
        }
        Some(region)
    }
}

pub(in crate::engines::noisy) fn length(range: &Range<u64>) -> u64 {
    range.end.saturating_sub(range.start)
}
