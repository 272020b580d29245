//! The hyperparameters that a surrogate may have, and their priors.
//!
//! Each table lists options with their negative log prior, less that of the first option.

use crate::numeric::scale::Scale;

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
/// The options of one kind of model. Variances are against that of a slope.
#[derive(Debug)]
pub(super) struct Priors {
    /// How much an axis matters. Often a measurement does not depend on it at all.
    weights: &'static [(f64, f64)],
    /// The variance of what a plane leaves unexplained.
    bends: &'static [(f64, f64)],
    /// How far a bend reaches, as a share of the axes, and whether it is smooth or has kinks.
    reaches: &'static [((f64, bool), f64)],
    /// The variance of steps and wiggles from one cell to the next.
    roughness: &'static [(f64, f64)],
}

/// For a subject that is monotone: on the right scales, it is nearly a plane.
pub(super) const MONOTONE: Priors = Priors {
    weights: &[(1.0, 0.0), (0.25, 0.7), (0.0, 1.5)],
    bends: &[(0.1, 0.0), (1.0, 0.5), (10.0, 1.5), (1e-2, 0.5), (1e-3, 1.5), (1e-7, 3.0)],
    reaches: &[
        ((0.7, true), 0.0),
        ((1.5, true), 0.0),
        ((0.35, true), 0.7),
        ((1.0, false), 0.5),
        ((0.3, false), 1.0),
    ],
    roughness: &[(1e-10, 0.0), (1e-7, 0.5), (1e-5, 0.5), (3e-4, 1.0), (1e-2, 1.5)],
};

/// For a subject that may turn and wiggle: it always bends, and is never free of noise.
pub(super) const FREE: Priors = Priors {
    weights: &[(1.0, 0.0), (0.5, 0.0), (0.15, 1.0), (2.0, 1.0)],
    bends: &[(0.3, 0.0), (2.0, 0.0), (0.05, 1.0)],
    reaches: &[
        ((0.5, false), 0.0),
        ((1.0, false), 0.0),
        ((0.25, false), 0.5),
        ((0.5, true), 0.5),
        ((0.25, true), 1.0),
    ],
    roughness: &[(1e-4, 0.0), (1e-6, 0.0), (1e-3, 0.0), (1e-2, 0.5), (5e-2, 1.5)],
};

/// One option from each table. The first three are the bend, its reach and the roughness. Then
/// each axis has a scale and a weight.
#[derive(Clone, Debug)]
pub(super) struct Hyperparameters(pub(super) Vec<usize>, &'static Priors);

const SHARED: usize = 3;

impl Hyperparameters {
    pub(super) fn likeliest(dims: usize, priors: &'static Priors) -> Self {
        Self(vec![0; SHARED + 2 * dims], priors)
    }

    pub(super) fn bend(&self) -> f64 {
        self.1.bends[self.0[0]].0
    }

    pub(super) fn reach(&self) -> (f64, bool) {
        self.1.reaches[self.0[1]].0
    }

    pub(super) fn roughness(&self) -> f64 {
        self.1.roughness[self.0[2]].0
    }

    /// The place in [`AXIS_SCALES`] of an axis's scale.
    pub(super) fn scale(&self, axis: usize) -> usize {
        self.0[SHARED + 2 * axis]
    }

    pub(super) fn weight(&self, axis: usize) -> f64 {
        self.1.weights[self.0[SHARED + 2 * axis + 1]].0
    }

    pub(super) fn neg_log_prior(&self) -> f64 {
        let axes =
            self.0[SHARED..].chunks(2).map(|of| AXIS_SCALES[of[0]].1 + self.1.weights[of[1]].1);
        self.1.bends[self.0[0]].1
            + self.1.reaches[self.0[1]].1
            + self.1.roughness[self.0[2]].1
            + axes.sum::<f64>()
    }

    fn options(&self, slot: usize) -> usize {
        match slot {
            0..SHARED => [self.1.bends.len(), self.1.reaches.len(), self.1.roughness.len()][slot],
            _ => [AXIS_SCALES.len(), self.1.weights.len()][(slot - SHARED) % 2],
        }
    }

    /// How many changes there are to try.
    pub(super) fn changes(&self) -> usize {
        let dims = (self.0.len() - SHARED) / 2;
        AXIS_SCALES.len() + (0..SHARED + 2 * dims).map(|slot| self.options(slot)).sum::<usize>()
    }

    /// These with one option replaced, or with one scale for all axes.
    pub(super) fn changed(&self, mut change: usize) -> Self {
        let mut other = self.clone();
        for slot in (0..other.0.len()).rev() {
            if change < self.options(slot) {
                other.0[slot] = change;
                return other;
            }
            change -= self.options(slot);
        }
        other.0[SHARED..].iter_mut().step_by(2).for_each(|scale| *scale = change);
        other
    }
}
