//! Which engine answers a question.

use crate::advice::Refusal;
use crate::engine::{Direction, Engine, Findings, Goal, Question};
use crate::limits::{self, Limits};
use crate::single::Single;
use crate::{Count, plan};

/// `earlier` holds the findings of the groups that came before.
pub(super) fn engine(
    question: &Question,
    _earlier: &[&Findings],
) -> Result<Box<dyn Engine>, Refusal> {
    directed(question)
}

/// The engine for a question whose directions are known.
fn directed(question: &Question) -> Result<Box<dyn Engine>, Refusal> {
    let question = &with_signed_cost(question);
    if Single::suits(question) {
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

/// The most probes that one search takes, if there is such a bound.
pub(super) fn worst_case(question: &Question) -> Option<Count> {
    let question = &with_signed_cost(question);
    match question.noise {
        Some(_) => None,
        None if Single::suits(question) => Some(plan(&question.grid, &question.options).worst_case),
        None => Some(limits::plan(question).worst_case),
    }
}
