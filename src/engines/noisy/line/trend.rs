//! What a source's numbers say of the crossing: straight lines through the nearest cells.
//!
//! The noise, and how far the numbers run straight, are both unknown. So a line is fitted for each
//! pair on a ladder, and weighed by how well it explains the numbers. A number that lies further
//! from the bound than the straight part counts for little, which also disarms a wild one.

use crate::engines::noisy::sample::{CellDraws, resample, spread};
use crate::numeric::logit;

/// The ratios between neighbours on the ladders of the noise and of the straight part.
const NOISE_RATIO: f64 = 2.0;
const STRAIGHT_RATIO: f64 = 4.0;
/// The most rungs on a ladder.
const RUNGS: usize = 24;
/// With this many pairs of draws at the same cells, the noise is taken from them.
const PAIRS_FOR_NOISE: usize = 6;
/// A line says nothing if the error of its slope is more than this share of it.
const MOST_SLOPE_ERROR: f64 = 0.7;
/// The lines that stand for all the others.
const LINES_KEPT: usize = 6;
/// A logistic curve is this much steeper than the normal curve that it resembles.
const LOGISTIC_PER_NORMAL: f64 = 1.65;
/// A verdict holds most of what its number says, and is counted too. So the numbers' error is
/// widened by this much.
const COUNTED_TWICE: f64 = 1.3;
/// How far off the root may be because the noise is not normal, in its standard deviations: at
/// the median, and for each deviation by which the rate lies from the median.
const SHAPE_ERROR: [f64; 2] = [0.02, 0.3];

/// A guess at the crossing, in cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct CrossingGuess {
    pub(super) weight: f64,
    root: f64,
    root_error: f64,
    /// The logarithm of the width of the rise.
    log_scale: f64,
    log_scale_error: f64,
}

impl CrossingGuess {
    /// Its weight for roots in a stretch with this middle and this width. The tails are heavy
    /// (Student's, with two degrees of freedom), so that verdicts can overrule it.
    pub(super) fn chance(&self, middle: f64, width: f64) -> f64 {
        let below = |position: f64| {
            let errors = (position - self.root) / self.root_error;
            0.5 * errors / errors.hypot(std::f64::consts::SQRT_2)
        };
        self.weight * (below(middle + width / 2.0) - below(middle - width / 2.0)).max(0.0)
    }

    /// Its chance of each of these widths of the rise.
    pub(super) fn scale_chances(&self, scales: &[(f64, f64)]) -> Vec<f64> {
        let likeliest = self.log_scale.max(scales[0].0.ln());
        let density = |(scale, _): &(f64, f64)| {
            (1.0 + ((scale.ln() - likeliest) / self.log_scale_error).powi(2) / 5.0).powi(-3)
        };
        let total: f64 = scales.iter().map(density).sum();
        scales.iter().map(|scale| density(scale) / total).collect()
    }
}

struct TrendPoint {
    position: f64,
    margin: f64,
    draws: f64,
}

/// Guesses from samples at these positions. Their weights add up to 1 at most.
pub(super) fn trends(samples: &[(f64, &CellDraws)], rate: f64) -> Vec<CrossingGuess> {
    let noise = spread(samples.iter().map(|(_, sample)| *sample));
    let point = |&(position, sample): &(f64, &CellDraws)| {
        let margin = sample.middle(noise.map(|(noise, _)| noise))?;
        Some(TrendPoint { position, margin, draws: sample.margins.len() as f64 })
    };
    let points: Vec<TrendPoint> = samples.iter().filter_map(point).collect();
    let sizes = || points.iter().map(|point| point.margin.abs()).filter(|&size| size > 0.0);
    if points.len() < 3 || sizes().next().is_none() {
        return Vec::new();
    }
    let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
    let ladder = |from: f64, ratio: f64, to: f64| {
        let rungs = std::iter::successors(Some(from), move |rung| Some(rung * ratio));
        rungs.take(RUNGS).take_while(move |&rung| rung <= to.max(from))
    };
    let (noises, noise_error): (Vec<f64>, f64) = match noise {
        Some((noise, pairs)) if pairs >= PAIRS_FOR_NOISE => {
            (vec![noise.max(least / 64.0)], 1.2 / (pairs as f64).sqrt())
        }
        _ => (ladder(least / 16.0, NOISE_RATIO, most).collect(), 0.3),
    };

    let mut fits = Vec::new();
    for noise in noises {
        for straight in ladder(4.0 * noise, STRAIGHT_RATIO, 64.0 * most) {
            fits.push(fit(&points, noise, noise_error, straight, rate));
        }
    }
    fits.retain(|(score, _)| score.is_finite());
    let best = fits.iter().map(|(score, _)| *score).fold(f64::NEG_INFINITY, f64::max);
    let weighed = fits.into_iter().map(|(score, trend)| ((score - best).exp(), trend));
    let kept = resample(weighed, LINES_KEPT);
    kept.into_iter()
        .filter_map(|(weight, trend)| Some(CrossingGuess { weight, ..trend? }))
        .collect()
}

/// The logarithm of how well a line explains the points, and its guess if it clearly rises.
fn fit(
    points: &[TrendPoint],
    noise: f64,
    noise_error: f64,
    straight: f64,
    rate: f64,
) -> (f64, Option<CrossingGuess>) {
    // Margins are in units of the noise from here on, so that no square overflows.
    let margin = |point: &TrendPoint| point.margin / noise;
    let weight = |point: &TrendPoint| {
        let bend = margin(point) * (point.margin.abs() / straight).min(1.0);
        1.0 / (1.0 / point.draws + bend * bend)
    };
    let sum =
        |term: &dyn Fn(&TrendPoint) -> f64| points.iter().map(|p| weight(p) * term(p)).sum::<f64>();
    let total = sum(&|_| 1.0);
    let (centre, level) = (sum(&|p| p.position) / total, sum(&margin) / total);
    let leverage = sum(&|p| (p.position - centre).powi(2));
    let slope = sum(&|p| (p.position - centre) * (margin(p) - level)) / leverage;
    let misfit = sum(&|p| (margin(p) - level - slope * (p.position - centre)).powi(2));
    let spare = points.len() as f64 - 2.0;
    let volume = points.iter().map(|p| weight(p).ln()).sum::<f64>() - (total * leverage).ln();
    let score = 0.5 * (volume - misfit) - spare * noise.ln();

    let error = (misfit / spare).max(1.0).sqrt();
    let slope_error = error / leverage.sqrt() / slope;
    let needed = logit(rate) / LOGISTIC_PER_NORMAL;
    let root = centre + (needed - level) / slope;
    let fit_error =
        COUNTED_TWICE * error * (1.0 / total + (root - centre).powi(2) / leverage).sqrt();
    let trend = CrossingGuess {
        weight: 1.0,
        root,
        root_error: fit_error.hypot(SHAPE_ERROR[0] + SHAPE_ERROR[1] * needed.abs()) / slope,
        log_scale: -(slope * LOGISTIC_PER_NORMAL).ln(),
        log_scale_error: slope_error.hypot(noise_error).hypot(0.2 + 0.15 * needed.abs()),
    };
    (
        score,
        (slope > 0.0 && slope_error < MOST_SLOPE_ERROR && (root + trend.root_error).is_finite())
            .then_some(trend),
    )
}
