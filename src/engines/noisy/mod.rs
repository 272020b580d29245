//! The engines for a noisy source, whose every probe is a fresh draw. `docs/confidence.md` proves
//! what they guarantee.
//!
//! A [`Run`] counts draws in the order of asking, and hands each to a [`Method`]: `line` on one
//! axis, `grid` on several, or `flaky` where the pass rates are unknown. A method's claims depend
//! on that sequence of draws alone. The budget and the jobs only decide which cell comes next, so a
//! resumed run that is told the same draws makes the same claims.

mod bet;
mod checks;
mod claims;
mod findings;
mod flaky;
mod grid;
mod history;
mod line;
mod method;
mod queue;
mod repeats;
mod run;
mod sample;
mod skips;
#[cfg(test)]
mod tests;

use crate::advice::{Advice, Refusal};
use crate::engine::{Goal, Noise, Question, Scheduled, Slack};
use crate::grid::long_axes;
use crate::text::quoted;
use bet::Terms;
use claims::Claims;
use method::Method;
use run::Run;

/// The engine for a question that has a [`Noise`].
pub(crate) fn engine(question: &Question) -> Result<Scheduled, Refusal> {
    let noise = question.noise.ok_or_else(|| Refusal::new("this engine needs a confidence"))?;
    check(question, noise)?;
    Ok(engine_on(question, noise, Terms::new(question, noise)))
}

fn engine_on(question: &Question, noise: Noise, terms: Terms) -> Scheduled {
    let claims = Claims::new(question);
    let method: Box<dyn Method> = if noise.flaky {
        Box::new(flaky::Flaky::new(claims, terms))
    } else if long_axes(question.grid.shape()).len() <= 1 {
        Box::new(line::Line::new(question, claims, terms))
    } else {
        Box::new(grid::Anchored::new(claims, terms))
    };
    Scheduled::new(
        question,
        Box::new(Run::new(question, noise, terms, method)),
        run::DEFAULT_BUDGET,
    )
}

/// Refuses what cannot be done with a confidence.
fn check(question: &Question, noise: Noise) -> Result<(), Refusal> {
    let mode = if noise.flaky { "flaky" } else { "confidence" };
    let refuse = |why: &str| Err(Advice::error("").option(mode).text(why).into());
    let clash = |other: &'static str, why: &str| {
        let cause = Advice::error("").option(mode).text(" cannot be used with ").option(other);
        Err(cause.text(format!(": {why}")).into())
    };
    for (name, share) in [("confidence", noise.confidence), ("rate", noise.rate)] {
        if !(share > 0.0 && share < 1.0) {
            let cause = Advice::error("").option(name);
            return Err(cause.text(format!(" must be above 0 and below 1, not {share}")).into());
        }
    }
    match &question.goal {
        Goal::Find { .. } => {
            return refuse(" cannot find a value, since no two draws need agree; seek a frontier");
        }
        Goal::Cheapest(objective) if question.subjects[objective.subject].needs_probe() => {
            return refuse(" needs a cost that depends on the axes alone, not a measured one");
        }
        _ => {}
    }
    if question.repeat > 1 {
        return clash("repeat", "it decides by itself how often to draw at each cell");
    }
    let measured = || question.subjects.iter().filter(|subject| subject.needs_probe());
    if measured().any(|subject| subject.slack != Slack::None) {
        return clash("slack", "the chance of a pass must be monotone");
    }
    if measured().any(|subject| subject.detect) {
        return clash("detect", "the directions must be declared");
    }
    if !question.slow.is_empty() {
        return clash("slow", "a draw that is chosen must be made");
    }
    let (axes, long) = (question.grid.axes(), long_axes(question.grid.shape()).len());
    if question.start.iter().any(Option::is_some) && (noise.flaky || long > 1) {
        return clash("start", "only a search of one axis for a stated rate can move outward");
    }
    if let Some(open) = axes.iter().find(|axis| axis.is_open() && (noise.flaky || axes.len() > 1)) {
        return refuse(&format!(" needs an upper end on axis {}", quoted(open.name())));
    }
    let drawn = question.limits.iter().filter(|limit| question.subject_of(limit).needs_probe());
    match (noise.flaky, drawn.count()) {
        (true, _) if long != 1 => refuse(" needs exactly one axis with two values or more"),
        (true, drawn) if drawn != 1 || question.limits.len() != 1 => {
            refuse(" needs one verdict or one limit, on what the source gives")
        }
        (false, 0) => refuse(" needs a limit on what the source gives"),
        _ if question.grid.shape().is_empty() => refuse(" needs an axis"),
        _ => Ok(()),
    }
}
