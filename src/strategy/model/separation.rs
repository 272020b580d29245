//! Fitting a surface to verdicts alone: the one that parts passes from fails most widely.

use nalgebra::DVector;

use super::design::Design;
use super::surface::Surface;

/// Small, since verdicts are exact and should all be met.
const HINGE_SLOPE_PENALTY: f64 = 1e-5;
/// Between verdicts many curves fit, so the flattest is taken.
const HINGE_CURVE_RATIO: f64 = 30.0;
/// Newton's method is close enough by then.
const HINGE_ROUNDS: usize = 8;
/// Halvings of a Newton step that makes the loss worse.
const HINGE_HALVINGS: usize = 6;
/// The hinge puts the nearest verdicts at a margin of one, and between them is doubt.
const VERDICT_ERROR: f64 = 1.0;

/// Minimises the squared hinge loss by Newton's method, which refits to the probes that are
/// within the margin until those stay the same.
pub(super) fn separate(design: &Design<'_>) -> Option<Surface> {
    let sample = design.sample;
    let sign = |id: usize| if sample.knowledge.passes(id) { 1.0 } else { -1.0 };
    let signs = DVector::from_iterator(sample.ids.len(), sample.ids.iter().map(|&id| sign(id)));
    let (slopes, curves) = (HINGE_SLOPE_PENALTY, HINGE_SLOPE_PENALTY * HINGE_CURVE_RATIO);
    let penalties = design.penalties(slopes, curves);
    let shortfalls = |coefficients: &DVector<f64>| {
        design.terms.tr_mul(coefficients).zip_map(&signs, |m, sign| (1.0 - m * sign).max(0.0))
    };
    let loss = |coefficients: &DVector<f64>, shortfalls: &DVector<f64>| {
        shortfalls.iter().zip(&sample.weights).map(|(s, w)| w * s * s).sum::<f64>()
            + coefficients.iter().zip(&penalties).map(|(c, p)| p * c * c).sum::<f64>()
    };

    let mut coefficients = DVector::zeros(design.terms.nrows());
    let mut short = shortfalls(&coefficients);
    for _ in 0..HINGE_ROUNDS {
        let active = |(s, w): (&f64, &f64)| if *s > 0.0 { *w } else { 0.0 };
        let weights: Vec<f64> = short.iter().zip(&sample.weights).map(active).collect();
        let pull = &design.terms * signs.component_mul(&DVector::from_column_slice(&weights));
        let mut next = design.gram(&weights, slopes, curves).cholesky()?.solve(&pull);
        let mut next_short = shortfalls(&next);
        if next_short.iter().zip(&short).all(|(a, b)| (*a > 0.0) == (*b > 0.0)) {
            return design.surface(&next, None, VERDICT_ERROR);
        }
        let before = loss(&coefficients, &short);
        for _ in 0..HINGE_HALVINGS {
            if loss(&next, &next_short) < before {
                break;
            }
            next = (next + &coefficients) / 2.0;
            next_short = shortfalls(&next);
        }
        (coefficients, short) = (next, next_short);
    }
    design.surface(&coefficients, None, VERDICT_ERROR)
}
