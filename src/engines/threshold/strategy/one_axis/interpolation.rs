//! Predicting the crossing from a curve through three entries.
//!
//! Each kind of curve has a free offset, scale and bend. So three entries fix it, and adding a
//! constant to the entries and the threshold changes nothing. A fourth entry shows which kind fits.

use std::ops::Range;

use crate::engines::threshold::strategy::model::{Coordinates, EntryScaling};
use crate::engines::threshold::strategy::problem::Problem;
use crate::numeric::Scale;
use crate::order::Knowledge;

/// A probe's index, and its margin.
type AxisMargin = (u64, f64);

/// A kind of rising curve y(x).
#[derive(Clone, Copy)]
enum CurveKind {
    /// a + b·x^c, which includes a + b·ln(x).
    Power,
    /// a + b·e^(c·x).
    Exponential,
    /// a + b·ln(x + c).
    Logarithm,
    /// a + b/(x + c).
    Hyperbola,
}

/// An exponential curve from (0, 0) to (1, 1), at `x`.
fn exponential(bend: f64, x: f64) -> f64 {
    (bend * x).exp_m1() / bend.exp_m1()
}

/// The bend with which that curve goes through (x, y). It is never quite zero.
fn bend_through(x: f64, y: f64) -> f64 {
    // Past these the exponential overflows. They are uneven, so that no middle is zero.
    let (mut low, mut high) = (f64::MIN_POSITIVE.ln(), f64::MAX.ln());
    for _ in 0..f64::MANTISSA_DIGITS + 10 {
        let middle = low.midpoint(high);
        if exponential(middle, x) > y { low = middle } else { high = middle }
    }
    if high == 0.0 { low } else { high }
}

impl CurveKind {
    /// Where the curve through (0, 0), (x, y) and (1, 1) reaches `level`, or NaN if it never does.
    fn reaches(self, x: f64, y: f64, level: f64) -> f64 {
        match self {
            Self::Power | Self::Exponential => {
                let bend = bend_through(x, y);
                (level * bend.exp_m1()).ln_1p() / bend
            }
            Self::Logarithm => exponential(bend_through(y, x), level),
            Self::Hyperbola => {
                let divisor = level + (1.0 - level) * y * (1.0 - x) / (x * (1.0 - y));
                if divisor > 0.0 { level / divisor } else { f64::NAN }
            }
        }
    }
}

pub(super) struct Interpolation {
    axis: usize,
    plain: Coordinates,
    logarithmic: Coordinates,
    entries: EntryScaling,
}

impl Interpolation {
    pub(super) fn new(problem: &Problem, axis: usize) -> Self {
        let [plain, logarithmic] = [false, true].map(|log| Coordinates::new(problem, log));
        Self { axis, plain, logarithmic, entries: EntryScaling::new(problem) }
    }

    /// The index, with a fraction, at which the entries are expected to reach the threshold, if that
    /// agrees with `span`, the unknown cells.
    pub(super) fn crossing(&mut self, knowledge: &Knowledge, span: &Range<u64>) -> Option<f64> {
        let is_above_fails = |crossing: f64| crossing >= span.start as f64 - 1.0;
        let is_below_passes = |crossing: f64| crossing <= span.end as f64;
        // A curve may also say that the whole axis passes or fails. A secant is too rough for that.
        let is_possible = |crossing: f64| {
            (span.start == 0 || is_above_fails(crossing))
                && (span.end == self.plain.len(self.axis) || is_below_passes(crossing))
        };
        self.entries.observe(knowledge);
        let point = |id: usize| {
            let margin = self.entries.margin(knowledge.value(id), Scale::Plain)?;
            Some((knowledge.cell(id)[self.axis], margin)).filter(|_| margin.is_finite())
        };
        let mut points: Vec<AxisMargin> = (0..knowledge.len()).filter_map(point).collect();
        points.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let (a, b, c, fourth) = match points[..] {
            [] | [_] => return None,
            [a, b] => {
                return self.secant(a, b).filter(|&x| is_above_fails(x) && is_below_passes(x));
            }
            [a, b, c, ..] => (a, b, c, points.get(3)),
        };
        // The right kind of curve has the same root whichever entries it goes through.
        let predict = |curve: CurveKind| {
            let root = self.root(curve, [a, b, c]).filter(|&root| is_possible(root))?;
            let other = fourth.and_then(|&d| self.root(curve, [a, b, d]));
            Some((other.map_or(f64::INFINITY, |other| (root - other).abs()), root))
        };
        let curves =
            [CurveKind::Power, CurveKind::Exponential, CurveKind::Logarithm, CurveKind::Hyperbola];
        let best = curves.into_iter().filter_map(predict).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, root)| root)
    }

    fn secant(&self, (i, a): AxisMargin, (j, b): AxisMargin) -> Option<f64> {
        let (from, to) = (self.plain.at(self.axis, i), self.plain.at(self.axis, j));
        let slope = (b - a) / (to - from);
        (slope > 0.0).then(|| self.plain.index(self.axis, from - a / slope))
    }

    /// `None` unless the margins rise through the points, and the curve reaches zero.
    fn root(&self, curve: CurveKind, mut points: [AxisMargin; 3]) -> Option<f64> {
        let coordinates =
            if let CurveKind::Power = curve { &self.logarithmic } else { &self.plain };
        points.sort_by_key(|point| point.0);
        let [x0, x1, x2] = points.map(|(index, _)| coordinates.at(self.axis, index));
        let [y0, y1, y2] = points.map(|(_, margin)| margin);
        let (width, height) = (x2 - x0, y2 - y0);
        let share = curve.reaches((x1 - x0) / width, (y1 - y0) / height, -y0 / height);
        let root = coordinates.index(self.axis, x0 + width * share);
        (y0 < y1 && y1 < y2 && !root.is_nan()).then_some(root)
    }
}
