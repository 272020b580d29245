//! From what the user asks to the engine's query.

use super::UsageError;
use super::args::ThresholdArgs;
use super::number::Number;
use super::stack::Judge;
use crate::knowledge::moved;
use crate::{Axis, Cost, Formula, Grid, Query, Threshold, Value};

/// A search as typed, before there is a grid to read it against.
#[derive(Clone, Copy)]
pub(super) enum Request<'a> {
    Find { value: Number, tolerance: Option<Number> },
    Frontier(&'a ThresholdArgs),
    Count(&'a ThresholdArgs),
    Cheapest(&'a ThresholdArgs, &'a str),
}

/// A search that is ready to run.
pub(super) struct Question {
    pub(super) goal: Goal,
    pub(super) judge: Judge,
    /// What the engine holds entries against. For `find`, the least that matches.
    threshold: Threshold<Value>,
}

pub(super) enum Goal {
    Find { value: Value, tolerance: Option<Value> },
    Frontier,
    Count,
    Cheapest(Formula),
}

impl Request<'_> {
    /// Whether entries are numbers, not verdicts.
    pub(super) fn wants_numbers(self) -> bool {
        match self {
            Self::Find { .. } => true,
            Self::Frontier(limit) | Self::Count(limit) | Self::Cheapest(limit, _) => {
                limit.is_given()
            }
        }
    }

    /// `round` takes a number to the type of the source's entries.
    pub(super) fn resolve(
        self,
        grid: &Grid,
        round: fn(Value) -> Value,
    ) -> Result<(Question, Query<Value>), UsageError> {
        let limit = match self {
            Self::Find { value, tolerance } => return find(value, tolerance, round),
            Self::Frontier(limit) | Self::Count(limit) | Self::Cheapest(limit, _) => limit,
        };
        let at_least = |least| (Judge::AtLeast(least), Threshold::AtLeast(least));
        let at_most = |most| (Judge::AtMost(most), Threshold::AtMost(most));
        let (judge, threshold) = match (limit.at_least, limit.at_most) {
            (Some(least), _) => at_least(round(least.as_least())),
            (None, Some(most)) => at_most(round(most.as_most())),
            (None, None) => at_least(Value::Bool(true)),
        };
        let (goal, query) = match self {
            Self::Cheapest(_, text) => {
                let formula = Formula::parse(text, grid)
                    .map_err(|error| UsageError(format!("--cost: {error}")))?;
                let cost = cost(&formula, grid, judge)?;
                (Goal::Cheapest(formula), Query::cheapest(threshold, cost))
            }
            Self::Count(_) => (Goal::Count, Query::frontier(threshold)),
            _ => (Goal::Frontier, Query::frontier(threshold)),
        };
        Ok((Question { goal, judge, threshold }, query))
    }
}

impl Question {
    /// Whether the source answers pass or fail.
    pub(super) fn is_pass_fail(&self) -> bool {
        matches!(self.judge, Judge::AtLeast(Value::Bool(_)))
    }

    pub(super) fn low_passes(&self) -> bool {
        matches!(self.threshold, Threshold::AtMost(_))
    }

    pub(super) fn passes(&self, entry: Value) -> bool {
        match self.threshold {
            Threshold::AtLeast(least) => entry >= least,
            Threshold::AtMost(most) => entry <= most,
        }
    }

    /// Whether cells come nearer to passing toward the last value of `axis`.
    pub(super) fn passes_late(&self, axis: &Axis) -> bool {
        passes_late(self.judge, axis)
    }
}

fn passes_late(judge: Judge, axis: &Axis) -> bool {
    matches!(judge, Judge::AtMost(_)) == axis.is_falling()
}

fn find(
    target: Number,
    tolerance: Option<Number>,
    round: fn(Value) -> Value,
) -> Result<(Question, Query<Value>), UsageError> {
    let matching = match tolerance {
        None => round(target.value)..=round(target.value),
        Some(reach) if (0.0..f64::INFINITY).contains(&reach.value.to_f64()) => {
            let exact = target.within(reach);
            // A whole end is not rounded and the other may be, which must not turn the range over.
            let rounded = round(*exact.start())..=round(*exact.end());
            if rounded.is_empty() { exact } else { rounded }
        }
        Some(_) => return Err(UsageError("--tolerance must be finite, and not negative".into())),
    };
    let goal = Goal::Find { value: target.value, tolerance: tolerance.map(|reach| reach.value) };
    let threshold = Threshold::AtLeast(*matching.start());
    Ok((Question { goal, judge: Judge::Order, threshold }, Query::find_within(matching)))
}

/// The cost, marked as proven if its structure shows that it never falls toward passing.
fn cost(formula: &Formula, grid: &Grid, judge: Judge) -> Result<Cost, UsageError> {
    let directions = formula.directions();
    let mut proven = directions.is_some();
    for (k, axis) in grid.axes().iter().enumerate() {
        let late = passes_late(judge, axis);
        let direction = directions.as_ref().map(|directions| directions[k]);
        if !direction.is_some_and(|way| if late { way.never_falls } else { way.never_rises }) {
            proven = false;
            refuse_if_ends_disagree(formula, grid, k, late)?;
        }
    }
    let cost = Cost::from(formula.clone());
    Ok(if proven { cost.proven() } else { cost })
}

/// Structure alone cannot tell a cost that falls from one that stays level; two cells can.
fn refuse_if_ends_disagree(
    formula: &Formula,
    grid: &Grid,
    k: usize,
    late: bool,
) -> Result<(), UsageError> {
    let lasts = grid.shape().iter().map(|len| len.checked_sub(1));
    let Some(lasts) = lasts.collect::<Option<Vec<u64>>>() else { return Ok(()) };
    for corner in [vec![0; lasts.len()], lasts.clone()] {
        let [far, near] =
            [!late, late].map(|at_last| moved(&corner, k, if at_last { lasts[k] } else { 0 }));
        if let (Some(dear), Some(cheap)) = (formula.value(&far), formula.value(&near))
            && cheap < dear
        {
            return Err(UsageError(format!(
                "the cost runs the wrong way along {}: it is {dear} at {} but {cheap} at {}, which \
                 is declared to pass more easily\n{}",
                crate::text::printable(grid.axes()[k].name()),
                grid.describe(&far),
                grid.describe(&near),
                cost_advice(grid, k),
            )));
        }
    }
    Ok(())
}

pub(super) fn cost_advice(grid: &Grid, k: usize) -> String {
    format!(
        "A cost must never fall toward passing. If the axis's direction is wrong, {}. To maximise, \
         negate the cost.",
        super::report::flip_advice(grid, k)
    )
}
