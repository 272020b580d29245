//! The fields that answer a query.

use serde::Serialize;

use super::cell::{Cell, all, one};
use super::syntax::Number;
use crate::engine::{Goal, Optimum, ValueLookup, Wording};
use crate::report::view::View;

/// What a query asked for.
#[derive(Serialize)]
pub(super) struct Answer {
    #[serde(flatten)]
    query: Query,
    #[serde(skip_serializing_if = "Option::is_none")]
    mixed: Option<Vec<Cell>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimate: Option<Vec<Cell>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Query {
    Find {
        r#match: Option<Cell>,
        below: Option<Box<Cell>>,
        above: Option<Box<Cell>>,
    },
    Frontier {
        passing_edge: Vec<Cell>,
        failing_edge: Vec<Cell>,
        settled: f64,
        closest: Option<Cell>,
    },
    Count {
        passing: Number,
        failing: Number,
        unknown: Number,
        closest: Option<Cell>,
    },
    Cheapest {
        best: Option<Cell>,
        cost: Option<Number>,
        lower_bound: Option<Number>,
        cost_assumed: bool,
        closest: Option<Box<Cell>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        objective: Option<Objective>,
    },
}

/// The optimum in the terms of `minimize` or `maximize`.
#[derive(Serialize)]
struct Objective {
    name: String,
    goal: &'static str,
    value: Option<Number>,
    bound: Option<Number>,
}

impl Answer {
    pub(super) fn of(view: &View<'_>) -> Self {
        let findings = view.findings;
        let ValueLookup { matched, below, above } = findings.solution.lookup();
        let Optimum { best, cost, lower_bound } = findings.solution.optimum();
        let closest = one(view, view.closest());
        let query = match &view.question.goal {
            Goal::Find { .. } => Query::Find {
                r#match: one(view, matched.as_ref()),
                below: one(view, below.as_ref()).map(Box::new),
                above: one(view, above.as_ref()).map(Box::new),
            },
            Goal::Frontier => Query::Frontier {
                passing_edge: all(view, &findings.passing_edge),
                failing_edge: all(view, &findings.failing_edge),
                settled: view.settled_share(),
                closest,
            },
            Goal::Count => Query::Count {
                passing: (&view.counts().passing).into(),
                failing: (&view.counts().failing).into(),
                unknown: (&view.counts().unknown).into(),
                closest,
            },
            Goal::Cheapest(objective) => Query::Cheapest {
                best: one(view, best.as_ref()),
                cost: cost.map(Number::from),
                lower_bound: lower_bound.map(Number::from),
                cost_assumed: view.question.has_sampled_function(),
                closest: closest.map(Box::new),
                objective: (objective.wording != Wording::Cheapest).then(|| Objective {
                    name: view.objective_name().unwrap_or_default(),
                    goal: if objective.wording == Wording::Maximize {
                        "maximize"
                    } else {
                        "minimize"
                    },
                    value: cost.map(|cost| view.as_asked(cost).into()),
                    bound: lower_bound.map(|bound| view.as_asked(bound).into()),
                }),
            },
        };
        let mixed = findings.mixed.iter().map(|(seen, passes)| {
            let mut cell = Cell::seen(view, seen);
            cell.passes = Some(*passes);
            cell
        });
        Self {
            query,
            mixed: view.has_slack().then(|| mixed.collect()),
            estimate: findings.noise.as_ref().map(|noise| all(view, &noise.estimate)),
        }
    }
}
