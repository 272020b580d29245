//! Crashes as a limit of their own.
//!
//! A crash that counts as a fail is first taken to run as the limits do, which costs no probe. A
//! cell that ran inside its cone refutes that, and the crashes then get directions of their own.

use super::evidence::Evidence;
use crate::engine::{Crashes, Direction, Limit, Origin, Question, Relation, Slack, Subject};
use crate::order::{AxisSet, axis_set};

/// The limit that every cell meets which does not crash.
pub(super) fn limit(subject: usize) -> Limit {
    Limit { subject, relation: Relation::AtLeast, bound: true.into(), text: "no crash".into() }
}

/// The axes along which the first limit turns to fails, and whether all that take probes agree.
fn of_the_limits(question: &Question) -> (AxisSet, bool) {
    let shape = question.grid.shape();
    let falling = |limit: &Limit| {
        axis_set((0..shape.len()).filter(|&k| shape[k] > 1 && !question.passes_late(limit, k)))
    };
    let probed = question.limits.iter().filter(|limit| question.subject_of(limit).needs_probe());
    let each: Vec<AxisSet> = probed.map(falling).collect();
    let first = each.first().copied().unwrap_or(0);
    (first, !each.is_empty() && each.iter().all(|&other| other == first))
}

/// Says in `question` how crashes run. `ran` holds whether each cell ran, and is given the
/// directions that are taken. A guess that the limits do not suggest is made only if it `is_tested`.
pub(super) fn settle(question: &mut Question, ran: &mut Evidence, is_tested: bool) {
    let (usual, is_shared) = of_the_limits(question);
    ran.choose(usual);
    let fits = ran.disorder() == 0.0;
    if is_shared && fits && ran.falling == usual {
        return;
    }
    if fits && (is_tested || ran.unknown(question.grid.shape()).is_empty()) {
        let directions: Vec<Direction> = ran.directions(question.grid.shape().len());
        let (name, origin, slack) = ("running".into(), Origin::Ran, Slack::None);
        question.subjects.push(Subject {
            name,
            origin,
            directions,
            detect: false,
            slack,
            unit: None,
        });
        question.limits.push(limit(question.subjects.len() - 1));
    } else if question.is_pass_fail() {
        // Scattered among fails that have no number either, crashes are fails like those.
        return;
    }
    question.crashes = Crashes::Alone;
}
