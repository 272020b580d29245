//! A Gaussian process, fitted to some cells.

use super::kernel::{BELIEVED, Kernel, NOISE};
use crate::engines::noisy::bet::{normal_cdf, normal_density};
use crate::engines::noisy::sample::Tally;
use crate::order::Cell;

/// The rounds of expectation propagation, and how far each moves toward its target.
const ROUNDS: usize = 5;
const DAMPING: f64 = 0.7;
/// A verdict that is less likely than this many deviations is taken for an accident.
const MOST_SURPRISE: f64 = 3.0;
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
    pub(super) fn odds(tally: Tally, offset: f64, unit: f64) -> Self {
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
    fn site(self, kernel: &Kernel) -> (f64, f64) {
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
    /// The inverse of the Cholesky factor, by rows.
    inverse: Vec<Vec<f64>>,
    weights: Vec<f64>,
    /// The value and the variance that stand for each datum.
    sites: Vec<(f64, f64)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums that do not wait for each other take a third of the time of one.
    let len = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<4>(), b[..len].as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |s, (a, b)| {
        [s[0] + a[0] * b[0], s[1] + a[1] * b[1], s[2] + a[2] * b[2], s[3] + a[3] * b[3]]
    });
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn covariances(kernel: &Kernel, positions: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let row =
        |i: usize| positions[..=i].iter().map(|p| kernel.covariance(&positions[i], p)).collect();
    (0..positions.len()).map(row).collect()
}

/// The Cholesky factor of the covariances with the sites' variances added, by rows.
fn factor(mut rows: Vec<Vec<f64>>, sites: &[(f64, f64)]) -> Vec<Vec<f64>> {
    for (i, site) in sites.iter().enumerate() {
        let (done, rest) = rows.split_at_mut(i);
        let row = &mut rest[0];
        for (j, above) in done.iter().enumerate() {
            row[j] = (row[j] - dot(&row[..j], above)) / above[j];
        }
        row[i] = ((row[i] - dot(&row[..i], &row[..i])).max(0.0) + JITTER * row[i] + site.1).sqrt();
    }
    rows
}

impl Process {
    pub(super) fn new(kernel: &Kernel, data: &[&(Cell, Datum)]) -> Self {
        let positions: Vec<_> = data.iter().map(|(cell, _)| kernel.position(cell)).collect();
        let covariances = covariances(kernel, &positions);
        let sites = data.iter().map(|(_, datum)| datum.site(kernel)).collect();
        let mut process = Self { positions, inverse: Vec::new(), weights: Vec::new(), sites };
        process.solve(&covariances);
        if data.iter().any(|(_, datum)| matches!(datum, Datum::Odds { sign: Some(_), .. })) {
            for _ in 0..ROUNDS {
                process.propagate(data);
                process.solve(&covariances);
            }
        }
        process
    }

    fn solve(&mut self, covariances: &[Vec<f64>]) {
        self.inverse.clear();
        self.weights = vec![0.0; self.sites.len()];
        let values: Vec<f64> = self.sites.iter().map(|site| site.0).collect();
        for (i, lower) in factor(covariances.to_vec(), &self.sites).iter().enumerate() {
            let mut row = vec![0.0; i + 1];
            row[i] = 1.0;
            for (above, times) in self.inverse.iter().zip(lower) {
                row.iter_mut().zip(above).for_each(|(x, y)| *x -= times * y);
            }
            row.iter_mut().for_each(|x| *x /= lower[i]);
            let whitened = dot(&row, &values);
            self.weights.iter_mut().zip(&row).for_each(|(weight, x)| *weight += whitened * x);
            self.inverse.push(row);
        }
    }

    /// Lets each cell whose draws all agree stand for what it adds to its neighbours' word.
    fn propagate(&mut self, data: &[&(Cell, Datum)]) {
        for (i, (_, datum)) in data.iter().enumerate() {
            let Datum::Odds { value, variance, sign: Some(sign) } = *datum else { continue };
            let precision: f64 = self.inverse[i..].iter().map(|row| row[i] * row[i]).sum();
            let (old, old_variance) = self.sites[i];
            let mean = old - self.weights[i] / precision;
            let others = (1.0 / precision - old_variance).max(JITTER);
            let spread = (others + variance).sqrt();
            let z = (sign * (mean - value) / spread).clamp(-MOST_SURPRISE, MOST_SURPRISE);
            let pull = normal_density(z) / normal_cdf(z);
            let new = mean + sign * spread / (z + pull);
            let new_variance = (spread * spread / (pull * (z + pull)) - others).max(variance);
            let [old_weight, weight] = [(1.0 - DAMPING) / old_variance, DAMPING / new_variance];
            let total = old_weight + weight;
            self.sites[i] = ((old_weight * old + weight * new) / total, 1.0 / total);
        }
    }

    /// The mean and the standard deviation of the hidden value at a position.
    pub(super) fn predict(&self, kernel: &Kernel, position: &[f64]) -> (f64, f64) {
        let ties: Vec<f64> =
            self.positions.iter().map(|p| kernel.covariance(p, position)).collect();
        let explained: f64 = self.inverse.iter().map(|row| dot(row, &ties).powi(2)).sum();
        let variance = kernel.covariance(position, position) - explained;
        (dot(&self.weights, &ties), variance.max(JITTER).sqrt())
    }

    /// Moves each of these settings by a few steps, while that explains the data better.
    pub(super) fn tune(kernel: &mut Kernel, data: &[&(Cell, Datum)], settings: &[usize]) {
        let fitted = Self::new(kernel, data).sites;
        let score = |kernel: &Kernel| {
            let positions: Vec<_> = data.iter().map(|(cell, _)| kernel.position(cell)).collect();
            let site = |((_, datum), fitted): (&&(Cell, Datum), &(f64, f64))| match datum {
                Datum::Number { .. } => datum.site(kernel),
                Datum::Odds { .. } => *fitted,
            };
            let sites: Vec<_> = data.iter().zip(&fitted).map(site).collect();
            let (mut score, mut whitened) = (kernel.log_prior(), Vec::new());
            for (i, row) in factor(covariances(kernel, &positions), &sites).iter().enumerate() {
                whitened.push((sites[i].0 - dot(row, &whitened)) / row[i]);
                score -= 0.5 * whitened[i] * whitened[i] + row[i].ln();
            }
            score
        };
        let mut best = score(kernel);
        for &setting in settings {
            for step in [Kernel::step(setting), -Kernel::step(setting)] {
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
