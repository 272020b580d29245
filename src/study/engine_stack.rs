//! Which engine answers a question.

use crate::Count;
use crate::advice::Refusal;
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
    if question.is_pareto() {
        let tradeoff = Box::new(Tradeoff::new(Learner::new(question, directed)?));
        return Ok(Scheduled::new(question, steer::start(tradeoff, question), Limits::MOST_PROBES));
    }
    let learner = Learner::new(question, move |question| {
        Ok(steer::slow(directed(question)?, question, &steer::alike(question, &earlier)))
    })?;
    let is_simple = question.subjects.iter().filter(|subject| subject.needs_probe()).count() == 1
        && question.limits.len() == 1;
    let most_probes = if is_simple { PROBE_LIMIT } else { Limits::MOST_PROBES };
    Ok(Scheduled::new(question, steer::start(steer::challenged(learner), question), most_probes))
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
    if !is_first {
        bound += steer::guided_bound(question, &bound);
    }
    Some(Count((bound + start).min(cells)))
}
