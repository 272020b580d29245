//! Fitting a surface to verdicts alone: the one that parts passes from fails most widely.

use super::design::Design;
use super::surface::LocalSurface;
use crate::numeric::dot;

/// The penalty on slopes is small, since verdicts are exact and should all be met.
const HINGE_SLOPE_PENALTY: f64 = 1e-5;
/// Between verdicts many curves fit, so the flattest is taken.
const HINGE_CURVE_PENALTY: f64 = 3e-4;
/// Steps of Newton's method, and halvings of a step that makes the loss worse: enough to be close.
const HINGE_ROUNDS: usize = 8;

/// Minimises the squared hinge loss by Newton's method, which refits to the probes that are
/// within the margin until those stay the same.
pub(super) fn separate(design: &Design<'_>) -> Option<LocalSurface> {
    let sample = design.sample;
    let sign = |id: usize| if sample.knowledge.passes(id) { 1.0 } else { -1.0 };
    let signs: Vec<f64> = sample.ids.iter().map(|&id| sign(id)).collect();
    let penalties = design.penalties(HINGE_SLOPE_PENALTY, HINGE_CURVE_PENALTY);
    let shortfalls = |coefficients: &[f64]| -> Vec<f64> {
        let probes = design.rows.iter().zip(&signs);
        probes.map(|(row, sign)| (1.0 - dot(row, coefficients) * sign).max(0.0)).collect()
    };
    let squares = |values: &[f64]| values.iter().map(|x| x * x).collect::<Vec<_>>();
    let loss = |coefficients: &[f64], shortfalls: &[f64]| {
        dot(&squares(shortfalls), &sample.weights) + dot(&squares(coefficients), &penalties)
    };

    let mut coefficients = vec![0.0; penalties.len()];
    let mut short = shortfalls(&coefficients);
    for _ in 0..HINGE_ROUNDS {
        let active = |(s, w): (&f64, &f64)| if *s > 0.0 { *w } else { 0.0 };
        let weights: Vec<f64> = short.iter().zip(&sample.weights).map(active).collect();
        let factors = design.gram(&weights, &penalties).cholesky();
        let mut next = factors.solve(design.moments(&weights, &signs));
        let mut next_short = shortfalls(&next);
        if next_short.iter().zip(&short).all(|(a, b)| (*a > 0.0) == (*b > 0.0)) {
            coefficients = next;
            break;
        }
        let before = loss(&coefficients, &short);
        for _ in 0..HINGE_ROUNDS {
            if loss(&next, &next_short) < before {
                break;
            }
            next.iter_mut().zip(&coefficients).for_each(|(new, old)| *new = new.midpoint(*old));
            next_short = shortfalls(&next);
        }
        (coefficients, short) = (next, next_short);
    }
    // The hinge puts the nearest verdicts at a margin of one, and between them is doubt.
    design.surface(coefficients, None, 1.0)
}
