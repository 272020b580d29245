//! How far the entries are out of order, and which inferred cells that puts in doubt.

use super::ledger::Ledger;
use crate::Count;
use crate::order::{Inversion, View, doubtful};

pub(crate) struct Doubt {
    /// The disorder that causes the doubt, or else the largest. It names places among the answers.
    pub(crate) disorder: Option<Inversion>,
    /// The inferred cells that are in doubt. None are where slack allows for the disorder.
    pub(crate) doubtful: Count,
    /// The slack that the answer rests on.
    pub(crate) slack: Option<f64>,
}

impl Doubt {
    pub(super) fn new<T>(ledger: &Ledger<T>) -> Self {
        let (query, disorders) = (&ledger.setup.query, ledger.disorders.as_ref());
        let slack = ledger.band.as_ref().map(|band| band.slack);
        let matters = |near: &Inversion| {
            ledger.matched.is_none() && slack.is_none_or(|slack| near.exceeds(slack))
        };
        let near = disorders.and_then(|disorders| disorders.near()).filter(matters);
        let view = View { knowledge: ledger.probes().0, ..ledger.view() };
        let count =
            |near: Inversion| Count(doubtful(view, query.relation, query.target(), near.size));
        let doubtful = near.map(count).unwrap_or_default();
        let cause = near.filter(|_| doubtful > Count::default());
        Self { disorder: cause.or_else(|| disorders?.largest()), doubtful, slack }
    }
}
