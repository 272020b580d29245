//! The probes around a cell, laid out for a weighted fit.

use std::sync::Arc;

use super::coordinates::Coordinates;
use super::surface::{Basis, LocalSurface};
use crate::numeric::{Scale, Symmetric, add_scaled, dot};
use crate::order::Knowledge;

/// The least penalty on a term: only enough to keep the equations solvable.
pub(super) const LEAST_PENALTY: f64 = 1e-9;
/// Weights start to fall at this share of the squared distance that fixes a plane.
const FULL_WEIGHT_REACH: f64 = 0.5;
/// Far probes still fix what the near ones leave open.
const LEAST_WEIGHT: f64 = 1e-6;

/// Probes near a centre. The nearer, the greater the weight, which is at most one.
pub(super) struct Neighbourhood<'a> {
    pub(super) knowledge: &'a Knowledge,
    pub(super) centre: &'a [u64],
    pub(super) ids: Vec<usize>,
    pub(super) weights: Vec<f64>,
}

impl<'a> Neighbourhood<'a> {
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

/// The terms of a basis at each probe of a sample, one probe to a row.
pub(super) struct Design<'a> {
    pub(super) sample: &'a Neighbourhood<'a>,
    basis: Basis,
    pub(super) rows: Vec<Vec<f64>>,
}

impl<'a> Design<'a> {
    pub(super) fn new(
        sample: &'a Neighbourhood<'a>,
        coordinates: &Arc<Coordinates>,
        curved: bool,
    ) -> Self {
        let origin = coordinates.point(sample.centre);
        let offsets = |&id: &usize| {
            let mut point = coordinates.point(sample.knowledge.cell(id));
            add_scaled(&mut point, -1.0, &origin);
            point
        };
        let points: Vec<Vec<f64>> = sample.ids.iter().map(offsets).collect();
        let total: f64 = sample.weights.iter().sum();
        let inverse_spread = |k: usize| {
            let column: Vec<f64> = points.iter().map(|point| point[k] * point[k]).collect();
            let squares = dot(&column, &sample.weights);
            if squares.is_normal() { (total / squares).sqrt() } else { 1.0 }
        };
        let inverse_spreads = (0..origin.len()).map(inverse_spread).collect();
        let basis = Basis { coordinates: coordinates.clone(), origin, inverse_spreads, curved };
        let rows = points.into_iter().map(|point| basis.terms(&basis.standardise(point))).collect();
        Self { sample, basis, rows }
    }

    /// The matrix of the normal equations, with a ridge penalty for each term.
    pub(super) fn gram(&self, weights: &[f64], penalties: &[f64]) -> Symmetric {
        let mut gram = Symmetric::diagonal(penalties);
        for (row, &weight) in self.rows.iter().zip(weights) {
            if weight > 0.0 {
                gram.add_outer(weight, row);
            }
        }
        gram
    }

    /// The right side of the normal equations.
    pub(super) fn moments(&self, weights: &[f64], targets: &[f64]) -> Vec<f64> {
        let mut moments = vec![0.0; self.rows[0].len()];
        for (i, row) in self.rows.iter().enumerate() {
            add_scaled(&mut moments, weights[i] * targets[i], row);
        }
        moments
    }

    /// A penalty for each term, given those on slopes and on curves.
    pub(super) fn penalties(&self, slopes: f64, curves: f64) -> Vec<f64> {
        let mut penalties = vec![curves; self.rows[0].len()];
        penalties[..=self.sample.centre.len()].fill(slopes);
        penalties[0] = LEAST_PENALTY;
        penalties
    }

    /// `None` if the arithmetic overflowed.
    pub(super) fn surface(
        &self,
        coefficients: Vec<f64>,
        scale: Option<Scale>,
        error: f64,
    ) -> Option<LocalSurface> {
        coefficients.iter().all(|c| c.is_finite()).then(|| LocalSurface {
            global: None,
            basis: self.basis.clone(),
            coefficients,
            scale,
            centre: self.sample.centre.to_vec(),
            error,
        })
    }
}
