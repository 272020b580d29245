//! The probes around a cell, laid out for a weighted fit.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::coordinates::Coordinates;
use super::scale::Scale;
use super::surface::{Basis, Surface};
use crate::knowledge::Knowledge;

/// Weights start to fall at this share of the squared distance that fixes a plane.
const FULL_WEIGHT_REACH: f64 = 0.5;
/// Far probes still fix what the near ones leave open.
const LEAST_WEIGHT: f64 = 1e-6;
/// As a share of the slopes' penalty: only enough to keep the equations solvable.
const CONSTANT_PENALTY: f64 = 1e-3;

/// Probes near a centre. The nearer, the greater the weight, which is at most one.
pub(super) struct Sample<'a> {
    pub(super) knowledge: &'a Knowledge,
    pub(super) centre: &'a [u64],
    pub(super) ids: Vec<usize>,
    pub(super) weights: Vec<f64>,
}

impl<'a> Sample<'a> {
    /// `steps` are the lengths of a step on each axis, and weights fall as distance to the power
    /// of twice `falloff`.
    pub(super) fn new(
        knowledge: &'a Knowledge,
        centre: &'a [u64],
        ids: Vec<usize>,
        steps: &[f64],
        falloff: f64,
    ) -> Self {
        let squared = |&id: &usize| -> f64 {
            let gaps = knowledge.cell(id).iter().zip(centre).zip(steps);
            gaps.map(|((&a, &b), step)| (a.abs_diff(b) as f64 * step).powi(2)).sum()
        };
        let distances: Vec<f64> = ids.iter().map(squared).collect();
        // It takes one probe more than there are axes to fix a plane, so those all count.
        let mut sorted = distances.clone();
        let rank = centre.len().min(sorted.len() - 1);
        let reach = *sorted.select_nth_unstable_by(rank, f64::total_cmp).1 * FULL_WEIGHT_REACH;
        let weight = |d: &f64| (1.0 + d / reach.max(f64::MIN_POSITIVE)).powf(-falloff);
        let weights = distances.iter().map(|d| weight(d).max(LEAST_WEIGHT)).collect();
        Self { knowledge, centre, ids, weights }
    }
}

/// The terms of a basis at each probe of a sample, one probe to a column.
pub(super) struct Design<'a> {
    pub(super) sample: &'a Sample<'a>,
    basis: Basis,
    pub(super) terms: DMatrix<f64>,
}

impl<'a> Design<'a> {
    pub(super) fn new(
        sample: &'a Sample<'a>,
        coordinates: &Arc<Coordinates>,
        curved: bool,
    ) -> Self {
        let dims = sample.centre.len();
        let origin: Vec<f64> = (0..dims).map(|k| coordinates.at(k, sample.centre[k])).collect();
        let mut points = DMatrix::from_fn(dims, sample.ids.len(), |k, i| {
            coordinates.at(k, sample.knowledge.cell(sample.ids[i])[k]) - origin[k]
        });
        let total: f64 = sample.weights.iter().sum();
        let mut inverse_spreads = Vec::with_capacity(dims);
        for mut row in points.row_iter_mut() {
            let squares: f64 = row.iter().zip(&sample.weights).map(|(x, w)| w * x * x).sum();
            let factor = if squares.is_normal() { (total / squares).sqrt() } else { 1.0 };
            row *= factor;
            inverse_spreads.push(factor);
        }
        let basis = Basis { coordinates: coordinates.clone(), origin, inverse_spreads, curved };
        let mut terms = Vec::with_capacity(Basis::size(dims, curved) * sample.ids.len());
        points.as_slice().chunks(dims).for_each(|point| terms.extend(basis.terms(point)));
        let terms = DMatrix::from_vec(Basis::size(dims, curved), sample.ids.len(), terms);
        Self { sample, basis, terms }
    }

    /// The lower triangle of the normal equations, with these penalties on slopes and on curves.
    pub(super) fn gram(&self, weights: &[f64], slopes: f64, curves: f64) -> DMatrix<f64> {
        let mut gram = DMatrix::from_diagonal(&self.penalties(slopes, curves));
        for (terms, &weight) in self.terms.column_iter().zip(weights).filter(|(_, w)| **w > 0.0) {
            gram.syger(weight, &terms, &terms, 1.0);
        }
        gram
    }

    pub(super) fn penalties(&self, slopes: f64, curves: f64) -> DVector<f64> {
        let dims = self.sample.centre.len();
        DVector::from_fn(self.terms.nrows(), |term, _| match term {
            0 => slopes * CONSTANT_PENALTY,
            _ if term <= dims => slopes,
            _ => curves,
        })
    }

    /// `None` if the arithmetic overflowed.
    pub(super) fn surface(
        &self,
        coefficients: &DVector<f64>,
        scale: Option<Scale>,
        error: f64,
    ) -> Option<Surface> {
        coefficients.iter().all(|c| c.is_finite()).then(|| Surface {
            basis: self.basis.clone(),
            coefficients: coefficients.as_slice().to_vec(),
            scale,
            centre: self.sample.centre.to_vec(),
            error,
        })
    }
}
