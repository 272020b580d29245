//! Why an answer is not proven, or rests on a guess.

use crate::advice::Advice;
use crate::engine::{Breach, Slack};
use crate::report::view::View;
use crate::report::words::{name, rough};
use crate::{Answer, Status};

/// A proof with slack probes the cells whose values lie this many disorders about a bound.
const BAND_DISORDERS: f64 = 2.5;
/// That is a fair price if it is at most this many times the probes so far.
const FAIR_PRICE: f64 = 3.0;

pub(super) fn advice(view: &View<'_>) -> Vec<Advice> {
    let findings = view.findings;
    let mut advice = Vec::new();
    if let Some(breach) = findings.breach.filter(|_| !view.is_complete()) {
        let stake = if view.something_passes() {
            "a better cell may exist"
        } else {
            "some cell may yet pass"
        };
        advice.push(Advice::warning(format!(
            "{}, so nothing is proven and {stake}",
            what_broke(view, breach)
        )));
        if let (Breach::Wiggle { .. }, true) = (breach, view.question.is_pareto()) {
            advice.push(
                Advice::help("a ").option("tolerance").text(" above the wiggles may give a proof"),
            );
        } else if let Breach::Wiggle { subject, of_range, .. } = breach
            && view.question.subjects[subject].slack == Slack::None
            && BAND_DISORDERS * of_range * view.cells().to_f64()
                <= FAIR_PRICE * findings.answers.len() as f64
        {
            advice.push(
                Advice::help("")
                    .setting("slack", "auto")
                    .text(" allows for the wiggles, and may give a proof"),
            );
        }
    }
    let is_tolerated = view.is_complete() && view.question.is_pareto();
    if let Some(breach) = findings.breach.filter(|_| is_tolerated) {
        let broke = what_broke(view, breach);
        advice.push(Advice::warning(format!("{broke}, so a cell may be better by that much more")));
    }
    if findings.is_guessed && view.is_complete() {
        advice.push(guess(view));
    }
    if view.group.status() == Status::Contradiction
        && view.question.is_optimum()
        && findings.noise.is_none()
    {
        advice.push(
            Advice::help("without ").option("falling").text(", the search adapts to what it finds"),
        );
    }
    advice.extend(crashes(view));
    advice
}

/// `rate peaks along clients`.
fn what_broke(view: &View<'_>, breach: Breach) -> String {
    let noun = |subject: usize| view.noun(&view.question.subjects[subject]);
    let along = |axis: usize| name(&view.grid().axes()[axis]);
    match breach {
        Breach::Wiggle { subject, of_size, .. } => {
            format!("{} wiggles by up to {}%", noun(subject), rough(100.0 * of_size))
        }
        Breach::Turn { subject, axis, is_peak } => format!(
            "{} {} along {}",
            noun(subject),
            if is_peak { "peaks" } else { "dips" },
            along(axis)
        ),
        Breach::Unordered { subject, axis } => {
            format!("{} follows no order along {}", noun(subject), along(axis))
        }
        Breach::Disorder { subject } => format!("no directions fit {}", noun(subject)),
        Breach::Crashes => "crashes lie between cells that ran".into(),
    }
}

fn guess(view: &View<'_>) -> Advice {
    let warning = Advice::warning(
        "the answer rests on a direction that no probe has shown, so it may be wrong",
    );
    match view.question.options.verify {
        Some(0) => warning.text("; without ").setting("verify", 0).text(" that is tested"),
        _ if view.findings.detected.is_empty() => {
            warning.text(": crashes were taken to run as the limits do")
        }
        _ => warning.text("; if you know the directions, state them with ").option("falling"),
    }
}

/// Says so if a crash, and no limit, is what keeps the answer from reaching further.
fn crashes(view: &View<'_>) -> Option<Advice> {
    let findings = view.findings;
    let best = findings.solution.optimum().best.as_ref();
    let mut bests = best.into_iter().chain(&findings.solution.front().cells).peekable();
    let has_best = bests.peek().is_some();
    let is_beside_a_pass = |cell: &[u64]| match has_best {
        true => bests
            .clone()
            .any(|best| cell.iter().zip(best.index()).all(|(a, b)| a.abs_diff(*b) <= 1)),
        false => {
            !view.something_passes()
                || view.varied().into_iter().any(|k| {
                    let steps = [
                        cell[k].checked_sub(1),
                        Some(cell[k] + 1).filter(|&next| next < view.grid().shape()[k]),
                    ];
                    steps.into_iter().flatten().any(|next| {
                        findings.verdicts.verdict(&crate::order::moved(cell, k, next)) == Some(true)
                    })
                })
        }
    };
    let is_answered = (view.is_complete() || findings.breach.is_some()) && findings.noise.is_none();
    let (cell, cause) =
        findings.answers.iter().filter(|_| is_answered).find_map(|seen| match seen.answer() {
            Answer::Fail(cause) if is_beside_a_pass(seen.index()) => Some((seen.index(), cause)),
            _ => None,
        })?;
    let (place, cause) = (view.place(cell), crate::text::printable(cause));
    Some(Advice::note(format!(
        "crashes that count as fails bound the answer, as at {place} ({cause})"
    )))
}
