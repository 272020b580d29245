//! The answer of one search, for each query.

use super::block::TextBlock;
use super::style::Style;
use super::{front, frontier, optimum};
use crate::engine::{Goal, Stop, ValueLookup};
use crate::report::view::View;
use crate::report::words::{counted, grouped, label, name, share_aside};
use crate::{Status, Value};

/// A table has at most `most_rows` rows.
pub(super) fn words(view: &View<'_>, style: &Style<'_>, most_rows: usize) -> TextBlock {
    let refusal = |why: &str| vec![format!("no answer: {why}")];
    let lines = match &view.question.goal {
        Goal::Pareto(_) if !view.findings.solution.front().cells.is_empty() => {
            return front::words(view, style, most_rows);
        }
        _ if view.group.status() == Status::Contradiction => {
            let best = view
                .objective()
                .filter(|_| view.question.is_optimum() && view.findings.noise.is_none());
            let best = best.map(|objective| optimum::lines(view, objective));
            [refusal("the entries are not monotone as declared"), best.unwrap_or_default()].concat()
        }
        _ if view.findings.stop == Some(Stop::DirectionsUnknown) => {
            refusal("the probes did not show the directions")
        }
        _ if view.has_no_cells() => vec!["there are no cells: an axis has no values".into()],
        Goal::Find { tolerance, .. } => find(view, *tolerance),
        Goal::Frontier => return frontier::words(view, style, most_rows),
        Goal::Count if view.nothing_passes() && view.is_settled() => view.none_passes(),
        Goal::Count => count(view),
        Goal::Pareto(_) => view.none_passes(),
        Goal::Cheapest(objective) => optimum::lines(view, objective),
    };
    lines.into()
}

fn find(view: &View<'_>, tolerance: Option<Value>) -> Vec<String> {
    let ValueLookup { matched, below, above } = view.findings.solution.lookup();
    let sought = view.criterion(&view.question.limits[0]);
    if let Some(found) = matched {
        let at = if tolerance.is_some() { view.cell(found) } else { view.place(found.index()) };
        return vec![format!("found {sought} at {at}")];
    }
    let verdict = if view.is_complete() { "is absent" } else { "has not been found yet" };
    let mut lines = vec![format!("{sought} {verdict}")];
    for (side, nearest) in [("below", below), ("above", above)] {
        let nearest = nearest.as_ref().map_or("none".into(), |seen| view.cell(seen));
        lines.push(format!("  nearest {side}{}: {nearest}", view.so_far()));
    }
    lines
}

fn count(view: &View<'_>) -> Vec<String> {
    let (counts, cells, sure) = (view.counts(), view.cells(), view.confidence());
    let (passing, failing) = (grouped(&counts.passing), grouped(&counts.failing));
    let (verb, all) = (if passing == "1" { "passes" } else { "pass" }, counted(&cells, "cell"));
    let line = if view.everything_passes() {
        format!("everything passes{sure}: {all}")
    } else if !view.is_settled() || counts.unknown > 0.into() {
        let unknown = grouped(&counts.unknown);
        format!("at least {passing} of {all} {verb}{sure}; failing: {failing}; unknown: {unknown}")
    } else {
        let share = share_aside(&counts.passing, &cells);
        format!("{passing} of {all} {verb}{share}{sure}; failing: {failing}")
    };
    let noise = view.findings.noise.as_ref().filter(|_| !view.is_settled());
    let likely = noise
        .map(|noise| format!("by estimate, {} pass", grouped(noise.estimated.counts().passing)));
    let open = view.grid().axes().iter().filter(|axis| axis.is_open());
    let ends = open.map(|axis| {
        format!("{} has no end, so it is counted up to {}", name(axis), label(axis, axis.len() - 1))
    });
    [line].into_iter().chain(likely).chain(ends).collect()
}
