//! A fitted polynomial whose sign predicts the verdict.

use std::sync::Arc;

use fastrand::Rng;

use super::coordinates::Coordinates;
use crate::numeric::{Scale, add_scaled, dot};
use crate::order::{moved, partition_point};

/// Beyond this many axes, products of two axes would need more probes than they save.
const CROSSED_AXES: usize = 5;
/// A surface is reused within this many spreads of its probes.
const COVERED_SPREADS: f64 = 4.0;
/// A fit is *sharp* if its error is under this share of a step: it usually names the right cell.
pub(in crate::engines::threshold::strategy) const SHARP_ERROR: f64 = 0.2;

/// Predicts a cell's entry, with the sign that makes it rise.
pub(super) type EntryFn = Arc<dyn Fn(&[u64]) -> f64 + Send + Sync>;

/// The terms of a polynomial around one cell.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    pub(super) coordinates: Arc<Coordinates>,
    pub(super) origin: Vec<f64>,
    /// What each coordinate is multiplied by, so that the probes' spread is one.
    pub(super) inverse_spreads: Vec<f64>,
    pub(super) curved: bool,
}

impl Basis {
    /// How many terms there are.
    pub(super) fn size(dims: usize, curved: bool) -> usize {
        let products = if dims <= CROSSED_AXES { dims * (dims + 1) / 2 } else { dims };
        1 + dims + if curved { products } else { 0 }
    }

    fn coordinate(&self, axis: usize, index: u64) -> f64 {
        (self.coordinates.at(axis, index) - self.origin[axis]) * self.inverse_spreads[axis]
    }

    /// Divides each offset from the origin by the probes' spread.
    pub(super) fn standardise(&self, mut offsets: Vec<f64>) -> Vec<f64> {
        let (point, factors, mut k) = (&mut offsets[..], &self.inverse_spreads[..], 0);
        while k < factors.len() {
            point[k] *= factors[k];
            k += 1;
        }
        offsets
    }

    fn point(&self, cell: &[u64]) -> Vec<f64> {
        let mut point = self.coordinates.point(cell);
        add_scaled(&mut point, -1.0, &self.origin);
        self.standardise(point)
    }

    /// Calls `visit` with the place of each term of the second degree, and its two axes.
    fn for_each_product(&self, mut visit: impl FnMut(usize, usize, usize)) {
        let dims = self.origin.len();
        let (mut term, mut k) = (1 + dims, 0);
        while self.curved && k < dims {
            let mut j = if dims <= CROSSED_AXES { 0 } else { k };
            while j <= k {
                visit(term, j, k);
                (term, j) = (term + 1, j + 1);
            }
            k += 1;
        }
    }

    /// The constant, the coordinates, and then their products.
    pub(super) fn terms(&self, point: &[f64]) -> Vec<f64> {
        let mut terms = vec![1.0; Self::size(point.len(), self.curved)];
        let slots = &mut terms[..];
        slots[1..=point.len()].copy_from_slice(point);
        self.for_each_product(|term, j, k| slots[term] = point[j] * point[k]);
        terms
    }
}

/// Predicts the margin by which a cell passes. It is good only near where it was fitted.
#[derive(Clone)]
pub(crate) struct LocalSurface {
    /// A global fit that predicts in place of the polynomial, and its value at the threshold.
    pub(super) global: Option<(EntryFn, f64)>,
    pub(super) basis: Basis,
    pub(super) coefficients: Vec<f64>,
    /// The scale of the entries, or `None` if it was fitted to verdicts alone.
    pub(super) scale: Option<Scale>,
    /// The cell around which it was fitted.
    pub(crate) centre: Vec<u64>,
    /// The typical error of a margin, where the fit can tell.
    pub(crate) error: f64,
}

impl LocalSurface {
    pub(crate) fn has_values(&self) -> bool {
        self.scale.is_some()
    }

    pub(crate) fn margin(&self, cell: &[u64]) -> f64 {
        let global = self.global.as_ref().map(|(fit, zero)| fit(cell) - zero);
        global.unwrap_or_else(|| self.margin_at(&self.basis.point(cell)))
    }

    pub(crate) fn pass_chance(&self, cell: &[u64]) -> f64 {
        let margin = self.margin(cell);
        let chance = 0.5 + 0.5 * margin / (margin.hypot(self.error));
        if chance.is_nan() { 0.5 } else { chance }
    }

    fn margin_at(&self, point: &[f64]) -> f64 {
        let coefficients = &self.coefficients[..];
        let mut margin = coefficients[0] + dot(point, &coefficients[1..]);
        self.basis
            .for_each_product(|term, j, k| margin += coefficients[term] * point[j] * point[k]);
        margin
    }

    /// The first and half the second derivative along an axis.
    fn bend(&self, point: &[f64], axis: usize) -> (f64, f64) {
        let (mut slope, mut curve) = (self.coefficients[1 + axis], 0.0);
        self.basis.for_each_product(|term, j, k| {
            let c = self.coefficients[term];
            if j == axis {
                slope += c * point[k];
            }
            if k == axis {
                slope += c * point[j];
            }
            if j == axis && k == axis {
                curve = c;
            }
        });
        (slope, curve)
    }

    /// What one step along an axis adds to the margin at the centre.
    pub(crate) fn step(&self, axis: usize) -> f64 {
        let last = self.basis.coordinates.len(axis) - 1;
        let (low, high) = (self.centre[axis].saturating_sub(1), (self.centre[axis] + 1).min(last));
        let run = self.basis.coordinate(axis, high) - self.basis.coordinate(axis, low);
        if last == 0 {
            return f64::INFINITY;
        }
        (self.coefficients[1 + axis] * run / (high - low) as f64).max(0.0)
    }

    /// The second smallest step. An error of less puts a cell that is on the frontier along the
    /// finest axis on an edge.
    pub(crate) fn resolution(&self) -> f64 {
        let mut steps: Vec<f64> = (0..self.centre.len()).map(|k| self.step(k)).collect();
        steps.sort_by(f64::total_cmp);
        steps[1.min(steps.len() - 1)]
    }

    /// Whether it predicts its own entries well within the resolution.
    pub(crate) fn is_sharp(&self) -> bool {
        self.has_values() && self.error < self.resolution() * SHARP_ERROR
    }

    /// The index of the last cell under a margin of `level` if `last_under`, and otherwise of the
    /// next one. It may lie past the grid's end.
    pub(crate) fn crossing_index(
        &self,
        cell: &[u64],
        axis: usize,
        level: f64,
        last_under: bool,
    ) -> u64 {
        (self.crossing(cell, axis, level).ceil() as u64).saturating_sub(u64::from(last_under))
    }

    /// Whether `cell` is as near to the centre as the probes that were fitted.
    pub(crate) fn covers(&self, cell: &[u64]) -> bool {
        self.global.is_none() && self.basis.point(cell).iter().all(|x| x.abs() <= COVERED_SPREADS)
    }

    /// The index, with a fraction, at which the line through `cell` rises to a margin of `level`.
    /// It may lie outside the grid, or at infinity.
    pub(crate) fn crossing(&self, cell: &[u64], axis: usize, level: f64) -> f64 {
        if self.global.is_some() {
            let is_under = |index| self.margin(&moved(cell, axis, index)) < level;
            return partition_point(0..self.basis.coordinates.len(axis), is_under) as f64 - 0.5;
        }
        let mut point = self.basis.point(cell);
        // The polynomial is expanded where it is most reliable.
        point[axis] = 0.0;
        let excess = self.margin_at(&point) - level;
        let (slope, curve) = self.bend(&point, axis);
        let root = (slope * slope - 4.0 * curve * excess).sqrt();
        let slope = if slope + root > 0.0 { (slope + root) / 2.0 } else { slope };
        let x = self.basis.origin[axis] - excess / (slope * self.basis.inverse_spreads[axis]);
        match slope > 0.0 && !x.is_nan() {
            true => self.basis.coordinates.index(axis, x),
            false if excess < 0.0 => f64::INFINITY,
            false => f64::NEG_INFINITY,
        }
    }
}

/// One move of a random walk along a surface. Shifts a cell on one axis, by a distance that is drawn
/// at every scale, and gives an axis along which to take it back to the surface.
pub(crate) fn nudge(cell: &mut [u64], shape: &[u64], rng: &mut Rng) -> usize {
    let [axis, back] = [(); 2].map(|()| rng.u64(..cell.len() as u64) as usize);
    let distance = (shape[axis] as f64).powf(rng.f64()) as u64;
    cell[axis] = match rng.bool() {
        true => cell[axis].saturating_add(distance).min(shape[axis] - 1),
        false => cell[axis].saturating_sub(distance),
    };
    back
}
