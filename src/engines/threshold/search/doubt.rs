//! How far the entries are out of order, and which inferred cells that puts in doubt.

use super::ledger::SearchLedger;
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
    pub(super) fn new<T>(ledger: &SearchLedger<T>) -> Self {
        let (query, disorders) = (&ledger.setup.query, ledger.disorders.as_ref());
        let slack = ledger.slack();
        let doubt = disorders.filter(|_| ledger.matched.is_none()).and_then(|d| slack.doubt(d));
        let view = View { knowledge: ledger.probes().0, ..ledger.view() };
        let count = |(_, wider)| Count(doubtful(view, query.relation, query.target(), wider));
        let doubtful = doubt.map(count).unwrap_or_default();
        let cause = doubt.map(|(near, _)| near).filter(|_| doubtful > Count::default());
        Self { disorder: cause.or_else(|| disorders?.largest()), doubtful, slack: slack.reported() }
    }
}
