//! Likely causes of a complete search that met no boundary.

use super::remedies;
use crate::Value;
use crate::advice::{Advice, Level};
use crate::engine::Seen;
use crate::report::view::View;
use crate::report::words::{label, listed, name};

pub(super) fn advice(view: &View<'_>) -> Vec<Advice> {
    let all = view.everything_passes();
    if view.findings.answers.is_empty() || !(all || view.nothing_passes()) {
        return Vec::new();
    }
    let mut advice = Vec::new();
    // Among groups, or beside a measured optimum, it is no surprise that every cell passes.
    let has_measured_cost = view
        .question
        .objectives()
        .iter()
        .any(|cost| view.question.subjects[cost.subject].needs_probe());
    let met_boundary = |other: &View<'_>| other.something_passes() && !other.everything_passes();
    if all && has_measured_cost {
        return advice;
    }
    if let (Some(closest), Some(last_words)) = (view.closest(), &view.group.last_words)
        && (!view.names_limits() || closest.entry().is_none() || view.question.is_pass_fail())
        && let Some(words) = last_words(closest.index())
    {
        advice.push(Advice::help(format!(
            "the probe of {} was\n{words}",
            view.place(closest.index())
        )));
    }
    let mut causes = if view.findings.opposed { Vec::new() } else { of_the_axes(view, all) };
    if !view.results.views().iter().any(met_boundary) {
        causes.extend(of_the_source(view, all));
    }
    advice.extend(causes.into_iter().map(|cause| Advice::new(Level::Note, "").then(cause)));
    advice
}

/// `all` says that everything passes, and not that nothing does.
fn of_the_axes(view: &View<'_>, all: bool) -> Vec<Advice> {
    let verdict = if all { "passes" } else { "fails" };
    let (axes, varied) = (view.grid().axes(), view.varied());
    let is_at_start = |k: usize| view.passes_late(k) == all;
    let last = |k: usize| label(&axes[k], axes[k].len() - 1);
    let mut causes = Vec::new();
    match varied[..] {
        [] => {}
        [k] if axes[k].is_open() && is_at_start(k) => {
            let start = format!(
                "{} {verdict} at its start, and so was taken to do so for ever; ",
                name(&axes[k])
            );
            causes.push(Advice::note(start).then(remedies::flip(view, 0, &[k])));
        }
        [k] if axes[k].is_open() => causes.push(Advice::note(format!(
            "the verdict never changed: {} still {verdict} at {}, the largest value there is",
            name(&axes[k]),
            last(k),
        ))),
        _ => {
            let end = |k: usize| if is_at_start(k) { label(&axes[k], 0) } else { last(k) };
            let ends = listed(varied.iter().map(|&k| format!("{}={}", name(&axes[k]), end(k))));
            causes.push(Advice::note(format!("the boundary may lie beyond {ends}")));
            let findings = view.findings;
            let is_sampled =
                findings.noise.is_some() || view.cells() > (findings.answers.len() as u64).into();
            if is_sampled && findings.verified < varied.len() as u64 && findings.detected.is_empty()
            {
                let why = if findings.noise.is_some() {
                    ""
                } else {
                    ", and too few cells were verified to tell"
                };
                causes.push(
                    Advice::note("a wrong ")
                        .option("falling")
                        .text(format!(" looks the same{why}")),
                );
            }
            // Numbers that are in order show that there is no peak between them.
            let may_peak = view.question.is_pass_fail() || !findings.disorder.is_empty();
            if !all && is_sampled && may_peak && !view.names_limits() {
                causes.push(Advice::note("a narrow band looks the same; ").then(remedies::band()));
            }
        }
    }
    causes
}

fn of_the_source(view: &View<'_>, all: bool) -> Option<Advice> {
    let is_verdict =
        |seen: &Seen| matches!(seen.entry().and_then(|given| given.entry()), Some(Value::Bool(_)));
    let is_program = view.results.source.is_program;
    Some(match view.question.is_pass_fail() {
        _ if view.names_limits() => return None,
        false if view.findings.answers.iter().all(is_verdict) => Advice::note(
            "the source answers pass or fail, which count as 1 and 0; it needs no threshold",
        ),
        false => Advice::note("check the threshold, and its unit"),
        true if !is_program => return None,
        true if all => {
            Advice::note("a command passes by exit status 0; if it prints a number, give ")
                .option("at_least")
                .text(" or ")
                .option("at_most")
        }
        true => another_reason(view),
    })
}

/// For a program that never passed. Its first probe was in the middle, unless a start was given.
fn another_reason(view: &View<'_>) -> Advice {
    let note = Advice::note("the program may be failing for another reason");
    if view.question.start.iter().any(Option::is_some) || view.varied().is_empty() {
        return note;
    }
    note.text(", as when the first probe takes a server down; ")
        .option("start")
        .text(" begins at a cell that should pass")
}
