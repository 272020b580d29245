//! Estimating how far a search has come.

use super::ledger::SearchLedger;
use crate::engine::Spending;
use crate::order::LineSurvey;
use crate::{Plan, Progress};

impl Progress {
    pub(super) fn of_ledger<T>(ledger: &SearchLedger<T>, plan: &Plan, spending: Spending) -> Self {
        let spent = Self::new(plan, spending);
        let view = ledger.sure();
        let survey = LineSurvey::new(view);
        let alone = view.knowledge.alone.len() as f64 / plan.cells().to_f64().max(1.0);
        let is_estimable = ledger.setup.pricing.is_none() && ledger.band.is_none();
        // On a budget, probes are spread thinly, and do not show how dense the frontier is.
        let if_vast = || spending.budget.is_none().then(|| survey.probes_left_if_vast(view))?;
        let estimate = || survey.probes_left.or_else(if_vast);
        let likely_left = is_estimable.then(estimate).flatten();
        Self {
            settled: (1.0 - survey.unknown + alone).min(1.0),
            best_cost: ledger.best.as_ref().map(|best| best.cost.to_f64()),
            likely_left: likely_left
                .map(|left| left.min(spent.at_most_left.to_f64()).ceil() as u64),
            ..spent
        }
    }
}
