//! Fitting a surface to entries, by weighted least squares.

use super::design::{Design, LEAST_PENALTY};
use super::surface::LocalSurface;
use crate::numeric::{Cholesky, Scale, dot};

/// The penalty on curves: where the probes allow a slope or a curve, the slope wins.
const CURVE_PENALTY: f64 = 1e-5;
/// No error counts as less than this share of the mean, since one may be nil by luck.
const ERROR_FLOOR: f64 = 0.1;
/// Errors under this share of the margins are rounding, so that exact fits tie.
const ROUNDING: f64 = 1e-9;

/// A sample's entries as margins on one scale.
pub(super) struct Margins {
    pub(super) scale: Scale,
    pub(super) margins: Vec<f64>,
    /// The scale's log slope at each entry, which takes an error back to the entries' own unit.
    pub(super) log_slopes: Vec<f64>,
}

/// A design whose equations are factored, ready for any scale.
pub(super) struct Regression<'a> {
    design: &'a Design<'a>,
    factors: Cholesky,
}

impl<'a> Regression<'a> {
    pub(super) fn new(design: &'a Design<'a>) -> Self {
        let gram =
            design.gram(&design.sample.weights, &design.penalties(LEAST_PENALTY, CURVE_PENALTY));
        Self { design, factors: gram.cholesky() }
    }

    fn solve(&self, margins: &Margins) -> Vec<f64> {
        self.factors.solve(self.design.moments(&self.design.sample.weights, &margins.margins))
    }

    pub(super) fn fit(&self, margins: &Margins, error: f64) -> Option<LocalSurface> {
        self.design.surface(self.solve(margins), Some(margins.scale), error)
    }

    /// For each probe, the share of its error that the fit does not absorb: one less its leverage.
    pub(super) fn residual_shares(&self) -> Vec<f64> {
        let probes = self.design.rows.iter().zip(&self.design.sample.weights);
        probes
            .map(|(row, w)| (1.0 - w * self.factors.inverse_form(row.clone())).max(f64::EPSILON))
            .collect()
    }

    /// How well each probe is predicted from the others: the mean logarithm of the errors in the
    /// entries' own unit, which compares between scales, and the typical error of a margin.
    pub(super) fn cross_validate(&self, margins: &Margins, residual_shares: &[f64]) -> (f64, f64) {
        let Margins { margins: actual, log_slopes, .. } = margins;
        let (coefficients, weights) = (self.solve(margins), &self.design.sample.weights);
        let (mut errors, mut largest) = (Vec::with_capacity(actual.len()), 0.0f64);
        for (i, row) in self.design.rows.iter().enumerate() {
            errors.push((actual[i] - dot(row, &coefficients)).abs() / residual_shares[i]);
            largest = largest.max(actual[i].abs());
        }
        let total: f64 = weights.iter().sum();
        let mean = dot(&errors, weights) / total;

        let floor = (mean * ERROR_FLOOR).max(largest * ROUNDING).max(f64::MIN_POSITIVE);
        for (error, log_slope) in errors.iter_mut().zip(log_slopes) {
            *error = (*error + floor).ln() - log_slope;
        }
        (dot(&errors, weights) / total, mean)
    }
}
