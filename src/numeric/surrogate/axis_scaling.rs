//! The part of the grid that a model is fitted in, as coordinates that are about one long.

use super::hyperparameters::AXIS_SCALES;
use crate::Axis;
use crate::numeric::scale::shift_to_positive;

/// An axis, with the stretch of it that counts as one long.
#[derive(Clone)]
struct ScaledAxis<'a> {
    axis: &'a Axis,
    /// What is added to the axis's values to make them positive.
    shift: f64,
    /// Whether its values may have no order.
    is_of_words: bool,
    /// For each scale: the image of the middle of the stretch, and the inverse of its length.
    spans: [(f64, f64); AXIS_SCALES.len()],
}

#[derive(Clone)]
pub(crate) struct AxisScaling<'a>(Vec<ScaledAxis<'a>>);

impl<'a> AxisScaling<'a> {
    /// `ends` gives the first and the last index of the stretch on each axis.
    pub(crate) fn new(axes: &'a [Axis], ends: impl Fn(usize) -> [u64; 2]) -> Self {
        let scaled = |(k, axis): (usize, &'a Axis)| {
            let shift = shift_to_positive(axis);
            let spans = AXIS_SCALES.map(|(scale, _)| {
                let [a, b] = ends(k).map(|index| scale.apply(axis.coordinate(index) + shift));
                if (b - a).is_normal() { (a.midpoint(b), (b - a).recip()) } else { (0.0, 0.0) }
            });
            ScaledAxis { axis, shift, spans, is_of_words: false }
        };
        Self(axes.iter().enumerate().map(scaled).collect())
    }

    /// The same, but a model may take the values of an axis of words to be all equally far apart.
    pub(crate) fn without_order(axes: &'a [Axis], ends: impl Fn(usize) -> [u64; 2]) -> Self {
        let mut scaling = Self::new(axes, ends);
        scaling.0.iter_mut().for_each(|scaled| scaled.is_of_words = scaled.axis.is_of_words());
        scaling
    }

    /// Whether an axis has no order on this scale. For words, the first scale stands for none.
    pub(crate) fn is_unordered(&self, axis: usize, scale: usize) -> bool {
        self.0[axis].is_of_words && scale == 0
    }

    /// How far apart two cells are, on the logarithmic or the plain scale of each axis, whichever
    /// shows more.
    pub(crate) fn distance(&self, a: &[u64], b: &[u64]) -> f64 {
        let gap =
            |k: usize, scale: usize| (self.at(k, scale, a[k]) - self.at(k, scale, b[k])).abs();
        (0..a.len()).map(|k| gap(k, 0).max(gap(k, 1)).powi(2)).sum::<f64>().sqrt()
    }

    pub(crate) fn dims(&self) -> usize {
        self.0.len()
    }

    /// Where an index lies on one of [`AXIS_SCALES`]. It grows with the index.
    pub(crate) fn at(&self, axis: usize, scale: usize, index: u64) -> f64 {
        let ScaledAxis { axis, shift, spans, .. } = &self.0[axis];
        let (middle, factor) = spans[scale];
        let at = (AXIS_SCALES[scale].0.apply(axis.coordinate(index) + shift) - middle) * factor;
        if at.is_finite() { at } else { 0.0 }
    }
}
