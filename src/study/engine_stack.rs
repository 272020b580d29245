//! Which engine answers a question.

use crate::Count;
use crate::advice::Refusal;
use crate::count::saturate;
use crate::engine::{
    Direction, Engine, EngineKind, Features, Findings, Goal, PROBE_LIMIT, Question, Scheduled,
};
use crate::engines::general::{self, Limits};
use crate::engines::noisy;
use crate::engines::threshold::Single;
use crate::steer::{self, Learner, Tradeoff};

/// `earlier` holds the findings of the groups that came before.
pub(super) fn engine(question: &Question, earlier: Vec<Findings>) -> Result<Scheduled, Refusal> {
    if let Some(noise) = question.noise {
        return Ok(noisy::engine(&with_signed_cost(question), noise));
    }
    let guessed = &with_hinted_directions(question);
    let learner = |earlier: Vec<Findings>| {
        Learner::new(guessed, move |question| {
            Ok(steer::slow(directed(question)?, question, &steer::alike(question, &earlier)))
        })
    };
    // A sweep takes its hints line by line, as from an earlier group.
    let is_swept = !question.slow.is_empty();
    let earlier =
        question.hints().map_or(earlier, |old| Vec::from_iter(is_swept.then(|| old.clone())));
    let mut engine: Box<dyn Engine> = match question.is_pareto() {
        true => Box::new(Tradeoff::new(Learner::new(guessed, directed)?)),
        false => steer::challenged(learner(earlier)?),
    };
    if let Some(hints) = question.hints().filter(|_| !is_swept) {
        let cold = worst_case(&Question { since: None, ..question.clone() }, true);
        let most = saturate(&steer::guided_bound(question, &cold.unwrap_or(0.into()).0));
        engine = steer::hinted(engine, hints, most, &|| learner(Vec::new()).ok());
    }
    let is_simple = question.subjects.iter().filter(|subject| subject.needs_probe()).count() == 1
        && question.limits.len() == 1;
    let most_probes = if is_simple { PROBE_LIMIT } else { Limits::MOST_PROBES };
    Ok(Scheduled::new(question, steer::start(engine, question), most_probes))
}

/// The directions that an earlier run showed are the first guess, where guesses are tested.
fn with_hinted_directions(question: &Question) -> Question {
    let mut guessed = question.clone();
    let hints = question.hints().filter(|_| question.tests_directions());
    for (place, shown) in hints.iter().flat_map(|hints| &hints.detected) {
        let ways = guessed.subjects[*place].directions.iter_mut().zip(shown);
        ways.for_each(|(way, shown)| *way = shown.unwrap_or(*way));
    }
    guessed
}

/// The engine for a question whose directions are known.
fn directed(question: &Question) -> Result<Box<dyn Engine>, Refusal> {
    let question = &with_signed_cost(question);
    if Features::of(question).suit(EngineKind::Threshold) {
        return Ok(Box::new(Single::new(question)?));
    }
    Ok(Box::new(Limits::new(question)?))
}

/// A cost that was left out is the place along the only axis, counted toward passing.
fn with_signed_cost(question: &Question) -> Question {
    let mut signed = question.clone();
    if let Goal::Cheapest(objective) = &mut signed.goal
        && let cost = &question.subjects[objective.subject]
        && cost.name.is_empty()
    {
        let late = question.limits.iter().any(|limit| {
            question.subject_of(limit).needs_probe() && question.passes_late(limit, 0)
        });
        objective.negated = late == (cost.directions[0] == Direction::Falls);
    }
    signed
}

/// The most probes that the search of one group takes, if there is such a bound.
pub(super) fn worst_case(question: &Question, is_first: bool) -> Option<Count> {
    if question.noise.is_some() {
        return None;
    }
    let (question, cells) = (&with_signed_cost(question), question.grid.cells());
    // No exact search probes a cell twice, which is all that bounds these.
    let learns = question.subjects.iter().any(|subject| subject.detect);
    let is_free = !question.slow.is_empty() || learns && !question.is_optimum();
    let Some(start) = steer::start_bound(question).filter(|_| !is_free) else {
        return Some(Count(cells));
    };
    let plan = match Features::of(question).suit(EngineKind::Threshold) {
        true => Single::plan(question),
        false => general::plan(question),
    };
    let Count(mut bound) = plan.worst_case;
    if learns {
        bound = steer::learning_bound(question, bound.max(Single::plan(question).worst_case.0));
    }
    if !is_first || question.since.is_some() {
        bound += steer::guided_bound(question, &bound);
    }
    Some(Count((bound + start).min(cells)))
}
