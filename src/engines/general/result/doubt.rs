//! How far the values are out of order, and how many inferred cells that puts in doubt.

use super::count::count;
use crate::engine::Disorder;
use crate::engines::general::ledger::Ledger;
use crate::{Count, Counts};

/// The disorder of each subject that has any, and the cells that no probe would settle if each
/// subject had a slack of several times its disorder near the bound.
pub(super) fn doubt(ledger: &Ledger) -> (Vec<Disorder>, Count) {
    let mut found: Vec<Disorder> = Vec::new();
    let mut slacks: Vec<_> = ledger.criteria.iter().map(|criterion| criterion.slack).collect();
    let mut is_doubted = false;
    for (criterion, slack) in ledger.criteria.iter().zip(&mut slacks).filter(|(c, _)| !c.is_free())
    {
        let (disorders, subject) = (ledger.disorders(criterion), criterion.limit.subject);
        let doubt = slack.doubt(&disorders).filter(|_| criterion.has_bound);
        if let Some((_, wider)) = doubt {
            (*slack, is_doubted) = (wider, true);
        }
        if let Some(inversion) = doubt.map(|(near, _)| near).or(disorders.largest())
            && found.iter().all(|disorder| disorder.subject != subject)
        {
            let pair = inversion.pair.map(|place| ledger.answers[place].clone());
            found.push(Disorder { subject, pair, size: inversion.size });
        }
    }
    (found, if is_doubted { doubtful(ledger, &ledger.with_slacks(&slacks)) } else { 0.into() })
}

/// How many more cells `ledger` closes than `wary` does.
fn doubtful(ledger: &Ledger, wary: &Ledger) -> Count {
    let closed = |ledger: &Ledger| {
        let (Counts { passing, failing, .. }, is_exact) =
            count(ledger, &ledger.criteria, true, false);
        (if ledger.objective().is_some() { failing.0 } else { failing.0 + passing.0 }, is_exact)
    };
    let [(all, all_is_exact), (sure, sure_is_exact)] = [ledger, wary].map(closed);
    // Two counts that were cut short may hide the difference between them.
    let is_hidden = !(all_is_exact && sure_is_exact)
        && wary.probed().any(|criterion| wary.coneless_of(criterion).next().is_some());
    Count((all.max(sure.clone()) - sure).max(u8::from(is_hidden).into()))
}
