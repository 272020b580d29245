//! Which entries say how far a cell is from the threshold.

use super::regression::Margins;
use crate::engines::threshold::strategy::problem::Problem;
use crate::numeric::Scale;
use crate::order::Knowledge;

#[derive(Debug)]
pub(in crate::engines::threshold::strategy) struct EntryScaling {
    threshold: f64,
    /// The entry whose margin is zero.
    pub(super) target: f64,
    /// Minus one if low entries pass.
    pub(super) sign: f64,
    /// Whether the entries next to the threshold recur, and so each stand for an interval.
    pub(super) in_steps: bool,
    seen: usize,
    least: Extreme,
    greatest: Extreme,
    /// The entries next to the threshold: the greatest under it, and the least over it.
    under: Extreme,
    over: Extreme,
}

#[derive(Debug)]
struct Extreme {
    value: f64,
    repeated: bool,
}

impl Extreme {
    fn observe(&mut self, value: f64, beyond: bool) {
        if beyond {
            *self = Self { value, repeated: false };
        } else if value == self.value {
            self.repeated = true;
        }
    }
}

impl EntryScaling {
    pub(in crate::engines::threshold::strategy) fn new(problem: &Problem) -> Self {
        Self {
            threshold: problem.target,
            target: problem.target,
            sign: if problem.low_passes { -1.0 } else { 1.0 },
            in_steps: false,
            seen: 0,
            least: Extreme { value: f64::INFINITY, repeated: false },
            greatest: Extreme { value: f64::NEG_INFINITY, repeated: false },
            under: Extreme { value: f64::NEG_INFINITY, repeated: false },
            over: Extreme { value: f64::INFINITY, repeated: false },
        }
    }

    pub(in crate::engines::threshold::strategy) fn observe(&mut self, knowledge: &Knowledge) {
        for id in (self.seen..knowledge.len()).filter(|&id| knowledge.value(id).is_finite()) {
            let value = knowledge.value(id);
            match knowledge.passes(id) == (self.sign > 0.0) {
                true => self.over.observe(value, value < self.over.value),
                false => self.under.observe(value, value > self.under.value),
            }
            self.least.observe(value, value < self.least.value);
            self.greatest.observe(value, value > self.greatest.value);
        }
        self.seen = knowledge.len();
        // Entries that come in steps pass from the middle of a step on, as a smooth fit sees it.
        let is_step = |side: &Extreme| side.repeated && self.informs(side.value);
        self.in_steps = is_step(&self.under) && is_step(&self.over);
        self.target =
            if self.in_steps { self.under.value.midpoint(self.over.value) } else { self.threshold };
    }

    /// Whether an entry lies on a step beside the threshold, and so tells no more than its verdict.
    pub(super) fn is_on_step(&self, value: f64) -> bool {
        self.in_steps && (self.under.value..=self.over.value).contains(&value)
    }

    /// Whether any entries differ.
    pub(super) fn vary(&self) -> bool {
        self.least.value < self.greatest.value && self.target.is_finite()
    }

    /// An entry on a floor or a ceiling only bounds the distance. Those are known by being
    /// repeated, or by being the limits of a probability.
    pub(super) fn informs(&self, value: f64) -> bool {
        let on = |extreme: &Extreme, limit: f64| {
            value == extreme.value && (extreme.repeated || value == limit)
        };
        value.is_finite() && !on(&self.least, 0.0) && !on(&self.greatest, 1.0)
    }

    /// By how much an entry passes on a scale, if it tells.
    pub(in crate::engines::threshold::strategy) fn margin(
        &self,
        value: f64,
        scale: Scale,
    ) -> Option<f64> {
        let margin = self.scaled(value, scale) - self.scaled(self.target, scale);
        (self.informs(value) && margin.is_finite()).then_some(self.sign * margin)
    }

    /// `None` unless the scale applies to every one of `values`.
    pub(super) fn margins(&self, values: &[f64], scale: Scale) -> Option<Margins> {
        let margins = values.iter().map(|&v| self.margin(v, scale)).collect::<Option<_>>()?;
        let log_slopes = values.iter().map(|value| scale.log_slope(value.abs())).collect();
        Some(Margins { scale, margins, log_slopes })
    }

    /// Scales of magnitude see the entries around a negative target in a mirror.
    fn scaled(&self, value: f64, scale: Scale) -> f64 {
        match scale {
            Scale::Log | Scale::Reciprocal if self.target < 0.0 => -scale.apply(-value),
            _ => scale.apply(value),
        }
    }
}
