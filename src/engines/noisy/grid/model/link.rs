//! From a hidden value to the chance of a pass.

use crate::numeric::{logistic, normal_cdf};

/// The table reaches this many units of noise each way, in this many steps for each.
const REACH: f64 = 8.0;
const STEPS: f64 = 4.0;
/// The noise is taken to be normal with the weight of this many draws.
const NORMAL_DRAWS: f64 = 40.0;
/// The width by which the noise that was seen is smoothed, in its standard deviations.
const SMOOTHING: f64 = 0.5;

pub(super) struct Link {
    /// The hidden value of one unit of the table.
    unit: f64,
    chances: Vec<f64>,
}

impl Link {
    fn new(unit: f64, chance: impl Fn(f64) -> f64) -> Self {
        let steps = 0..=(2.0 * REACH * STEPS) as u32;
        Self { unit, chances: steps.map(|step| chance(f64::from(step) / STEPS - REACH)).collect() }
    }

    /// For the logarithm of the odds, less `offset`, and divided by `unit`.
    pub(super) fn of_odds(offset: f64, unit: f64) -> Self {
        Self::new(1.0 / unit, |log_odds| logistic(log_odds + offset))
    }

    /// For a margin whose draws have this much noise. `errors` were seen, in units of that noise.
    pub(super) fn of_numbers(noise: f64, errors: &[f64]) -> Self {
        // Smoothing would widen the noise, so the errors are narrowed to match.
        let narrowing = (1.0 - SMOOTHING * SMOOTHING).sqrt();
        Self::new(noise, |margin| {
            // A logistic curve of this slope is as wide as the normal one, and quicker.
            let seen = errors.iter().map(|e| logistic(1.7 * (margin + narrowing * e) / SMOOTHING));
            (NORMAL_DRAWS * normal_cdf(margin) + seen.sum::<f64>())
                / (NORMAL_DRAWS + errors.len() as f64)
        })
    }

    pub(super) fn chance(&self, value: f64) -> f64 {
        let at = ((value / self.unit + REACH) * STEPS).clamp(0.0, 2.0 * REACH * STEPS);
        let step = (at as usize).min(self.chances.len() - 2);
        self.chances[step] + (at - step as f64) * (self.chances[step + 1] - self.chances[step])
    }

    /// The standard deviation of one draw, as a hidden value.
    pub(super) fn unit(&self) -> f64 {
        self.unit
    }
}
