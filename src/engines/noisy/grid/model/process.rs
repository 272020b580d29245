//! A Gaussian process, fitted to some cells.

use super::kernel::{BELIEVED, NOISE, TunedKernel};
use crate::engines::noisy::sample::PassCount;
use crate::numeric::{Cholesky, Symmetric, dot, normal_cdf, normal_density};
use crate::order::Cell;

/// The rounds of expectation propagation, and how far each moves toward its target.
const ROUNDS: usize = 5;
const DAMPING: f64 = 0.7;
/// A verdict that is less likely than this many deviations is taken for an accident.
const MOST_Z_SCORE: f64 = 3.0;
/// The steps that one setting may take in one tuning.
const MOST_STEPS: usize = 3;
/// The share of its own variance that each cell gains, so that rounding cannot spoil a factor.
const JITTER: f64 = 1e-10;

/// What the draws at one cell say of the hidden value there.
#[derive(Clone, Copy, Debug)]
pub(super) enum Datum {
    /// The middle of this many numbers.
    Number { margin: f64, draws: f64 },
    /// It is about `value`, or if there is a `sign`, anywhere on that side of it.
    Odds { value: f64, variance: f64, sign: Option<f64> },
}

impl Datum {
    /// The logarithm of the odds of a pass, less `offset`, in this unit.
    pub(super) fn odds(tally: PassCount, offset: f64, unit: f64) -> Self {
        // The mean and the variance of the logarithm of a gamma variable, to within a few percent.
        let moments = |count: f64| ((count.max(1.0) - 0.44).ln(), 1.0 / (count.max(1.0) - 0.4));
        let ((up, up_variance), (down, down_variance)) =
            (moments(tally.passes()), moments(tally.fails()));
        let sign =
            (tally.passed == tally.draws).then_some(1.0).or((tally.passed == 0).then_some(-1.0));
        let variance = (up_variance + down_variance) / (unit * unit);
        Self::Odds { value: (up - down - offset) / unit, variance, sign }
    }

    /// A value and a variance that stand for it, before its neighbours are heard.
    fn site(self, kernel: &TunedKernel) -> (f64, f64) {
        match self {
            Self::Number { margin, draws } => {
                // A number far from the bound says little of the boundary, and may be a stall.
                let doubt =
                    margin * (margin.abs() / kernel.settings[BELIEVED].exp()).powi(2).min(1.0);
                (margin, (2.0 * kernel.settings[NOISE]).exp() / draws + doubt * doubt)
            }
            Self::Odds { value, variance, sign: None } => (value, variance),
            Self::Odds { value, variance, sign: Some(sign) } => {
                (value + sign * variance.sqrt(), 2.0 * variance)
            }
        }
    }
}

pub(super) struct Process {
    positions: Vec<Vec<f64>>,
    factor: Cholesky,
    weights: Vec<f64>,
    /// The value and the variance that stand for each datum.
    sites: Vec<(f64, f64)>,
}

/// The covariances of each position with those up to it.
fn covariances(kernel: &TunedKernel, positions: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let row =
        |i: usize| positions[..=i].iter().map(|p| kernel.covariance(&positions[i], p)).collect();
    (0..positions.len()).map(row).collect()
}

/// The Cholesky factor of the covariances with the sites' variances added, and the sites' values.
fn factor(covariances: &[Vec<f64>], sites: &[(f64, f64)]) -> (Cholesky, Vec<f64>) {
    let entry = |i: usize, j: usize| match i == j {
        true => covariances[i][i] * (1.0 + JITTER) + sites[i].1,
        false => covariances[i][j],
    };
    (Symmetric::new(sites.len(), entry).cholesky(), sites.iter().map(|site| site.0).collect())
}

impl Process {
    pub(super) fn new(kernel: &TunedKernel, data: &[&(Cell, Datum)]) -> Self {
        let positions: Vec<_> = data.iter().map(|(cell, _)| kernel.position(cell)).collect();
        let covariances = covariances(kernel, &positions);
        let solved = |positions, sites: Vec<_>| {
            let (factor, values) = factor(&covariances, &sites);
            Self { positions, weights: factor.solve(values), factor, sites }
        };
        let mut process = solved(positions, data.iter().map(|(_, d)| d.site(kernel)).collect());
        if data.iter().any(|(_, datum)| matches!(datum, Datum::Odds { sign: Some(_), .. })) {
            for _ in 0..ROUNDS {
                process.propagate(data);
                process = solved(process.positions, process.sites);
            }
        }
        process
    }

    /// Lets each cell whose draws all agree stand for what it adds to its neighbours' word.
    fn propagate(&mut self, data: &[&(Cell, Datum)]) {
        for (i, (_, datum)) in data.iter().enumerate() {
            let Datum::Odds { value, variance, sign: Some(sign) } = *datum else { continue };
            let unit = (i..data.len()).map(|j| f64::from(j == i)).collect();
            let precision = self.factor.inverse_form(unit);
            let (old, old_variance) = self.sites[i];
            let mean = old - self.weights[i] / precision;
            let others = (1.0 / precision - old_variance).max(JITTER);
            let spread = (others + variance).sqrt();
            let z = (sign * (mean - value) / spread).clamp(-MOST_Z_SCORE, MOST_Z_SCORE);
            let pull = normal_density(z) / normal_cdf(z);
            let new = mean + sign * spread / (z + pull);
            let new_variance = (spread * spread / (pull * (z + pull)) - others).max(variance);
            let [old_weight, weight] = [(1.0 - DAMPING) / old_variance, DAMPING / new_variance];
            let total = old_weight + weight;
            self.sites[i] = ((old_weight * old + weight * new) / total, 1.0 / total);
        }
    }

    /// The mean and the standard deviation of the hidden value at a position.
    pub(super) fn predict(&self, kernel: &TunedKernel, position: &[f64]) -> (f64, f64) {
        let ties: Vec<f64> =
            self.positions.iter().map(|p| kernel.covariance(p, position)).collect();
        let mean = dot(&self.weights, &ties);
        let variance = kernel.covariance(position, position) - self.factor.inverse_form(ties);
        (mean, variance.max(JITTER).sqrt())
    }

    /// Moves each of these settings by a few steps, while that explains the data better.
    pub(super) fn tune(kernel: &mut TunedKernel, data: &[&(Cell, Datum)], settings: &[usize]) {
        let fitted = Self::new(kernel, data).sites;
        let score = |kernel: &TunedKernel| {
            let positions: Vec<_> = data.iter().map(|(cell, _)| kernel.position(cell)).collect();
            let site = |((_, datum), fitted): (&&(Cell, Datum), &(f64, f64))| match datum {
                Datum::Number { .. } => datum.site(kernel),
                Datum::Odds { .. } => *fitted,
            };
            let sites: Vec<_> = data.iter().zip(&fitted).map(site).collect();
            let (factor, values) = factor(&covariances(kernel, &positions), &sites);
            kernel.log_prior() - 0.5 * (factor.inverse_form(values) + factor.log_determinant)
        };
        let mut best = score(kernel);
        for &setting in settings {
            for step in [TunedKernel::step(setting), -TunedKernel::step(setting)] {
                let before = best;
                for _ in 0..MOST_STEPS {
                    let moved = kernel.moved(setting, step);
                    match score(&moved) {
                        score if score > best => (best, *kernel) = (score, moved),
                        _ => break,
                    }
                }
                if best > before {
                    break;
                }
            }
        }
    }
}
