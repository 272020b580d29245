//! Predicting one subject, and how far off the prediction may be.
//!
//! The surrogate is a Gaussian process: a plane whose slopes likely have the declared signs, and a
//! smooth bend. Its [`Hyperparameters`], and the scale on which it sees the values, are the
//! likeliest given the probes. See Rasmussen and Williams, *Gaussian Processes for Machine
//! Learning*, algorithm 2.1 and section 5.4.

mod axis_scaling;
mod hyperparameters;

pub(crate) use axis_scaling::AxisScaling;
use fastrand::Rng;
use hyperparameters::{AXIS_SCALES, FREE, Hyperparameters, MONOTONE, VALUE_SCALES};

use super::linear::{Cholesky, Symmetric, dot};
use super::scale::Scale;
use super::statistics::median;

/// The variance of the plane's height: so large that the probes alone decide it.
const HEIGHT_VARIANCE: f64 = 10.0;

/// The variance of each slope, whose mean is 1 in the declared direction.
const SLOPE_VARIANCE: f64 = 0.5;
/// The negative log prior of a scale that is centred on the value that matters. It is fitted to
/// the values, and so is charged more than the others.
const AROUND_PENALTY: f64 = 3.0;
/// The squared distance between two values of an axis that has no order.
const WORDS_APART: f64 = 0.3;

/// Probes of one subject.
pub(crate) struct TrainingSet<'a> {
    pub(crate) scaling: &'a AxisScaling<'a>,
    pub(crate) cells: Vec<&'a [u64]>,
    pub(crate) values: Vec<f64>,
    /// Per axis, 1 if the subject rises along it, -1 if it falls, and 0 if it is level.
    pub(crate) slopes: Vec<f64>,
    /// The value that matters. A scale must apply to it too.
    pub(crate) target: f64,
}

/// What is kept of one subject's model from one probe to the next.
pub(crate) struct Surrogate {
    hyper: Hyperparameters,
    /// The next change of hyperparameters to try.
    turn: usize,
}

/// A sample's values on one scale, less their mean.
struct Scaled {
    scale: Scale,
    mean: f64,
    values: Vec<f64>,
    /// The scale's negative log prior, less the log Jacobian, which puts likelihoods on different
    /// scales in one unit.
    penalty: f64,
}

/// How alike the values at two points are expected to be.
struct Kernel {
    /// The axes that have no order, each with how far apart its values are, squared.
    unordered: Vec<(usize, f64)>,
    slope: f64,
    bend: f64,
    inverse_reach: f64,
    is_smooth: bool,
}

/// A model that is fitted to a sample.
pub(crate) struct SurrogateFit<'a> {
    scaling: &'a AxisScaling<'a>,
    hyper: Hyperparameters,
    kernel: Kernel,
    slopes: Vec<f64>,
    weights: Vec<f64>,
    cells: Vec<&'a [u64]>,
    /// The probes' coordinates, end to end, and the height of the prior plane among them.
    points: Vec<f64>,
    prior_mean: f64,
    /// The Cholesky factor of their covariance, and the residuals that it whitens.
    factor: Cholesky,
    whitened: Vec<f64>,
    scale: Scale,
    mean: f64,
    /// The change of the scaled value along a typical axis.
    amplitude: f64,
    /// The negative log likelihood of the probes, plus the negative log prior.
    neg_log_posterior: f64,
}

impl<'a> TrainingSet<'a> {
    /// What gives the fit for any hyperparameters, on the usual scales or one `more`. `None`
    /// unless some values differ.
    fn fitter(
        &self,
        more: Option<(Scale, f64)>,
    ) -> Option<impl Fn(Hyperparameters) -> Option<SurrogateFit<'a>>> {
        self.values.iter().find(|&&value| value != self.values[0])?;
        let scaled: Vec<Scaled> = VALUE_SCALES
            .into_iter()
            .chain(more)
            .filter_map(|option| Scaled::new(self, option))
            .collect();
        let coordinates: [Vec<f64>; AXIS_SCALES.len()] = std::array::from_fn(|scale| {
            let at = |(k, &index): (usize, &u64)| self.scaling.at(k, scale, index);
            self.cells.iter().flat_map(|cell| cell.iter().enumerate().map(at)).collect()
        });
        Some(move |hyper| SurrogateFit::new(self, &coordinates, &scaled, hyper))
    }
}

impl Surrogate {
    pub(crate) fn new(dims: usize) -> Self {
        Self { hyper: Hyperparameters::likeliest(dims, &MONOTONE), turn: 0 }
    }

    /// So many fits of a subject that need not be monotone. Their hyperparameters are drawn by how
    /// likely they are, in `tries` steps of Metropolis's walk. There are none unless values differ.
    pub(crate) fn sample<'a>(
        sample: &TrainingSet<'a>,
        tries: usize,
        count: usize,
        rng: &mut Rng,
    ) -> Vec<SurrogateFit<'a>> {
        let mut gaps: Vec<f64> = sample.values.iter().map(|x| (x - sample.target).abs()).collect();
        gaps.retain(|&gap| gap > 0.0);
        let around = median(&mut gaps)
            .map(|width| (Scale::Around { centre: sample.target, width }, AROUND_PENALTY));
        let Some(fit) = sample.fitter(around) else { return Vec::new() };
        let Some(mut here) = fit(Hyperparameters::likeliest(sample.scaling.dims(), &FREE)) else {
            return Vec::new();
        };
        let mut walk = |steps: usize| {
            for _ in 0..steps {
                let other =
                    fit(here.hyper.changed(rng.u64(..here.hyper.changes() as u64) as usize));
                let allowed = here.neg_log_posterior - rng.f64().ln();
                if let Some(other) = other.filter(|other| other.neg_log_posterior < allowed) {
                    here = other;
                }
            }
            fit(here.hyper.clone())
        };
        walk(tries / 3);
        (0..count).filter_map(|_| walk(2 * tries / (3 * count))).collect()
    }

    /// The best fit that is found by trying up to so many changes of hyperparameters. `None`
    /// unless some values differ.
    pub(crate) fn fit<'a>(
        &mut self,
        sample: &TrainingSet<'a>,
        tries: usize,
    ) -> Option<SurrogateFit<'a>> {
        let fit = sample.fitter(None)?;
        let mut best = fit(self.hyper.clone());
        let (changes, mut in_vain) = (self.hyper.changes(), 0);
        for _ in 0..tries {
            if in_vain == changes {
                break;
            }
            (self.turn, in_vain) = ((self.turn + 1) % changes, in_vain + 1);
            let other = Some(self.hyper.changed(self.turn)).filter(|hyper| hyper.0 != self.hyper.0);
            if let Some(other) = other.and_then(&fit)
                && best.as_ref().is_none_or(|best| other.neg_log_posterior < best.neg_log_posterior)
            {
                (self.hyper, in_vain) = (other.hyper.clone(), 0);
                best = Some(other);
            }
        }
        best
    }
}

impl Scaled {
    fn new(sample: &TrainingSet<'_>, (scale, neg_log_prior): (Scale, f64)) -> Option<Self> {
        let count = sample.values.len() as f64;
        let values: Vec<f64> = sample.values.iter().map(|&value| scale.apply(value)).collect();
        let mean = values.iter().sum::<f64>() / count;
        let log_slopes: f64 = sample.values.iter().map(|&value| scale.log_slope(value)).sum();
        (mean + log_slopes + scale.apply(sample.target)).is_finite().then(|| Self {
            scale,
            mean,
            values: values.iter().map(|value| value - mean).collect(),
            penalty: neg_log_prior - log_slopes * (count - 1.0) / count,
        })
    }
}

impl Kernel {
    #[inline]
    fn between(&self, [a, b]: [&[f64]; 2], cells: [&[u64]; 2]) -> f64 {
        let (mut product, mut squared) = (0.0, 0.0);
        for (a, b) in a.iter().zip(b) {
            product += a * b;
            squared += (a - b) * (a - b);
        }
        for &(k, apart) in &self.unordered {
            if cells[0][k] == cells[1][k] { product += apart / 2.0 } else { squared += apart }
        }
        // The squared exponential, or Matérn's kernel of order 3/2.
        let likeness = if self.is_smooth {
            (-0.5 * squared * self.inverse_reach * self.inverse_reach).exp()
        } else {
            let distance = (3.0 * squared).sqrt() * self.inverse_reach;
            (1.0 + distance) * (-distance).exp()
        };
        HEIGHT_VARIANCE + self.slope * product + self.bend * likeness
    }
}

impl<'a> SurrogateFit<'a> {
    /// The fit with these hyperparameters, on the scale that suits it best.
    fn new(
        sample: &TrainingSet<'a>,
        coordinates: &[Vec<f64>],
        scaled: &[Scaled],
        hyper: Hyperparameters,
    ) -> Option<Self> {
        let (dims, count) = (sample.scaling.dims(), sample.cells.len());
        let is_unordered = |k: &usize| sample.scaling.is_unordered(*k, hyper.scale(*k));
        let weight = |k: usize| if is_unordered(&k) { 0.0 } else { hyper.weight(k) };
        let weights: Vec<f64> = (0..dims).map(weight).collect();
        let coordinate = |i: usize| coordinates[hyper.scale(i % dims)][i] * weights[i % dims];
        let points: Vec<f64> = (0..dims * count).map(coordinate).collect();
        let (reach, is_smooth) = hyper.reach();
        let apart = |k: usize| (k, WORDS_APART * hyper.weight(k).powi(2));
        let kernel = Kernel {
            unordered: (0..dims).filter(is_unordered).map(apart).collect(),
            slope: SLOPE_VARIANCE,
            bend: hyper.bend(),
            inverse_reach: reach.recip(),
            is_smooth,
        };

        let point = |i: usize| &points[i * dims..][..dims];
        let covariance = Symmetric::new(count, |i, j| {
            kernel.between([point(i), point(j)], [sample.cells[i], sample.cells[j]])
                + if i == j { hyper.roughness() } else { 0.0 }
        });
        let factor = covariance.cholesky();
        let heights: Vec<f64> =
            points.chunks(dims).map(|point| dot(point, &sample.slopes)).collect();
        let prior_mean = heights.iter().sum::<f64>() / count as f64;
        let prior = factor.whiten(heights.iter().map(|height| height - prior_mean).collect());

        // The values are the amplitude times a draw around the prior plane. The likeliest
        // amplitude solves a quadratic equation.
        let freedom = count as f64 - 1.0;
        let judged = scaled.iter().map(|scaled| {
            let mut whitened = factor.whiten(scaled.values.clone());
            let (square, cross) = (dot(&whitened, &whitened), dot(&whitened, &prior));
            let amplitude =
                2.0 * square / (cross + (cross * cross + 4.0 * square * freedom).sqrt());
            whitened
                .iter_mut()
                .zip(&prior)
                .for_each(|(value, prior)| *value = *value / amplitude - prior);
            let misfit = 0.5 * (dot(&whitened, &whitened) + factor.log_determinant);
            (misfit + freedom * amplitude.ln() + scaled.penalty, scaled, amplitude, whitened)
        });
        let judged = judged.filter(|(loss, ..)| loss.is_finite());
        let (loss, scaled, amplitude, whitened) = judged.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Self {
            scaling: sample.scaling,
            neg_log_posterior: loss + hyper.neg_log_prior(),
            hyper,
            kernel,
            slopes: sample.slopes.clone(),
            weights,
            cells: sample.cells.clone(),
            points,
            prior_mean,
            factor,
            whitened,
            scale: scaled.scale,
            mean: scaled.mean,
            amplitude,
        })
    }

    /// `value` in the unit of predictions, which rises with it. Values that are off the scale
    /// lie at its ends.
    pub(crate) fn level(&self, value: f64) -> f64 {
        let level = (self.scale.apply(value) - self.mean) / self.amplitude;
        if level.is_nan() { f64::INFINITY.copysign(value) } else { level }
    }

    /// The value that has this [`level`](Self::level).
    pub(crate) fn value(&self, level: f64) -> f64 {
        self.scale.invert(level * self.amplitude + self.mean)
    }

    /// The standard deviation of the level from one cell to the next.
    pub(crate) fn noise(&self) -> f64 {
        self.hyper.roughness().sqrt()
    }

    /// The expected [`level`](Self::level) at `cell`, and its standard deviation.
    pub(crate) fn predict(&self, cell: &[u64]) -> (f64, f64) {
        let at = |k: usize| self.scaling.at(k, self.hyper.scale(k), cell[k]) * self.weights[k];
        let point: Vec<f64> = (0..cell.len()).map(at).collect();
        let likeness = self.points.chunks(cell.len()).zip(&self.cells);
        let likeness = likeness.map(|(p, other)| self.kernel.between([p, &point], [other, cell]));
        let shared = self.factor.whiten(likeness.collect());
        let variance = self.kernel.between([&point; 2], [cell; 2]) - dot(&shared, &shared);
        let mean = dot(&point, &self.slopes) - self.prior_mean + dot(&shared, &self.whitened);
        (mean, (variance.max(0.0) + self.hyper.roughness()).sqrt())
    }
}
