//! The most that a search can cost.

use super::fallback::Fallback;
use super::ledger::Ledger;
use crate::engine::Question;
use crate::{Count, Plan};

/// The probes that it takes to double up to the end of an axis that has no upper end.
const DOUBLINGS: u64 = 64;

/// What a search could cost. The worst case holds for one job, and no skips or crashes.
pub(crate) fn plan(question: &Question) -> Plan {
    let (ledger, cells) = (Ledger::new(question), question.grid.cells());
    let open_axes = question.grid.axes().iter().filter(|axis| axis.is_open()).count() as u64;
    let worst_case = match ledger.probed().next() {
        None => 0_u64.into(),
        Some(_) if ledger.has_slack() || question.is_pareto() || question.has_rule() => {
            cells.clone()
        }
        Some(_) => {
            let extra = question.options.checks(&question.grid);
            Fallback::new(&ledger).worst_case() + extra + open_axes * DOUBLINGS
        }
    };
    Plan { worst_case: Count(worst_case.min(cells.clone())), cells: Count(cells) }
}
