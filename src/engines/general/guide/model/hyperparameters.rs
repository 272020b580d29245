//! The hyperparameters that a surrogate may have, and their priors.
//!
//! Each table lists options with their negative log prior, less that of the first option.

use crate::numeric::Scale;

/// How a subject's values are seen. Most real measurements are nearest to power laws.
pub(super) const VALUE_SCALES: [(Scale, f64); 8] = [
    (Scale::Log, 0.0),
    (Scale::Plain, 0.5),
    (Scale::Root, 1.5),
    (Scale::Reciprocal, 1.0),
    (Scale::Shortfall(1.0), 0.0),
    (Scale::Shortfall(100.0), 1.0),
    (Scale::LogLog, 0.5),
    (Scale::Logit, 0.5),
];
/// How an axis is seen.
pub(super) const AXIS_SCALES: [(Scale, f64); 4] =
    [(Scale::Log, 0.0), (Scale::Plain, 0.5), (Scale::Root, 1.0), (Scale::Reciprocal, 1.5)];
/// How much an axis matters. Often a measurement does not depend on it at all.
const WEIGHTS: [(f64, f64); 3] = [(1.0, 0.0), (0.25, 0.7), (0.0, 1.5)];
/// The variance of what a plane leaves unexplained, against that of a slope.
const BENDS: [(f64, f64); 6] =
    [(0.1, 0.0), (1.0, 0.5), (10.0, 1.5), (1e-2, 0.5), (1e-3, 1.5), (1e-7, 3.0)];
/// How far a bend reaches, as a share of the axes, and whether it is smooth or has kinks.
const REACHES: [((f64, bool), f64); 5] = [
    ((0.7, true), 0.0),
    ((1.5, true), 0.0),
    ((0.35, true), 0.7),
    ((1.0, false), 0.5),
    ((0.3, false), 1.0),
];
/// The variance of steps and wiggles from one cell to the next, against that of a slope.
const ROUGHNESS: [(f64, f64); 5] =
    [(1e-10, 0.0), (1e-7, 0.5), (1e-5, 0.5), (3e-4, 1.0), (1e-2, 1.5)];

/// One option from each table. The first three are the bend, its reach and the roughness. Then
/// each axis has a scale and a weight.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hyperparameters(Vec<usize>);

const SHARED: usize = 3;

impl Hyperparameters {
    pub(super) fn likeliest(dims: usize) -> Self {
        Self(vec![0; SHARED + 2 * dims])
    }

    pub(super) fn bend(&self) -> f64 {
        BENDS[self.0[0]].0
    }

    pub(super) fn reach(&self) -> (f64, bool) {
        REACHES[self.0[1]].0
    }

    pub(super) fn roughness(&self) -> f64 {
        ROUGHNESS[self.0[2]].0
    }

    /// The place in [`AXIS_SCALES`] of an axis's scale.
    pub(super) fn scale(&self, axis: usize) -> usize {
        self.0[SHARED + 2 * axis]
    }

    pub(super) fn weight(&self, axis: usize) -> f64 {
        WEIGHTS[self.0[SHARED + 2 * axis + 1]].0
    }

    pub(super) fn neg_log_prior(&self) -> f64 {
        let axes = self.0[SHARED..].chunks(2).map(|of| AXIS_SCALES[of[0]].1 + WEIGHTS[of[1]].1);
        BENDS[self.0[0]].1 + REACHES[self.0[1]].1 + ROUGHNESS[self.0[2]].1 + axes.sum::<f64>()
    }

    /// How many changes there are to try.
    pub(super) fn changes(&self) -> usize {
        let dims = (self.0.len() - SHARED) / 2;
        AXIS_SCALES.len() + (0..SHARED + 2 * dims).map(options).sum::<usize>()
    }

    /// These with one option replaced, or with one scale for all axes.
    pub(super) fn changed(&self, mut change: usize) -> Self {
        let mut other = self.clone();
        for slot in (0..other.0.len()).rev() {
            if change < options(slot) {
                other.0[slot] = change;
                return other;
            }
            change -= options(slot);
        }
        other.0[SHARED..].iter_mut().step_by(2).for_each(|scale| *scale = change);
        other
    }
}

fn options(slot: usize) -> usize {
    match slot {
        0..SHARED => [BENDS.len(), REACHES.len(), ROUGHNESS.len()][slot],
        _ => [AXIS_SCALES.len(), WEIGHTS.len()][(slot - SHARED) % 2],
    }
}
