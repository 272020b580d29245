//! What the answers of an earlier run say of today's question.

use std::sync::Arc;

use crate::engine::{Choice, Findings, Question, Role, Spending, Stop};
use crate::{Status, advice::Refusal, study::stack::Reused};

/// Puts into `question` what an engine of its own concludes from `answers`, with no probe.
pub(super) fn inform(
    question: &mut Question,
    answers: impl Iterator<Item = Reused>,
) -> Result<(), Refusal> {
    let mut engine = super::engine_stack::engine(question, Vec::new())?.engine;
    for Reused { cell, answer } in answers {
        match answer {
            // An answer that it refuses leaves it as it was.
            Some(answer) => drop(engine.tell(&cell, None, answer)),
            None => engine.withdraw(&cell, None),
        }
    }
    // Where no proof is sought, the best that was found is the answer.
    let is_done = engine.is_contradicted()
        || question.is_pareto() && !question.has_tolerance()
        || engine.choose(Role::Search, Spending::default()) == Choice::Done;
    let (stop, status) =
        if is_done { (engine.conclude(), Status::Complete) } else { (None, Status::Interrupted) };
    let findings = engine.findings(stop.as_ref().map_or(status, Stop::status));
    if let Some(since) = &mut question.since {
        since.before = Some(Arc::new(Findings { stop, ..findings }));
    }
    Ok(())
}
