//! Probes that cannot all be right: which they are, and the likeliest causes.

use super::evidence::OrderEvidence;
use super::remedies;
use crate::Status;
use crate::advice::Advice;
use crate::engine::{Conflict, Seen, Slack};
use crate::report::cells::in_unit_of;
use crate::report::view::View;
use crate::report::words::{counted, either, name, rough};
use crate::text::printable;

/// So many fails in a row at the end of a search are seldom chance, since about half of all
/// probes pass.
const LONG_RUN: usize = 5;

pub(super) fn advice(view: &View<'_>) -> Vec<Advice> {
    // Two draws at one cell may well differ.
    let is_telling = |found: &&Conflict| view.question.noise.is_none() || !found.axes.is_empty();
    let Some(conflict) = view.findings.conflict.as_ref().filter(is_telling) else {
        return if view.group.status() == Status::Contradiction {
            of_draws(view)
        } else {
            Vec::new()
        };
    };
    let mut advice = vec![statement(view, conflict)];
    let first_fail = first_of_final_fails(view);
    let changed = first_fail.map(|first| source_changed(view, first));
    let is_broken = first_fail.is_some_and(|first| view.findings.answers.len() - first >= LONG_RUN);
    let if_noisy =
        remedies::noise(view).map(|way| Advice::help("if the source is noisy, ").then(way));
    if conflict.axes.is_empty() {
        advice.extend(changed.into_iter().chain(if_noisy));
        return advice;
    }

    let place = conflict.subject;
    let evidence = OrderEvidence::gather(view, place, [&conflict.passing, &conflict.failing]);
    // Single draws are out of order by nature, so they show no direction.
    let flip = evidence.flip(&conflict.axes).filter(|_| view.question.noise.is_none());
    let flipped = flip.as_ref().map_or(&[][..], |flip| &flip.axes);
    let has_rivals = flip.as_ref().is_some_and(|flip| flip.has_rivals);
    let is_involved = |k: &usize| has_rivals || conflict.axes.contains(k) || flipped.contains(k);
    let involved = view.varied().into_iter().filter(is_involved);
    let groups: Vec<_> = involved.filter_map(|k| remedies::groups(view, k)).collect();
    let (has_words, has_cause) = (!groups.is_empty(), !groups.is_empty() || changed.is_some());
    advice.extend(groups.into_iter().chain(changed));

    if let Some(flip) = &flip {
        advice.push(remedies::flip(view, place, &flip.axes));
        if has_rivals && !has_words && !remedies::is_detected(view, place) {
            let doubt = Advice::help("the other axes may need it too; ").option("detect");
            advice.push(doubt.text(" finds the directions by probing"));
        }
    } else if view.question.noise.is_some() {
        advice.push(remedies::flip(view, place, &conflict.axes[..1]));
    }
    if evidence.wiggles() {
        let subject = &view.question.subjects[place];
        let size = in_unit_of(subject, rough(evidence.disorder()));
        let finding = match subject.slack {
            Slack::None => format!("the entries are out of order by {size}: "),
            _ => format!("the entries are out of order by {size}, which is more than the slack: "),
        };
        advice.extend(remedies::slack(view, place).map(|way| Advice::help(finding).then(way)));
    } else if flip.is_none() && !has_cause && view.has_verdicts() && view.question.noise.is_none() {
        advice
            .push(Advice::help("no choice of directions fits the probes; ").then(remedies::band()));
    }
    advice.extend(if_noisy.filter(|_| flip.is_none() && !is_broken));
    advice
}

/// The two probes, and what is wrong with them.
fn statement(view: &View<'_>, conflict: &Conflict) -> Advice {
    let subject = &view.question.subjects[conflict.subject];
    let (first, second) = (view.cell(&conflict.passing), view.cell(&conflict.failing));
    let limits = view.question.limits.iter().filter(|limit| limit.subject == conflict.subject);
    let meets = |seen: &Seen| {
        view.value(subject, seen)
            .is_some_and(|value| limits.clone().all(|limit| limit.passes(value)))
    };
    let differ =
        view.question.noise.is_some() || meets(&conflict.passing) != meets(&conflict.failing);
    let cells = match (view.has_verdicts(), differ) {
        (false, _) => {
            format!("  higher: {first}\n  lower:  {second}, which should be at least as high")
        }
        (true, true) => {
            format!("  passes: {first}\n  fails:  {second}, which should pass at least as easily")
        }
        (true, false) => {
            let stake = if view.objective().is_some_and(|cost| cost.subject == conflict.subject) {
                "a better cell may have been ruled out"
            } else {
                "cells that were not probed may have the other verdict"
            };
            format!(
                "  better: {first}\n  worse:  {second}, which should be at least as good\n  so {stake}"
            )
        }
    };
    let axis = |&k: &usize| name(&view.grid().axes()[k]);
    let what = match &*subject.name {
        "" => String::new(),
        name => format!("{} is ", printable(name)),
    };
    Advice::error(match &conflict.axes[..] {
        [] => format!("one cell has two answers\n{cells}"),
        [only] => format!("{what}not monotone as declared along {}\n{cells}", axis(only)),
        [likeliest, others @ ..] => {
            let others = either(others.iter().map(axis));
            format!(
                "{what}not monotone as declared along {} (or else {others})\n{cells}",
                axis(likeliest)
            )
        }
    })
}

/// Draws that fit no boundary, though no two of them can be blamed.
fn of_draws(view: &View<'_>) -> Vec<Advice> {
    let mut advice = vec![Advice::error("the draws fit no boundary in the declared directions")];
    advice.push(match view.varied()[..] {
        [k] => remedies::flip(view, 0, &[k]),
        _ => Advice::help("check ").option("falling"),
    });
    advice
}

/// If a source that once passed may have broken for good, the place among the answers from which
/// on they all fail.
pub(super) fn first_of_final_fails(view: &View<'_>) -> Option<usize> {
    let (conflict, answers) = (view.findings.conflict.as_ref()?, &view.findings.answers);
    let first = answers.iter().rposition(|seen| view.passed(seen) == Some(true))? + 1;
    let fails = &answers[first..];
    let is_last = fails.iter().any(|seen| seen.index() == conflict.failing.index())
        || (conflict.axes.is_empty() && view.passed(&conflict.failing) == Some(false));
    if !view.results.source.costly || view.question.noise.is_some() || !is_last || fails.is_empty()
    {
        return None;
    }
    let evidence =
        OrderEvidence::gather(view, conflict.subject, [&conflict.passing, &conflict.failing]);
    let is_explained = evidence.wiggles() || evidence.flip(&conflict.axes).is_some();
    (!is_explained || (fails.len() >= LONG_RUN && !evidence.wiggles())).then_some(first)
}

fn source_changed(view: &View<'_>, first: usize) -> Advice {
    let fails = &view.findings.answers[first..];
    let sign = match fails.len() {
        1 => "the last probe failed where a pass was inferred".into(),
        count => format!(
            "the last {} failed, from {} on",
            counted(count, "probe"),
            view.place(fails[0].index())
        ),
    };
    let advice = Advice::help(format!(
        "{sign}, so the source may have changed, as when a probe takes a server down. If it did, \
         restore it and search afresh"
    ));
    if view.question.start.iter().any(Option::is_some) {
        advice
    } else {
        advice.text("; ").option("start").text(" keeps probes from going far past the first fail")
    }
}
