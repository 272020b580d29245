//! The fields that one search has.

use serde::Serialize;

use super::cell::{Cell, Failure};
use super::syntax::{Number, Object};
use crate::engine::{Direction, Findings, Goal, Limit, Relation, Seen, Stop, Wording};
use crate::report::view::View;

fn one(view: &View<'_>, seen: Option<&Seen>) -> Option<Cell> {
    seen.map(|seen| Cell::seen(view, seen))
}

fn all(view: &View<'_>, cells: &[Seen]) -> Vec<Cell> {
    cells.iter().map(|seen| Cell::seen(view, seen)).collect()
}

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
        below: Option<Cell>,
        above: Option<Cell>,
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
        let closest = one(view, view.closest());
        let query = match &view.question.goal {
            Goal::Find { .. } => Query::Find {
                r#match: one(view, findings.matched.as_ref()),
                below: one(view, findings.below.as_ref()),
                above: one(view, findings.above.as_ref()),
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
                best: one(view, findings.best.as_ref()),
                cost: findings.cost.map(Number::from),
                lower_bound: findings.lower_bound.map(Number::from),
                cost_assumed: findings.cost_assumed,
                closest: closest.map(Box::new),
                objective: (objective.wording != Wording::Cheapest).then(|| Objective {
                    name: view.objective_name().unwrap_or_default(),
                    goal: if objective.wording == Wording::Maximize {
                        "maximize"
                    } else {
                        "minimize"
                    },
                    value: findings.cost.map(|cost| view.as_asked(cost).into()),
                    bound: findings.lower_bound.map(|bound| view.as_asked(bound).into()),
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

/// What an answer rests on, and all that casts doubt on it.
#[derive(Serialize)]
pub(super) struct Grounds {
    #[serde(flatten)]
    limits: Option<Limits>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detected: Option<BySubject<Object<&'static str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack: Option<BySubject<f64>>,
    #[serde(flatten)]
    noise: Option<Noise>,
    premise: Option<String>,
    stop: Option<&'static str>,
    undecided: Vec<Cell>,
    contradiction: Option<[Cell; 2]>,
    suspect_axes: Vec<String>,
    disorder: Option<[Cell; 2]>,
    doubtful: Number,
    split_votes: Vec<SplitVote>,
    inconclusive: Vec<Failure>,
}

/// Something of the lone entry, or of each measurement by its name.
#[derive(Serialize)]
#[serde(untagged)]
enum BySubject<T> {
    Entry(T),
    Named(Object<T>),
}

impl<T> BySubject<T> {
    fn of(view: &View<'_>, items: impl Iterator<Item = (usize, T)>) -> Option<Self> {
        let mut named: Vec<_> =
            items.map(|(place, item)| (&*view.question.subjects[place].name, item)).collect();
        match named[..] {
            [] => None,
            [("", _)] => named.pop().map(|(_, item)| Self::Entry(item)),
            _ => Some(Self::Named(named.into_iter().collect())),
        }
    }
}

#[derive(Serialize)]
struct Limits {
    limits: Vec<OneLimit>,
    opposed: bool,
    conflicting_limits: Vec<String>,
}

#[derive(Serialize)]
struct OneLimit {
    limit: String,
    name: String,
    relation: &'static str,
    bound: Number,
    unit: Option<String>,
    margin: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passing_edge: Option<Vec<Cell>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failing_edge: Option<Vec<Cell>>,
}

#[derive(Serialize)]
struct Noise {
    confidence: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate: Option<f64>,
    within: u64,
    #[serde(flatten)]
    flaky: Option<Flaky>,
}

#[derive(Serialize)]
struct Flaky {
    posterior: Option<f64>,
    rate_before: Option<f64>,
    rate_after: Option<f64>,
}

#[derive(Serialize)]
struct SplitVote {
    cell: Cell,
    passes: u32,
    fails: u32,
}

impl Grounds {
    pub(super) fn of(view: &View<'_>) -> Self {
        let (findings, grid) = (view.findings, view.grid());
        let pair = |pair: [&Seen; 2]| pair.map(|seen| Cell::seen(view, seen));
        let suspects = findings.conflict.iter().flat_map(|conflict| &conflict.axes);
        let skipped = findings.undecided.iter().map(|at| {
            let mut cell = Cell::plain(grid, at, None);
            cell.cause = Some("skip".into());
            cell
        });
        let detected = findings.detected.iter().map(|(place, directions)| {
            let axes = grid.axes().iter().zip(directions);
            (*place, axes.map(|(axis, &way)| (axis.name(), direction_name(way))).collect())
        });
        let votes = view.group.split_votes.iter().map(|vote| SplitVote {
            cell: Cell::plain(grid, &vote.cell, None),
            passes: vote.passes,
            fails: vote.fails,
        });
        let flaky = findings.noise.as_ref().and_then(|noise| noise.flaky);
        Self {
            limits: view.names_limits().then(|| limits(view)),
            detected: BySubject::of(view, detected),
            slack: BySubject::of(view, findings.slack.iter().copied()),
            noise: view.question.noise.map(|noise| Noise {
                confidence: noise.confidence,
                rate: (!noise.flaky).then_some(noise.rate),
                within: noise.within,
                flaky: noise.flaky.then(|| Flaky {
                    posterior: flaky.map(|flaky| flaky.posterior),
                    rate_before: flaky.map(|flaky| flaky.rate_before),
                    rate_after: flaky.map(|flaky| flaky.rate_after),
                }),
            }),
            premise: view.premise(),
            stop: findings.stop.as_ref().map(stop_name),
            undecided: skipped.collect(),
            contradiction: findings
                .conflict
                .as_ref()
                .map(|found| pair([&found.passing, &found.failing])),
            suspect_axes: suspects.map(|&k| grid.axes()[k].name().to_owned()).collect(),
            disorder: findings.disorder.first().map(|found| pair(found.pair.each_ref())),
            doubtful: (&findings.doubtful).into(),
            split_votes: votes.collect(),
            inconclusive: findings
                .inconclusive
                .iter()
                .map(|(at, error)| Failure::new(grid, Some(at), error))
                .collect(),
        }
    }
}

fn limits(view: &View<'_>) -> Limits {
    let Findings { best, opposed, conflicting_limits, .. } = view.findings;
    let limits = &view.question.limits;
    let describe = |(i, limit): (usize, &Limit)| {
        let subject = view.question.subject_of(limit);
        let value = best.as_ref().or(view.closest()).and_then(|seen| view.value(subject, seen));
        let [passing, failing] = view
            .edges_of_limit(i)
            .map(|edge| matches!(view.question.goal, Goal::Frontier).then(|| all(view, edge)));
        OneLimit {
            limit: view.limit_text(limit),
            name: subject.name.clone(),
            relation: match limit.relation {
                Relation::Below => "<",
                Relation::AtMost => "<=",
                Relation::AtLeast => ">=",
                Relation::Above => ">",
            },
            bound: view.bound(limit).into(),
            unit: subject.unit.as_ref().map(ToString::to_string),
            // Adding zero takes the sign from a zero.
            margin: value.map(|value| Number::Value((limit.margin(value) + 0.0).into())),
            passing_edge: passing,
            failing_edge: failing,
        }
    };
    Limits {
        limits: limits.iter().enumerate().map(describe).collect(),
        opposed: *opposed,
        conflicting_limits: conflicting_limits
            .iter()
            .map(|&i| view.limit_text(&limits[i]))
            .collect(),
    }
}

fn direction_name(direction: Option<Direction>) -> &'static str {
    match direction {
        Some(Direction::Rises) => "rises",
        Some(Direction::Falls) => "falls",
        Some(Direction::Level) => "level",
        None => "unknown",
    }
}

fn stop_name(stop: &Stop) -> &'static str {
    match stop {
        Stop::ProbeLimit(_) => "probe_limit",
        Stop::SkipLimit(_) => "skip_limit",
        Stop::Gaps(_) => "gaps",
        Stop::AllSkipped => "all_skipped",
        Stop::Unchecked => "unchecked",
        Stop::DirectionsUnknown => "directions_unknown",
        Stop::NoChange => "no_change",
        Stop::ChangeReversed => "change_reversed",
        Stop::RepeatedDraws => "repeated_draws",
    }
}
