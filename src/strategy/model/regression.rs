//! Fitting a surface to entries, by weighted least squares.

use nalgebra::{Cholesky, DVector, Dyn};

use super::design::Design;
use super::scale::Scale;
use super::surface::Surface;

/// Only enough to give an unexplored axis no slope.
const SLOPE_PENALTY: f64 = 1e-9;
/// Where the probes allow a slope or a curve, the slope wins.
const CURVE_PENALTY: f64 = 1e-5;
/// No error counts as less than this share of the mean.
const ERROR_FLOOR: f64 = 0.1;
/// Nor as less than this share of the margins, where exact fits must tie.
const ROUNDING: f64 = 1e-9;

/// A sample's entries as margins on one scale.
pub(super) struct Margins {
    pub(super) scale: Scale,
    pub(super) margins: DVector<f64>,
    /// The scale's slope at each entry, which takes an error back to the entries' own unit.
    pub(super) slopes: Vec<f64>,
}

/// A design whose equations are factored, ready for any scale.
pub(super) struct Regression<'a> {
    design: &'a Design<'a>,
    factors: Cholesky<f64, Dyn>,
}

impl<'a> Regression<'a> {
    pub(super) fn new(design: &'a Design<'a>) -> Option<Self> {
        let gram = design.gram(&design.sample.weights, SLOPE_PENALTY, CURVE_PENALTY);
        Some(Self { design, factors: gram.cholesky()? })
    }

    fn solve(&self, margins: &Margins) -> DVector<f64> {
        let weights = DVector::from_column_slice(&self.design.sample.weights);
        self.factors.solve(&(&self.design.terms * margins.margins.component_mul(&weights)))
    }

    pub(super) fn fit(&self, margins: &Margins, error: f64) -> Option<Surface> {
        self.design.surface(&self.solve(margins), Some(margins.scale), error)
    }

    /// For each probe, the share of its error that the fit does not absorb.
    pub(super) fn residual_shares(&self) -> Vec<f64> {
        let mut whitened = self.design.terms.clone();
        self.factors.l_dirty().solve_lower_triangular_unchecked_mut(&mut whitened);
        let leverages = whitened.column_iter().zip(&self.design.sample.weights);
        leverages.map(|(column, w)| (1.0 - w * column.norm_squared()).max(f64::EPSILON)).collect()
    }

    /// How well each probe is predicted from the others: the mean logarithm of the errors in the
    /// entries' own unit, which compares between scales, and the typical error of a margin.
    pub(super) fn cross_validate(&self, margins: &Margins, residual_shares: &[f64]) -> (f64, f64) {
        let residuals = &margins.margins - self.design.terms.tr_mul(&self.solve(margins));
        let errors: Vec<f64> =
            residuals.iter().zip(residual_shares).map(|(r, e)| r.abs() / e).collect();
        let weights = &self.design.sample.weights;
        let total: f64 = weights.iter().sum();
        let mean = errors.iter().zip(weights).map(|(e, w)| e * w).sum::<f64>() / total;
        // An error that is nil by luck or rounding must not outweigh the rest.
        let floor =
            (mean * ERROR_FLOOR).max(margins.margins.amax() * ROUNDING).max(f64::MIN_POSITIVE);
        let logs = errors.iter().zip(&margins.slopes).map(|(e, slope)| ((e + floor) / slope).ln());
        (logs.zip(weights).map(|(log, w)| log * w).sum::<f64>() / total, mean)
    }
}
