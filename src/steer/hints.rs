//! Which answers of an earlier run its optimum rests on.

use super::directions::Learner;
use crate::engine::{Choice, Engine, Findings, Proposer, Role, Seen, Spending};

/// Among more answers than this no proof is looked for, since that takes the square of their number.
const MOST_PRUNED: usize = 512;

/// The best cell of an optimum, and a least set of other answers that prove it, or else that
/// refute its premise; or the cells of a front. `fresh` gives a learner that knows no answer.
pub(super) fn grounds(hints: &Findings, fresh: &dyn Fn() -> Option<Learner>) -> Option<Vec<Seen>> {
    if hints.question.is_pareto() {
        return Some(hints.solution.front().cells.clone());
    }
    let best = hints.solution.optimum().best.as_ref()?;
    let suffice = |answers: &[Seen]| {
        fresh().is_some_and(|mut learner| {
            for seen in answers {
                drop(learner.tell(seen.index(), None, seen.answer().clone()));
            }
            match hints.breach {
                Some(_) => learner.is_contradicted(),
                None if learner.is_contradicted() => false,
                None => learner.choose(Role::Search, Spending::default()) == Choice::Done,
            }
        })
    };
    let others = hints.answers.iter().filter(|seen| seen.index() != best.index());
    let mut kept: Vec<_> = [best].into_iter().chain(others).take(MOST_PRUNED).cloned().collect();
    kept.truncate((1..=kept.len()).rfind(|&count| suffice(&kept[..count]))?);
    let mut place = 1;
    while place < kept.len() {
        let seen = kept.remove(place);
        if !suffice(&kept) {
            kept.insert(place, seen);
            place += 1;
        }
    }
    Some(kept)
}
