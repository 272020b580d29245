//! The part of the grid that a model is fitted in, as coordinates that are about one long.

use super::hyperparameters::AXIS_SCALES;
use crate::Axis;
use crate::numeric::shift_to_positive;

/// An axis, with the stretch of it that counts as one long.
#[derive(Clone)]
struct ScaledAxis<'a> {
    axis: &'a Axis,
    /// What is added to the axis's values to make them positive.
    shift: f64,
    /// For each scale: the image of the middle of the stretch, and the inverse of its length.
    spans: [(f64, f64); AXIS_SCALES.len()],
}

#[derive(Clone)]
pub(in crate::engines::general::guide) struct AxisScaling<'a>(Vec<ScaledAxis<'a>>);

impl<'a> AxisScaling<'a> {
    /// `ends` gives the first and the last index of the stretch on each axis.
    pub(in crate::engines::general::guide) fn new(
        axes: &'a [Axis],
        ends: impl Fn(usize) -> [u64; 2],
    ) -> Self {
        let scaled = |(k, axis): (usize, &'a Axis)| {
            let shift = shift_to_positive(axis);
            let spans = AXIS_SCALES.map(|(scale, _)| {
                let [a, b] = ends(k).map(|index| scale.apply(axis.coordinate(index) + shift));
                if (b - a).is_normal() { (a.midpoint(b), (b - a).recip()) } else { (0.0, 0.0) }
            });
            ScaledAxis { axis, shift, spans }
        };
        Self(axes.iter().enumerate().map(scaled).collect())
    }

    pub(super) fn dims(&self) -> usize {
        self.0.len()
    }

    /// Where an index lies on one of [`AXIS_SCALES`]. It grows with the index.
    pub(super) fn at(&self, axis: usize, scale: usize, index: u64) -> f64 {
        let ScaledAxis { axis, shift, spans } = &self.0[axis];
        let (middle, factor) = spans[scale];
        let at = (AXIS_SCALES[scale].0.apply(axis.coordinate(index) + shift) - middle) * factor;
        if at.is_finite() { at } else { 0.0 }
    }
}
