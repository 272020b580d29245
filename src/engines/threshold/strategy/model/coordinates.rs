//! The coordinates in which a model sees the axes.

use crate::Axis;
use crate::engines::threshold::strategy::problem::Problem;
use crate::numeric::shift_to_positive;
use crate::order::partition_point;

/// A rising map from the core's indexes to numbers, for each axis.
#[derive(Debug)]
pub(in crate::engines::threshold::strategy) struct Coordinates(Vec<AxisMap>);

#[derive(Debug)]
struct AxisMap {
    axis: Axis,
    mirrored: bool,
    /// For a logarithmic map, what is added to the axis's values to make them positive.
    shift: Option<f64>,
    sign: f64,
}

impl Coordinates {
    /// The axes' own values, or their logarithms, in which power laws are flat.
    pub(in crate::engines::threshold::strategy) fn new(
        problem: &Problem,
        logarithmic: bool,
    ) -> Self {
        let map = |(axis, &mirrored): (&Axis, &bool)| {
            let descends = axis.len() > 1 && axis.coordinate(0) > axis.coordinate(axis.len() - 1);
            let shift = shift_to_positive(axis);
            let sign = if descends == mirrored { 1.0 } else { -1.0 };
            AxisMap { axis: axis.clone(), mirrored, shift: logarithmic.then_some(shift), sign }
        };
        Self(problem.grid.axes().iter().zip(&problem.mirrored).map(map).collect())
    }

    pub(in crate::engines::threshold::strategy) fn len(&self, axis: usize) -> u64 {
        self.0[axis].axis.len()
    }

    pub(in crate::engines::threshold::strategy) fn at(&self, axis: usize, index: u64) -> f64 {
        let AxisMap { axis, mirrored, shift, sign } = &self.0[axis];
        let value = axis.coordinate(if *mirrored { axis.len() - 1 - index } else { index });
        sign * shift.map_or(value, |shift| (value + shift).max(f64::MIN_POSITIVE).ln())
    }

    pub(super) fn point(&self, cell: &[u64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(cell.len());
        while point.len() < cell.len() {
            point.push(self.at(point.len(), cell[point.len()]));
        }
        point
    }

    /// The index, with a fraction, that lies at `x`. Past an end, the last step repeats.
    pub(in crate::engines::threshold::strategy) fn index(&self, axis: usize, x: f64) -> f64 {
        let len = self.len(axis);
        if len < 2 || !x.is_finite() {
            return x;
        }
        let above = partition_point(1..len - 1, |index| self.at(axis, index) < x);
        let (low, high) = (self.at(axis, above - 1), self.at(axis, above));
        (above - 1) as f64 + (x - low) / (high - low).max(f64::MIN_POSITIVE)
    }
}
