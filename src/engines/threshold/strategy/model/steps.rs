//! Entries as a sum of one term for each axis, of any shape: steps, pages or waves.
//!
//! It is a Gaussian process. Each term is a Brownian motion with a drift, and so is expected to be
//! straight between the indexes that were probed, and flat between two that tie.

use std::sync::Arc;

use super::surface::EntryFn;
use crate::numeric::Symmetric;

/// The variances of height, drift and noise, against the bends': two all but free, and one nil.
const VARIANCES: [f64; 3] = [100.0, 10.0, 1e-10];
/// An error under this share of the entries' range is rounding.
const ROUNDING: f64 = 1e-5;

/// `None` unless such a sum gives every one of the entries.
pub(super) fn sum_of_terms(shape: &[u64], probes: &[(&[u64], f64)]) -> Option<EntryFn> {
    let ([height, drift, noise], shape, base) = (VARIANCES, shape.to_vec(), probes.first()?.1);
    let covariance = move |a: &[u64], b: &[u64]| {
        let shares = (0..a.len()).map(|k| [a[k], b[k]].map(|i| i as f64 / shape[k] as f64));
        height + shares.map(|[a, b]| drift * a * b + a.min(b)).sum::<f64>()
    };
    let (cells, rises): (Vec<_>, Vec<_>) =
        probes.iter().map(|p| (p.0.to_vec(), p.1 - base)).unzip();
    let rounding = ROUNDING * rises.iter().fold(0.0, |most, rise| rise.abs().max(most));
    let between = |i: usize, j: usize| covariance(&cells[i], &cells[j]) + noise * f64::from(i == j);
    let weights = Symmetric::new(cells.len(), between).cholesky().solve(rises);
    weights.iter().all(|weight| noise * weight.abs() < rounding).then_some(Arc::new(move |cell| {
        cells.iter().zip(&weights).fold(base, |sum, (other, w)| sum + w * covariance(other, cell))
    }))
}
