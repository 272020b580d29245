//! `--json`. Values are joined as text, so that counts and decimals keep every digit.

use super::{Disorder, Report};
use crate::cli::question::Goal;
use crate::oracle::OracleError;
use crate::{Answer, Grid, Probe, Status, Value};

const NULL: &str = "null";

pub(in crate::cli) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// An object of values that are JSON already.
pub(in crate::cli) fn object<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let fields = fields.into_iter().map(|(name, value)| format!("{}: {value}", string(name)));
    format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
}

pub(in crate::cli) fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

pub(in crate::cli) fn or_null(json: Option<String>) -> String {
    json.unwrap_or_else(|| NULL.into())
}

fn value(value: Value) -> String {
    match value {
        Value::Float(x) if x.is_infinite() => string(&x.to_string()),
        Value::Float(x) => serde_json::Value::from(x).to_string(),
        exact => exact.to_string(),
    }
}

pub(in crate::cli) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Complete => "complete",
        Status::Budget => "budget",
        Status::Undecided => "undecided",
        Status::Contradiction => "contradiction",
        Status::Error => "error",
        Status::Interrupted => "interrupted",
    }
}

pub(in crate::cli) fn cell(
    grid: &Grid,
    index: &[u64],
    entry: Option<Value>,
    cause: Option<&str>,
) -> String {
    let at = grid.axes().iter().zip(index).map(|(axis, &i)| (axis.name(), axis.json(i)));
    let fields = [
        ("index", array(index.iter().map(u64::to_string))),
        ("at", object(at)),
        ("value", or_null(entry.map(value))),
    ];
    object(fields.into_iter().chain(cause.map(|cause| ("cause", string(cause)))))
}

pub(in crate::cli) fn failure(grid: &Grid, at: Option<&[u64]>, error: &OracleError) -> String {
    let at = at.map(|at| cell(grid, at, None, None));
    object([("cell", or_null(at)), ("message", string(&error.to_string()))])
}

fn probe(report: &Report, probe: &Probe<Value>) -> String {
    let cause = match probe.answer() {
        Answer::Fail(cause) => Some(cause.as_str()),
        Answer::Entry(_) | Answer::Skip => None,
    };
    cell(report.grid(), probe.index(), report.entry(probe), cause)
}

pub(super) fn render(report: &Report, disorder: Disorder<'_>) -> String {
    let outcome = &report.outcome;
    let one = |found: Option<&Probe<Value>>| or_null(found.map(|found| probe(report, found)));
    let all = |edge: &[Probe<Value>]| array(edge.iter().map(|found| probe(report, found)));
    let pair = |(a, b)| array([probe(report, a), probe(report, b)]);
    let closest = || one(outcome.closest().filter(|_| outcome.passing_edge().is_empty()));

    let mut fields = vec![
        ("status", string(status_name(report.status()))),
        ("probes", outcome.probes().to_string()),
        ("verified", outcome.verified().to_string()),
        ("reused", report.reused.to_string()),
        ("cells", report.cells().to_string()),
    ];
    match report.question.goal {
        Goal::Find { .. } => fields.extend([
            ("match", one(outcome.matched())),
            ("below", one(outcome.below())),
            ("above", one(outcome.above())),
        ]),
        Goal::Frontier => fields.extend([
            ("passing_edge", all(outcome.passing_edge())),
            ("failing_edge", all(outcome.failing_edge())),
            ("settled", value(report.settled_share().into())),
            ("closest", closest()),
        ]),
        Goal::Count => {
            let counts = outcome.counts();
            fields.extend([
                ("passing", counts.passing.to_string()),
                ("failing", counts.failing.to_string()),
                ("unknown", counts.unknown.to_string()),
                ("closest", closest()),
            ]);
        }
        Goal::Cheapest(_) => fields.extend([
            ("best", one(outcome.best())),
            ("cost", or_null(outcome.best().and_then(|best| report.cost(best)).map(value))),
            ("lower_bound", or_null(outcome.lower_bound().map(|bound| value(bound.into())))),
            ("cost_assumed", outcome.cost_assumed().to_string()),
            ("closest", closest()),
        ]),
    }

    let contradiction = outcome.contradiction();
    let suspects = contradiction.map_or(&[][..], |found| found.axes());
    let error = match (outcome.error(), &report.unsaved) {
        (Some((at, error)), _) => Some(failure(report.grid(), Some(at), error)),
        (None, unsaved) => unsaved.as_ref().map(|error| failure(report.grid(), None, error)),
    };
    fields.extend([
        (
            "undecided",
            array(outcome.undecided().iter().map(|at| cell(report.grid(), at, None, Some("skip")))),
        ),
        (
            "contradiction",
            or_null(contradiction.map(|found| pair((found.passing(), found.failing())))),
        ),
        ("suspect_axes", array(suspects.iter().map(|&k| string(report.grid().axes()[k].name())))),
        ("disorder", or_null(disorder.map(pair))),
        ("error", or_null(error)),
        ("journal", or_null(report.journal.as_ref().map(|path| string(&path.to_string_lossy())))),
    ]);
    object(fields) + "\n"
}
