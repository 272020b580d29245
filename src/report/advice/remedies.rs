//! The option that fits each kind of trouble, as the end of a sentence or a whole one.

use crate::advice::Advice;
use crate::engine::{Direction, Slack};
use crate::report::directions::flips_advice;
use crate::report::view::View;
use crate::report::words::{label, listed, name};
use crate::text::printable;

/// The most values that advice spells out as groups.
const MOST_SPELT: u64 = 12;
/// The confidence that advice offers.
const USUAL_CONFIDENCE: f64 = 0.95;

/// `if entries fall as batch goes from 1 to 256, add --falling batch`.
pub(super) fn flip(view: &View<'_>, place: usize, flipped: &[usize]) -> Advice {
    let (subject, axes) = (&view.question.subjects[place], view.grid().axes());
    let is_verdict = subject.name.is_empty() && view.question.is_pass_fail();
    let condition = |&k: &usize| {
        let change = match (&*subject.name, subject.directions[k] == Direction::Falls) {
            (_, false) if is_verdict => "passes turn to fails".into(),
            (_, true) if is_verdict => "fails turn to passes".into(),
            ("", false) => "entries fall".into(),
            ("", true) => "entries rise".into(),
            (name, false) => format!("{} falls", printable(name)),
            (name, true) => format!("{} rises", printable(name)),
        };
        let axis = &axes[k];
        let way = if axis.is_open() {
            "grows".into()
        } else {
            format!("goes from {} to {}", label(axis, 0), label(axis, axis.len() - 1))
        };
        format!("{change} as {} {way}", name(axis))
    };
    let of_words = flipped.iter().filter(|&&k| axes[k].is_of_words());
    let ordered = of_words.map(|&k| format!("{} does have an order", name(&axes[k])));
    let advice =
        Advice::help(format!("if {}, ", listed(ordered.chain(flipped.iter().map(condition)))))
            .then(flips_advice(&view.question.grid_of(subject), &subject.name, flipped));
    if is_detected(view, place) { advice.text(" in place of ").option("detect") } else { advice }
}

pub(super) fn is_detected(view: &View<'_>, place: usize) -> bool {
    view.question.subjects[place].detect
        || view.findings.detected.iter().any(|&(of, _)| of == place)
}

/// `--slack auto allows for that`. There is none where no slack can be given, or `auto` is.
pub(super) fn slack(view: &View<'_>, place: usize) -> Option<Advice> {
    let subject = &view.question.subjects[place];
    let applies =
        view.has_verdicts() && view.question.noise.is_none() && subject.slack != Slack::Auto;
    applies.then(|| Advice::help("").setting("slack", "auto").text(" allows for that"))
}

/// `--confidence 0.95 takes each probe as a draw…`. A file or a formula is never noisy.
pub(super) fn noise(view: &View<'_>) -> Option<Advice> {
    let question = view.question;
    if !view.results.source.costly || question.noise.is_some() {
        return None;
    }
    let has_measured_cost =
        view.objective().is_some_and(|cost| question.subjects[cost.subject].needs_probe());
    if !view.has_verdicts() || has_measured_cost {
        let vote = Advice::help("").setting("repeat", 3).text(" takes the median of three probes");
        return (question.repeat == 1).then_some(vote);
    }
    let mut advice = Advice::help("").setting("confidence", USUAL_CONFIDENCE);
    let detects = (0..question.subjects.len()).any(|place| is_detected(view, place));
    let replaced =
        [("repeat", question.repeat > 1), ("slack", view.has_slack()), ("detect", detects)];
    for (i, (option, _)) in replaced.into_iter().filter(|(_, is_given)| *is_given).enumerate() {
        advice = advice.text(if i == 0 { " in place of " } else { " and " }).option(option);
    }
    advice = advice.text(" gives an answer that allows for noise");
    let is_test = question.is_pass_fail() || !view.group.split_votes.is_empty();
    let is_one_line = question.limits.len() == 1 && view.grid().axes().len() == 1;
    if is_test && is_one_line && !view.grid().is_open() && question.start[0].is_none() {
        advice = advice.text("; for a test that fails only now and then, use ").option("flaky");
    }
    Some(advice)
}

/// What to do if the passing cells lie in a band, with fails on both sides.
pub(super) fn band() -> Advice {
    Advice::help("if the passing cells lie in a band, give each side a limit of its own with ")
        .option("require")
        .text(", or search each side by itself")
}

/// What to do about an axis of words, whose values may have no order.
pub(super) fn groups(view: &View<'_>, k: usize) -> Option<Advice> {
    let axis = &view.grid().axes()[k];
    if !axis.is_of_words() {
        return None;
    }
    let advice =
        Advice::help(format!("{} is a list of words, so it may have no order", name(axis)));
    if view.grid().axes().len() == 1 {
        return Some(advice.text("; if it has none, each of its values needs a probe"));
    }
    let values: Vec<_> = (0..axis.len()).map(|i| axis.text(i)).collect();
    let advice = advice.text("; for one answer each, make it ");
    let advice = if axis.len() <= MOST_SPELT && !values.iter().any(|value| value.contains(',')) {
        advice.setting("each", format!("{}={}", axis.name(), values.join(",")))
    } else {
        advice.option("each")
    };
    let is_declared = view.question.subjects.iter().any(|subject| {
        subject.needs_probe() && !subject.detect && subject.directions[k] == Direction::Falls
    });
    Some(if is_declared { advice.text(", and drop it from ").option("falling") } else { advice })
}
