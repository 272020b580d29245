//! What is expected of a cell on every criterion together.

use std::collections::BTreeSet;

use super::predictor::Predictor;
use crate::engines::general::ledger::Ledger;
use crate::numeric::student_cdf;
use crate::order::Cell;

/// The running probes that a choice allows for, so that thousands of jobs stay quick.
const HEEDED_PROBES: usize = 64;

/// The predictors of a whole question around one place.
pub(super) struct Forecast<'a> {
    pub(super) ledger: &'a Ledger,
    pub(super) pending: &'a BTreeSet<Cell>,
    /// One for each criterion that takes probes, and one for crashes if they settle cones.
    pub(super) predictors: Vec<Predictor<'a>>,
    /// The answers nearby that gave nothing to go on, such as skips, and the others.
    pub(super) without_entry: Vec<&'a [u64]>,
    pub(super) with_entry: Vec<&'a [u64]>,
}

impl<'a> Forecast<'a> {
    pub(super) fn limits(&self) -> impl Iterator<Item = &Predictor<'a>> {
        self.predictors.iter().filter(|predictor| !predictor.is_objective)
    }

    /// The predictor of a measured objective.
    pub(super) fn objective(&self) -> Option<&Predictor<'a>> {
        self.predictors.iter().find(|predictor| predictor.is_objective)
    }

    pub(super) fn running(&self) -> impl Iterator<Item = &Cell> {
        self.pending.iter().step_by(self.pending.len().div_ceil(HEEDED_PROBES).max(1))
    }

    pub(super) fn is_askable(&self, cell: &[u64]) -> bool {
        self.ledger.place(cell).is_none()
            && !self.pending.contains(cell)
            && self.ledger.is_allowed(cell)
    }

    /// The predictions that were made so far.
    pub(super) fn work(&self) -> usize {
        self.predictors.iter().map(Predictor::work).sum()
    }

    /// The chance that a probe of `cell` meets every limit that takes probes.
    pub(super) fn pass_chance(&self, cell: &[u64]) -> f64 {
        self.limits().map(|limit| student_cdf(limit.z_score(cell))).product::<f64>()
            * self.entry_chance(cell)
    }

    /// The chance that a probe of `cell` gives an entry: low among skips, which come in clumps.
    pub(super) fn entry_chance(&self, cell: &[u64]) -> f64 {
        if self.without_entry.is_empty() {
            return 1.0;
        }
        let shape = self.ledger.shape();
        let nearness = |other: &&[u64]| {
            let gap = |k: usize| cell[k].abs_diff(other[k]) as f64 / shape[k] as f64;
            (0..cell.len()).map(|k| gap(k).powi(2)).sum::<f64>().powi(-2).min(f64::MAX.sqrt())
        };
        // Far from every answer, an entry is likely.
        let with_entry = self.with_entry.iter().map(nearness).sum::<f64>() + 1.0;
        with_entry / (with_entry + self.without_entry.iter().map(nearness).sum::<f64>())
    }
}
