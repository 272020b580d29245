//! One reason to rule a cell out: a limit, or being no better than the best so far.

use std::{ops::Range, sync::Arc};

use crate::Value;
use crate::engine::{Direction, Limit, Objective, Origin, Question, Relation, Slack, ValueAt};
use crate::order::{Cell, Cones, CountedLimit, Orientation, Region, SlackInForce, Way};

/// A limit and what is known of it. The objective is a strict limit, whose bound is the best so far.
#[derive(Clone)]
pub(crate) struct Criterion {
    pub(crate) limit: Limit,
    pub(crate) is_objective: bool,
    /// False for the objective until a cell passes. Every value meets a criterion with no bound.
    pub(crate) has_bound: bool,
    /// The subject, if it is a function of the axes. The criterion is then *free*: it is judged
    /// with no probe, and has no cones.
    function: Option<Arc<ValueAt>>,
    /// Whether that function is not monotone, so that its verdict at one cell says nothing of others.
    pub(crate) is_rule: bool,
    /// How far its values may be out of order.
    pub(crate) slack: SlackInForce,
    pub(crate) cones: Cones,
    /// The subject's value in each answer that has one.
    pub(crate) values: Vec<Option<Value>>,
}

impl CountedLimit for Criterion {
    fn cones(&self) -> &Cones {
        &self.cones
    }

    fn is_free(&self) -> bool {
        self.is_free()
    }

    fn verdict_at(&self, cell: &[u64]) -> Option<bool> {
        self.verdict_at(cell).filter(|_| !self.is_rule)
    }
}

impl Criterion {
    pub(super) fn of_limit(question: &Question, limit: &Limit) -> Self {
        let subject = question.subject_of(limit);
        let declared = |limit: &Limit, k: usize| match question.subject_of(limit).directions[k] {
            Direction::Level => None,
            _ if question.passes_late(limit, k) => Some(Way::Up),
            _ => Some(Way::Down),
        };
        // Either way is true of a level axis. Probes need one, and that of the others opposes none.
        let borrowed = |k: usize| question.limits.iter().find_map(|other| declared(other, k));
        let way = |k: usize| match declared(limit, k) {
            None if subject.needs_probe() => borrowed(k).unwrap_or(Way::Up),
            way => way.unwrap_or(Way::Level),
        };
        Self {
            limit: limit.clone(),
            is_objective: false,
            has_bound: true,
            is_rule: subject.is_rule(),
            function: match &subject.origin {
                Origin::Axes(function) => Some(function.value.clone()),
                Origin::Entry | Origin::Measured | Origin::Ran => None,
            },
            slack: SlackInForce::new(if subject.needs_probe() {
                subject.slack
            } else {
                Slack::None
            })
            .at(limit.bound.to_f64()),
            cones: Cones::new(Orientation::new(question.grid.shape(), way)),
            values: Vec::new(),
        }
    }

    pub(super) fn of_objective(question: &Question, objective: &Objective) -> Self {
        let limit = Limit {
            subject: objective.subject,
            relation: if objective.negated { Relation::Above } else { Relation::Below },
            bound: Value::Float(f64::NAN),
            text: String::new(),
        };
        Self { is_objective: true, has_bound: false, ..Self::of_limit(question, &limit) }
    }

    pub(crate) fn is_free(&self) -> bool {
        self.function.is_some()
    }

    pub(crate) fn orientation(&self) -> &Orientation {
        &self.cones.orientation
    }

    pub(crate) fn passes(&self, value: Value) -> bool {
        !self.has_bound || self.limit.passes(value)
    }

    /// The verdict of the answer at `place`, if it has a value.
    pub(crate) fn verdict_of(&self, place: usize) -> Option<bool> {
        self.values[place].map(|value| self.passes(value))
    }

    /// Whether a probe with this value settles its whole cone, and not only its own cell.
    pub(crate) fn settles(&self, value: Value) -> bool {
        let Limit { relation, bound, .. } = self.limit;
        self.has_bound && self.slack.settles_cone(relation, value.to_f64(), bound.to_f64())
    }

    /// `value` with a sign such that less is nearer to passing. For the objective, it is the cost.
    pub(crate) fn cost(&self, value: Value) -> Value {
        if self.limit.low_passes() { value } else { value.negated() }
    }

    /// The value of a free criterion, if it is a number.
    pub(crate) fn value_at(&self, cell: &[u64]) -> Option<Value> {
        self.function.as_ref()?(cell).filter(|value| !value.to_f64().is_nan())
    }

    /// The verdict of a free criterion, if its value is a number.
    pub(crate) fn verdict_at(&self, cell: &[u64]) -> Option<bool> {
        if self.has_bound { self.value_at(cell).map(|v| self.passes(v)) } else { Some(true) }
    }

    /// The verdict that `cell` has with no probe of its own.
    pub(crate) fn inferred(&self, cell: &[u64]) -> Option<bool> {
        if self.is_free() {
            return Some(self.verdict_at(cell) == Some(true));
        }
        self.cones.verdict(cell)
    }

    /// On the line through `cell`: the indexes that are not inferred to fail, and those that are
    /// inferred to pass. A rule gives the whole line for both.
    pub(crate) fn spans(&self, cell: &[u64], axis: usize) -> [Range<u64>; 2] {
        if !self.is_free() {
            return self.cones.spans(cell, axis);
        }
        let passes = |cell: &[u64]| self.is_rule || self.verdict_at(cell) == Some(true);
        let first = self.orientation().first_pass(cell, axis, passes);
        let passing = self.orientation().onward(axis, first);
        [passing.clone(), passing]
    }

    /// For a free criterion that `cell` fails: a wide cone of fails around it, which reaches as
    /// far into `region` as it can.
    pub(super) fn widest_fail(&self, cell: &[u64], region: &Region) -> Region {
        let fails = |cell: &[u64]| self.verdict_at(cell) == Some(false);
        let corner = self.orientation().corner(region, true);
        let mut tip = cell.to_vec();
        let approach = |tip: &mut Cell, mut beyond: Cell| {
            if fails(&beyond) {
                return *tip = beyond;
            }
            loop {
                let middle: Cell = tip.iter().zip(&beyond).map(|(a, &b)| a.midpoint(b)).collect();
                if tip.iter().zip(&beyond).all(|(a, &b)| a.abs_diff(b) < 2) {
                    return;
                }
                if fails(&middle) { *tip = middle } else { beyond = middle }
            }
        };
        approach(&mut tip, corner.clone());
        for k in 0..cell.len() {
            let mut beyond = tip.clone();
            beyond[k] = corner[k];
            approach(&mut tip, beyond);
        }
        self.orientation().cone(&tip, false)
    }
}
