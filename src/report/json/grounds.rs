//! The fields that say what an answer rests on.

use serde::Serialize;

use super::cell::{CellJson, FailureJson, all};
use super::syntax::{JsonNumber, Object};
use crate::engine::{Direction, Findings, Goal, Limit, Seen, Stop};
use crate::report::cells::sign;
use crate::report::view::View;

/// What an answer rests on, and all that casts doubt on it.
#[derive(Serialize)]
pub(super) struct Grounds {
    #[serde(flatten)]
    limits: Option<LimitsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detected: Option<BySubject<Object<&'static str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack: Option<BySubject<f64>>,
    #[serde(flatten)]
    noise: Option<NoiseJson>,
    premise: Option<String>,
    stop: Option<&'static str>,
    undecided: Vec<CellJson>,
    contradiction: Option<[CellJson; 2]>,
    suspect_axes: Vec<String>,
    disorder: Option<[CellJson; 2]>,
    doubtful: JsonNumber,
    split_votes: Vec<SplitVoteJson>,
    inconclusive: Vec<FailureJson>,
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
struct LimitsJson {
    limits: Vec<OneLimit>,
    opposed: bool,
    conflicting_limits: Vec<String>,
}

#[derive(Serialize)]
struct OneLimit {
    limit: String,
    name: String,
    relation: &'static str,
    bound: JsonNumber,
    unit: Option<String>,
    margin: Option<JsonNumber>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passing_edge: Option<Vec<CellJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failing_edge: Option<Vec<CellJson>>,
}

#[derive(Serialize)]
struct NoiseJson {
    confidence: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate: Option<f64>,
    within: u64,
    #[serde(flatten)]
    flaky: Option<FlakyJson>,
}

#[derive(Serialize)]
struct FlakyJson {
    posterior: Option<f64>,
    rate_before: Option<f64>,
    rate_after: Option<f64>,
}

#[derive(Serialize)]
struct SplitVoteJson {
    cell: CellJson,
    passes: u32,
    fails: u32,
}

impl Grounds {
    pub(super) fn of(view: &View<'_>) -> Self {
        let (findings, grid) = (view.findings, view.grid());
        let pair = |pair: [&Seen; 2]| pair.map(|seen| CellJson::seen(view, seen));
        let suspects = findings.conflict.iter().flat_map(|conflict| &conflict.axes);
        let skipped = findings.undecided.iter().map(|at| {
            let mut cell = CellJson::plain(grid, at, None);
            cell.cause = Some("skip".into());
            cell
        });
        let detected = findings.detected.iter().map(|(place, directions)| {
            let axes = grid.axes().iter().zip(directions);
            (*place, axes.map(|(axis, &way)| (axis.name(), direction_name(way))).collect())
        });
        let votes = view.group.split_votes.iter().map(|vote| SplitVoteJson {
            cell: CellJson::plain(grid, &vote.cell, None),
            passes: vote.passes,
            fails: vote.fails,
        });
        let flaky = findings.noise.as_ref().and_then(|noise| noise.flaky);
        Self {
            limits: view.names_limits().then(|| limits(view)),
            detected: BySubject::of(view, detected),
            slack: BySubject::of(view, findings.slack.iter().copied()),
            noise: view.question.noise.map(|noise| NoiseJson {
                confidence: noise.confidence,
                rate: (!noise.flaky).then_some(noise.rate),
                within: noise.within,
                flaky: noise.flaky.then(|| FlakyJson {
                    posterior: flaky.map(|flaky| flaky.posterior),
                    rate_before: flaky.map(|flaky| flaky.rate_before),
                    rate_after: flaky.map(|flaky| flaky.rate_after),
                }),
            }),
            premise: view.premise(),
            stop: findings.stop.as_ref().and_then(stop_name),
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
                .map(|(at, error)| FailureJson::new(grid, Some(at), error))
                .collect(),
        }
    }
}

fn limits(view: &View<'_>) -> LimitsJson {
    let Findings { solution, opposed, conflicting_limits, .. } = view.findings;
    let limits = &view.question.limits;
    let describe = |(i, limit): (usize, &Limit)| {
        let subject = view.question.subject_of(limit);
        let value = solution
            .optimum()
            .best
            .as_ref()
            .or(view.closest())
            .and_then(|seen| view.value(subject, seen));
        let [passing, failing] = view
            .edges_of_limit(i)
            .map(|edge| matches!(view.question.goal, Goal::Frontier).then(|| all(view, edge)));
        OneLimit {
            limit: view.limit_text(limit),
            name: subject.name.clone(),
            relation: sign(limit.relation),
            bound: view.bound(limit).into(),
            unit: subject.unit.as_ref().map(ToString::to_string),
            // Adding zero takes the sign from a zero.
            margin: value.map(|value| JsonNumber::Value((limit.margin(value) + 0.0).into())),
            passing_edge: passing,
            failing_edge: failing,
        }
    };
    LimitsJson {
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

fn stop_name(stop: &Stop) -> Option<&'static str> {
    Some(match stop {
        // The status says all there is to say of this.
        Stop::Skipped => return None,
        Stop::NotMonotone => "not_monotone",
        Stop::OpenCellsLost => "open_cells_lost",
        Stop::ProbeLimit(_) => "probe_limit",
        Stop::SkipLimit(_) => "skip_limit",
        Stop::Gaps(_) => "gaps",
        Stop::AllSkipped => "all_skipped",
        Stop::Unchecked => "unchecked",
        Stop::OutOfReach => "out_of_reach",
        Stop::DirectionsUnknown => "directions_unknown",
        Stop::NoChange => "no_change",
        Stop::ChangeReversed => "change_reversed",
        Stop::RepeatedDraws => "repeated_draws",
    })
}
