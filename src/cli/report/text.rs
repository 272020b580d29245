//! The result for a reader: first the answer, then what it took.

use super::words::{counted, grouped, label, name, share_aside, tidy};
use super::{Report, frontier};
use crate::cli::question::Goal;
use crate::{Status, Value};

pub(super) fn render(report: &Report, quiet: bool) -> String {
    let mut lines = answer(report);
    if !quiet {
        lines.push(effort(report));
    }
    lines.join("\n") + "\n"
}

pub(super) fn answer(report: &Report) -> Vec<String> {
    match report.question.goal {
        _ if report.status() == Status::Contradiction => {
            vec!["no answer: the entries are not monotone as declared".into()]
        }
        _ if report.has_no_cells() => vec!["there are no cells: an axis has no values".into()],
        Goal::Find { value, tolerance } => find(report, value, tolerance),
        _ if report.nothing_passes() => none_passes(report, "nothing passes"),
        Goal::Frontier => frontier::lines(report),
        Goal::Count => count(report),
        Goal::Cheapest(_) => cheapest(report),
    }
}

pub(super) fn sought(value: Value, tolerance: Option<Value>) -> String {
    tolerance.map_or(value.to_string(), |reach| format!("{value} ± {reach}"))
}

fn find(report: &Report, value: Value, tolerance: Option<Value>) -> Vec<String> {
    let outcome = &report.outcome;
    let sought = sought(value, tolerance);
    if let Some(found) = outcome.matched() {
        let at = if tolerance.is_some() { report.cell(found) } else { report.place(found.index()) };
        return vec![format!("found {sought} at {at}")];
    }
    let (verdict, so_far) = if report.is_complete() {
        ("is absent", "")
    } else {
        ("has not been found yet", " so far")
    };
    let mut lines = vec![format!("{sought} {verdict}")];
    for (side, nearest) in [("below", outcome.below()), ("above", outcome.above())] {
        let nearest = nearest.map_or("none".into(), |probe| report.cell(probe));
        lines.push(format!("  nearest {side}{so_far}: {nearest}"));
    }
    lines
}

pub(super) fn none_passes(report: &Report, headline: &str) -> Vec<String> {
    let closest =
        report.outcome.closest().map(|probe| format!("; the closest is {}", report.cell(probe)));
    vec![format!("{headline}{}", closest.unwrap_or_default())]
}

fn count(report: &Report) -> Vec<String> {
    let (counts, cells) = (report.outcome.counts(), report.cells());
    let (passing, failing) = (grouped(&counts.passing), grouped(&counts.failing));
    let (verb, all) = (if passing == "1" { "passes" } else { "pass" }, counted(&cells, "cell"));
    let line = if !report.is_complete() {
        let unknown = grouped(&counts.unknown);
        format!("at least {passing} of {all} {verb}; failing: {failing}; unknown: {unknown}")
    } else if report.everything_passes() {
        format!("everything passes: {all}")
    } else {
        let share = share_aside(&counts.passing, &cells);
        format!("{passing} of {all} {verb}{share}; failing: {failing}")
    };
    let open = report.grid().axes().iter().filter(|axis| axis.is_open());
    let ends = open.map(|axis| {
        format!("{} has no end, so it is counted up to {}", name(axis), label(axis, axis.len() - 1))
    });
    [line].into_iter().chain(ends).collect()
}

fn cheapest(report: &Report) -> Vec<String> {
    let outcome = &report.outcome;
    let mut lines = match outcome.best().and_then(|best| Some((best, tidy(report.cost(best)?)))) {
        Some((best, cost)) => {
            let so_far = if report.is_complete() { "" } else { " so far" };
            vec![format!(
                "cheapest passing cell{so_far}: {}, at a cost of {cost}",
                report.cell(best)
            )]
        }
        None => none_passes(report, "nothing has passed yet"),
    };
    if let Some(bound) = outcome.lower_bound().filter(|_| !report.is_complete()) {
        lines.push(format!("no passing cell can cost less than {}", tidy(bound.into())));
    }
    if outcome.cost_assumed() {
        lines.push(
            "This assumes that the cost never falls toward passing, which was sampled, not proven."
                .into(),
        );
    }
    lines
}

/// `23 probes, where a full sweep takes 16,384; 4 inferred cells verified`.
pub(super) fn effort(report: &Report) -> String {
    let outcome = &report.outcome;
    let mut line = counted(outcome.probes(), "probe");
    if report.reused > 0 {
        line += &format!(" and {} reused from the journal", counted(report.reused, "answer"));
    }
    if !report.grid().is_open() {
        line += &format!(", where a full sweep takes {}", grouped(report.cells()));
    }
    if outcome.verified() > 0 {
        line += &format!("; {} verified", counted(outcome.verified(), "inferred cell"));
    }
    line
}
