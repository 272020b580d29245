//! What is believed of one axis before any draw.

use crate::numeric::logit;

/// How near to the rate the chance of a pass may level off, far below and far above the crossing,
/// as a share of the way from 0 or 1, and how likely that is.
const LEVELS: [(f64, f64, f64); 9] = [
    (0.002, 0.002, 0.55),
    (0.002, 0.12, 0.1),
    (0.12, 0.002, 0.06),
    (0.15, 0.15, 0.07),
    (0.5, 0.5, 0.06),
    (0.002, 0.6, 0.05),
    (0.6, 0.002, 0.05),
    (0.05, 0.88, 0.03),
    (0.88, 0.05, 0.03),
];
/// The narrowest rise that is told apart from a step, in cells, and the ratio between the widths
/// that are tried. A width that is a fifth off slows a bet by 4%.
const LEAST_SCALE: f64 = 0.02;
const SCALE_RATIO: f64 = 1.5;
/// The chance that the rise is one step.
const STEP_CHANCE: f64 = 0.15;
/// The chance that the crossing lies beyond an end of the axis, for each end.
const OUTSIDE_CHANCE: f64 = 0.04;
/// The chance that it lies at an unknown order of magnitude from an end, for each end.
const NEAR_END_CHANCE: f64 = 0.05;

/// A logistic rise from a floor to a ceiling, which meets the rate at 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    floor: f64,
    height: f64,
    odds_at_root: f64,
    pub(super) prior: f64,
}

impl Shape {
    pub(super) fn all(rate: f64) -> Vec<Self> {
        let shape = |&(low, high, prior): &(f64, f64, f64)| {
            let floor = rate * low;
            let height = 1.0 - (1.0 - rate) * high - floor;
            Self { floor, height, odds_at_root: logit((rate - floor) / height).exp(), prior }
        };
        LEVELS.iter().map(shape).collect()
    }

    /// The chance of a pass at a distance from the root whose exponential is `growth`.
    pub(super) fn chance(self, growth: f64) -> f64 {
        self.floor + self.height * (1.0 - 1.0 / (1.0 + self.odds_at_root * growth))
    }
}

/// The widths that a rise may have on an axis of this length, each with its chance.
pub(super) fn scales(len: u64) -> Vec<(f64, f64)> {
    let ladder = std::iter::successors(Some(LEAST_SCALE), |scale| Some(scale * SCALE_RATIO));
    let scales: Vec<f64> = ladder.take_while(|&scale| scale < 2.0 * len.max(1) as f64).collect();
    let each = (1.0 - STEP_CHANCE) / scales.len() as f64;
    let chance = |scale: f64| each + if scale == LEAST_SCALE { STEP_CHANCE } else { 0.0 };
    scales.into_iter().map(|scale| (scale, chance(scale))).collect()
}

/// The chance that the root lies in a stretch of this `width`, which lies wholly inside or outside
/// the axis. `gaps` are its distances from the two ends, and one is negative if it is outside.
pub(super) fn root_chance(gaps: [f64; 2], width: f64, len: f64, is_open: bool) -> f64 {
    if gaps[0] < 0.0 || gaps[1] < 0.0 {
        return OUTSIDE_CHANCE * width / len;
    }
    let near_end = |gap: f64| (width / (1.0 + gap)).ln_1p() / len.ln_1p();
    let (even, each_end) = if is_open {
        (0.0, 0.5 - OUTSIDE_CHANCE)
    } else {
        (1.0 - 2.0 * (OUTSIDE_CHANCE + NEAR_END_CHANCE), NEAR_END_CHANCE)
    };
    even * width / len + each_end * (near_end(gaps[0]) + near_end(gaps[1]))
}
