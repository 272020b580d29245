//! The fields that answer a query.

use serde::Serialize;

use super::cell::{CellJson, all, one};
use super::syntax::JsonNumber;
use crate::engine::{Goal, Optimum, ValueLookup, Wording};
use crate::report::view::View;

/// What a query asked for.
#[derive(Serialize)]
pub(super) struct AnswerJson {
    #[serde(flatten)]
    query: QueryJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    mixed: Option<Vec<CellJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    estimate: Option<Vec<CellJson>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum QueryJson {
    Find {
        r#match: Option<CellJson>,
        below: Option<Box<CellJson>>,
        above: Option<Box<CellJson>>,
    },
    Frontier {
        passing_edge: Vec<CellJson>,
        failing_edge: Vec<CellJson>,
        settled: f64,
        closest: Option<CellJson>,
    },
    Count {
        passing: JsonNumber,
        failing: JsonNumber,
        unknown: JsonNumber,
        closest: Option<CellJson>,
    },
    Cheapest {
        best: Option<CellJson>,
        cost: Option<JsonNumber>,
        lower_bound: Option<JsonNumber>,
        cost_assumed: bool,
        closest: Option<Box<CellJson>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        objective: Option<ObjectiveJson>,
    },
    Pareto {
        front: Vec<CellJson>,
        gap: Option<f64>,
        closest: Option<CellJson>,
    },
}

/// The optimum in the terms of `minimize` or `maximize`.
#[derive(Serialize)]
struct ObjectiveJson {
    name: String,
    goal: &'static str,
    value: Option<JsonNumber>,
    bound: Option<JsonNumber>,
}

impl AnswerJson {
    pub(super) fn of(view: &View<'_>) -> Self {
        let findings = view.findings;
        let ValueLookup { matched, below, above } = findings.solution.lookup();
        let Optimum { best, cost, lower_bound } = findings.solution.optimum();
        let closest = one(view, view.closest());
        let query = match &view.question.goal {
            Goal::Find { .. } => QueryJson::Find {
                r#match: one(view, matched.as_ref()),
                below: one(view, below.as_ref()).map(Box::new),
                above: one(view, above.as_ref()).map(Box::new),
            },
            Goal::Frontier => QueryJson::Frontier {
                passing_edge: all(view, &findings.passing_edge),
                failing_edge: all(view, &findings.failing_edge),
                settled: view.settled_share(),
                closest,
            },
            Goal::Pareto(_) => {
                let front = findings.solution.front();
                QueryJson::Pareto { front: all(view, &front.cells), gap: front.gap, closest }
            }
            Goal::Count => QueryJson::Count {
                passing: (&view.counts().passing).into(),
                failing: (&view.counts().failing).into(),
                unknown: (&view.counts().unknown).into(),
                closest,
            },
            Goal::Cheapest(objective) => QueryJson::Cheapest {
                best: one(view, best.as_ref()),
                cost: cost.map(JsonNumber::from),
                lower_bound: lower_bound.map(JsonNumber::from),
                cost_assumed: view.question.has_sampled_function(),
                closest: closest.map(Box::new),
                objective: (objective.wording != Wording::Cheapest).then(|| ObjectiveJson {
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
            let mut cell = CellJson::seen(view, seen);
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
