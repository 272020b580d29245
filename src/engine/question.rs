//! What a search is asked, once it has been checked against its grid.

use std::{any::Any, fmt, ops::RangeInclusive, sync::Arc};

use crate::measurements::Measurements;
use crate::order::SlackInForce;
use crate::order::moved;
pub(crate) use crate::order::{Relation, Slack};
use crate::unit::Unit;
use crate::{Answer, Grid, Options, Probe, Value};

/// An earlier run that the answer is compared with.
#[derive(Clone, Debug)]
pub(crate) struct Since {
    /// How much worse the answer may be, if the run is to fail beyond that.
    pub(crate) bearable: Option<Tolerance>,
    /// Its findings, once they have been read: see [`Question::hints`]. Findings hold a question,
    /// so their type is not named here.
    pub(crate) before: Option<Arc<dyn Any + Send + Sync>>,
}

/// Both objectives at a cell, each with a sign such that less is better.
pub(crate) type CostPair = [Value; 2];

/// The cells of a line that are tried for one that keeps the rules: a millisecond's work.
const MOST_TRIED: usize = 4096;

/// One search, for one group.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    /// The axes. Their directions are in `subjects`; see [`Self::grid_of`].
    pub(crate) grid: Grid,
    pub(crate) goal: Goal,
    /// What the limits and the objective are about, each once. The first is a limit's.
    pub(crate) subjects: Vec<Subject>,
    /// A cell passes if it meets them all. There is at least one. A source of verdicts has
    /// "the entry is at least `true`", and `find` has "at least the least match".
    pub(crate) limits: Vec<Limit>,
    pub(crate) options: Options,
    /// The most evaluations that one answer takes, since it may be put to a vote.
    pub(crate) repeat: u32,
    /// The most probes to spend among skipped cells, if the user said.
    pub(crate) max_skips: Option<u64>,
    pub(crate) noise: Option<Noise>,
    /// Per axis, the index to begin at and move out from.
    pub(crate) start: Vec<Option<u64>>,
    /// The axes that are dear to change.
    pub(crate) slow: Vec<usize>,
    /// Whether a direction that is learnt may be taken to rise, untested, if no checks are allowed.
    pub(crate) assumes_rising: bool,
    pub(crate) crashes: Crashes,
    pub(crate) since: Option<Since>,
}

/// What a crash that counts as a fail says of other cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Crashes {
    /// As much as a fail of every limit, if they all run the same way.
    AsLimits,
    /// Nothing, but through a limit on [`Origin::Ran`].
    Alone,
}

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Find { value: Value, tolerance: Option<Value>, matching: RangeInclusive<Value> },
    Frontier,
    Count,
    Cheapest(Objective),
    Pareto([Objective; 2]),
}

/// What `cheapest` makes as small as it can.
#[derive(Clone, Debug)]
pub(crate) struct Objective {
    /// Its place in [`Question::subjects`].
    pub(crate) subject: usize,
    /// Whether the cost is the subject negated.
    pub(crate) negated: bool,
    pub(crate) wording: Wording,
    /// A cell that is better than the best by no more than this need not be found.
    pub(crate) tolerance: Option<Tolerance>,
}

/// An amount of an objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tolerance {
    Absolute(f64),
    /// A share of the value, below 1.
    Share(f64),
}

impl Objective {
    /// The cost that a cell must be below to matter, if the best has this cost.
    pub(crate) fn to_beat(&self, cost: Value) -> Value {
        let size = match self.tolerance {
            Some(Tolerance::Absolute(size)) => size,
            Some(Tolerance::Share(share)) => share * cost.to_f64().abs(),
            None => 0.0,
        };
        if size.is_normal() { Value::Float(cost.to_f64() - size) } else { cost }
    }

    /// The cost of a value, or the value of a cost.
    pub(crate) fn signed(&self, value: Value) -> Value {
        if self.negated { value.negated() } else { value }
    }
}

/// How the user asked for an optimum, and so how the result speaks of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wording {
    Cheapest,
    Minimize,
    Maximize,
}

/// A number that each cell has.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    /// A measurement's name or a formula's text. It is empty for the lone entry.
    pub(crate) name: String,
    pub(crate) origin: Origin,
    /// Per axis, how it changes as the index grows.
    pub(crate) directions: Vec<Direction>,
    /// Whether the directions are to be found by probing. Until then they are a guess.
    pub(crate) detect: bool,
    pub(crate) slack: Slack,
    /// The unit of its bounds and its slack, to which its measurements are converted.
    pub(crate) unit: Option<Unit>,
}

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// The source's one number or verdict.
    Entry,
    /// The source's measurement of the subject's name.
    Measured,
    /// Whether the cell gave an entry, and did not crash.
    Ran,
    /// A function of the axes, which costs no probe.
    Axes(AxesFunction),
}

/// A function of a cell's indexes. It gives `None` where it is not a number.
#[derive(Clone)]
pub(crate) struct AxesFunction {
    pub(crate) value: Arc<ValueAt>,
    /// Whether its directions are proven, and not only sampled.
    pub(crate) proven: bool,
}

pub(crate) type ValueAt = dyn Fn(&[u64]) -> Option<Value> + Send + Sync;

impl fmt::Debug for AxesFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AxesFunction").field("proven", &self.proven).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// It never falls.
    Rises,
    /// It never rises.
    Falls,
    /// It is known never to change, as when a formula does not name the axis. A
    /// [rule](Subject::is_rule) has this on every axis, for want of a direction.
    Level,
}

/// A bound on a subject.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    /// Its place in [`Question::subjects`].
    pub(crate) subject: usize,
    pub(crate) relation: Relation,
    pub(crate) bound: Value,
    /// As the user wrote it, such as `p99 <= 500ms`.
    pub(crate) text: String,
}

impl Limit {
    pub(crate) fn low_passes(&self) -> bool {
        self.relation.low_passes()
    }

    pub(crate) fn passes(&self, value: Value) -> bool {
        self.relation.passes(&value, &self.bound) == Some(true)
    }

    /// How far `value` lies on the passing side of the bound.
    pub(crate) fn margin(&self, value: Value) -> f64 {
        self.relation.margin(value.to_f64(), self.bound.to_f64())
    }
}

/// Each probe is a fresh draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Noise {
    pub(crate) confidence: f64,
    /// A cell passes if at least this share of its draws does.
    pub(crate) rate: f64,
    /// The unknown cells that a line along the longest axis may keep.
    pub(crate) within: u64,
    /// Whether the pass rates on both sides of one change are unknown.
    pub(crate) flaky: bool,
    /// The groups that share the chance of being wrong.
    pub(crate) groups: usize,
}

impl Subject {
    /// The source's one number or verdict, with the directions that `grid` declares.
    pub(crate) fn entry(grid: &Grid) -> Self {
        let direction = |axis: &crate::Axis| {
            if axis.is_falling() { Direction::Falls } else { Direction::Rises }
        };
        Self {
            name: String::new(),
            origin: Origin::Entry,
            directions: grid.axes().iter().map(direction).collect(),
            detect: false,
            slack: Slack::None,
            unit: None,
        }
    }

    /// Its value at a cell, where the source gave `measured`.
    pub(crate) fn value(&self, cell: &[u64], measured: &Measurements) -> Option<Value> {
        match &self.origin {
            Origin::Entry => measured.entry(),
            Origin::Ran => Some(true.into()),
            Origin::Measured => measured.get(&self.name),
            Origin::Axes(function) => (function.value)(cell),
        }
    }

    /// Whether it is a function of the axes whose directions are not proven.
    pub(crate) fn is_sampled(&self) -> bool {
        matches!(&self.origin, Origin::Axes(function) if !function.proven)
    }

    /// Whether it is a function of the axes that claims no direction at all, as `width % heads == 0`
    /// does. It holds or fails at each cell alone.
    pub(crate) fn is_rule(&self) -> bool {
        self.is_sampled() && self.directions.iter().all(|&way| way == Direction::Level)
    }

    pub(crate) fn needs_probe(&self) -> bool {
        !matches!(self.origin, Origin::Axes(_))
    }
}

impl Question {
    /// One limit on the source's one number or verdict, with the directions that `grid` declares.
    pub(crate) fn new(grid: &Grid, goal: Goal, relation: Relation, bound: Value) -> Self {
        Self {
            grid: grid.clone(),
            goal,
            subjects: vec![Subject::entry(grid)],
            limits: vec![Limit { subject: 0, relation, bound, text: String::new() }],
            options: Options::new(),
            repeat: 1,
            max_skips: None,
            noise: None,
            start: vec![None; grid.shape().len()],
            slow: Vec::new(),
            assumes_rising: false,
            crashes: Crashes::AsLimits,
            since: None,
        }
    }

    /// The axes, with the directions of one subject.
    pub(crate) fn grid_of(&self, subject: &Subject) -> Grid {
        self.grid.directed(|k| subject.directions[k] == Direction::Falls)
    }

    pub(crate) fn subject_of(&self, limit: &Limit) -> &Subject {
        &self.subjects[limit.subject]
    }

    /// Whether cells come nearer to meeting `limit` toward the last value of axis `k`.
    pub(crate) fn passes_late(&self, limit: &Limit, k: usize) -> bool {
        limit.low_passes() == (self.subject_of(limit).directions[k] == Direction::Falls)
    }

    /// Whether the source answers pass or fail.
    pub(crate) fn is_pass_fail(&self) -> bool {
        matches!(self.limits[0].bound, Value::Bool(_))
    }

    /// Whether the source is read for named measurements.
    pub(crate) fn is_measured(&self) -> bool {
        self.subjects.iter().any(|subject| matches!(subject.origin, Origin::Measured))
    }

    /// Whether the direction of some function of the axes was only sampled, and not proven.
    pub(crate) fn has_sampled_function(&self) -> bool {
        self.subjects.iter().any(|subject| subject.is_sampled() && !subject.is_rule())
    }

    pub(crate) fn has_rule(&self) -> bool {
        self.subjects.iter().any(Subject::is_rule)
    }

    /// The first of `indexes` on the line through `cell` that is [allowed](Self::allows), if one
    /// comes soon. Rules are tried cell by cell.
    pub(crate) fn first_allowed(
        &self,
        cell: &[u64],
        axis: usize,
        indexes: impl Iterator<Item = u64>,
    ) -> Option<u64> {
        indexes.take(MOST_TRIED).find(|&index| self.allows(&moved(cell, axis, index)))
    }

    /// Whether `cell` meets the limits on the axes alone. No other cell may be probed.
    pub(crate) fn allows(&self, cell: &[u64]) -> bool {
        self.limits.iter().all(|limit| match &self.subject_of(limit).origin {
            Origin::Axes(function) => (function.value)(cell).is_some_and(|x| limit.passes(x)),
            _ => true,
        })
    }

    /// `wanted` if it is [allowed](Self::allows), or else a last allowed cell on the straight way
    /// there. `from` should be allowed.
    pub(crate) fn toward(&self, from: &[u64], wanted: Vec<u64>) -> Vec<u64> {
        if self.allows(&wanted) {
            return wanted;
        }
        // A rule may break anywhere on the way, so the last step back that mends it is best.
        for k in (0..from.len()).filter(|_| self.has_rule()) {
            let back = (1..from[k].abs_diff(wanted[k]))
                .map(|by| if from[k] < wanted[k] { wanted[k] - by } else { wanted[k] + by });
            if let Some(index) = self.first_allowed(&wanted, k, back) {
                return moved(&wanted, k, index);
            }
        }
        let (mut near, mut far) = (from.to_vec(), wanted);
        loop {
            let halfway =
                |(&a, &b): (&u64, &u64)| if a < b { a + (b - a) / 2 } else { a - (a - b) / 2 };
            let middle: Vec<_> = near.iter().zip(&far).map(halfway).collect();
            if middle == near {
                return near;
            }
            let end = if self.allows(&middle) { &mut near } else { &mut far };
            *end = middle;
        }
    }

    /// The objective of an answer that passes, with a sign such that less is better.
    pub(crate) fn cost_of_pass(&self, seen: &Probe<Measurements>) -> Option<Value> {
        let objective = self.objective().filter(|_| self.passes(seen))?;
        Some(objective.signed(self.subjects[objective.subject].value(seen.index(), seen.entry()?)?))
    }

    /// The cost of any cell, if the objective is a function of the axes.
    pub(crate) fn free_cost(&self, cell: &[u64]) -> Option<Value> {
        let objective = self.objective()?;
        let Origin::Axes(function) = &self.subjects[objective.subject].origin else { return None };
        Some(objective.signed((function.value)(cell)?))
    }

    pub(crate) fn objective(&self) -> Option<&Objective> {
        match &self.goal {
            Goal::Cheapest(objective) => Some(objective),
            Goal::Find { .. } | Goal::Frontier | Goal::Count | Goal::Pareto(_) => None,
        }
    }

    /// The one objective of an optimum, or the two of a front.
    pub(crate) fn objectives(&self) -> &[Objective] {
        match &self.goal {
            Goal::Pareto(both) => both,
            _ => self.objective().map_or(&[], std::slice::from_ref),
        }
    }

    /// The costs of an entry on the two objectives of a front.
    pub(crate) fn cost_pair(&self, seen: &Probe<Measurements>) -> Option<CostPair> {
        let Goal::Pareto(both) = &self.goal else { return None };
        let cost = |of: &Objective| {
            Some(of.signed(self.subjects[of.subject].value(seen.index(), seen.entry()?)?))
        };
        Some([cost(&both[0])?, cost(&both[1])?])
    }

    pub(crate) fn is_pareto(&self) -> bool {
        matches!(self.goal, Goal::Pareto(_))
    }

    pub(crate) fn has_tolerance(&self) -> bool {
        self.objectives().iter().any(|objective| objective.tolerance.is_some())
    }

    /// Whether it asks for the best cell, or for a front of them. A cost that was left out asks for
    /// the boundary of one axis instead.
    pub(crate) fn is_optimum(&self) -> bool {
        self.objectives().iter().any(|objective| !self.subjects[objective.subject].name.is_empty())
    }

    /// Whether the source gives some number, and not just a verdict.
    pub(crate) fn has_numbers(&self) -> bool {
        self.subjects.iter().filter(|subject| subject.needs_probe()).count()
            > usize::from(self.is_pass_fail())
    }

    /// Whether the user vouches for the directions of some subject.
    pub(crate) fn states_directions(&self) -> bool {
        self.subjects.iter().any(|subject| subject.needs_probe() && !subject.detect)
    }

    /// Whether a direction that is learnt is tested before a proof rests on it.
    pub(crate) fn tests_directions(&self) -> bool {
        !(self.assumes_rising && self.options.verify == Some(0))
    }

    /// The slack that is stated for the subject at this place, at its first bound.
    pub(crate) fn stated_slack(&self, subject: usize) -> f64 {
        let bound = self
            .limits
            .iter()
            .find(|limit| limit.subject == subject)
            .map(|limit| limit.bound.to_f64());
        SlackInForce::new(self.subjects[subject].slack).at(bound.unwrap_or(0.0)).shift(0.0, 1.0)
    }

    /// Whether an answer has a number for every subject that takes a probe, if it has an entry.
    pub(crate) fn is_readable(&self, seen: &Probe<Measurements>) -> bool {
        let mut probed = self.subjects.iter().filter(|subject| subject.needs_probe());
        seen.entry().is_none_or(|got| {
            probed.all(|of| of.value(seen.index(), got).is_some_and(|x| !x.to_f64().is_nan()))
        })
    }

    pub(crate) fn passes(&self, seen: &Probe<Measurements>) -> bool {
        self.verdict(seen.index(), seen.answer()) == Some(true)
    }

    pub(crate) fn meets(&self, limit: &Limit, seen: &Probe<Measurements>) -> bool {
        seen.entry()
            .and_then(|got| self.subject_of(limit).value(seen.index(), got))
            .is_some_and(|value| limit.passes(value))
    }

    /// Whether an answer meets every limit. A skip has no verdict.
    pub(crate) fn verdict(&self, cell: &[u64], answer: &Answer<Measurements>) -> Option<bool> {
        let Answer::Entry(measured) = answer else {
            return matches!(answer, Answer::Fail(_)).then_some(false);
        };
        let meets = |limit: &Limit| {
            self.subject_of(limit).value(cell, measured).is_some_and(|value| limit.passes(value))
        };
        Some(self.limits.iter().all(meets))
    }
}
