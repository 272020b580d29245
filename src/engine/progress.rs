//! How far a search has come, and how many cells it has settled.

use num_bigint::BigUint;

use super::options::Plan;
use crate::count::{Count, product};

/// How the probes stand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spending {
    pub(crate) probes: u64,
    pub(crate) running: usize,
    pub(crate) budget: Option<u64>,
    /// Whether a cell that is chosen now is started. If not, the choice only shows what is left.
    pub(crate) may_start: bool,
}

/// A snapshot of a running search. See [`Search::progress`](crate::Search::progress).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The probes that were started.
    pub probes: u64,
    /// How many of them are running.
    pub running: usize,
    /// The share of the grid that needs no more probes, from 0 to 1, estimated from a sample.
    pub settled: f64,
    /// For `cheapest`, the cost of the best pass so far.
    pub best_cost: Option<f64>,
    /// What is left of the budget or of the worst case, whichever is less. The worst case is
    /// proven for one job and no skips.
    pub at_most_left: Count,
    /// A rough estimate of the probes that are left, once there are grounds for one.
    pub likely_left: Option<u64>,
}

impl Progress {
    /// That of a search which has settled nothing.
    pub(crate) fn new(plan: &Plan, Spending { probes, running, budget, .. }: Spending) -> Self {
        let spent = Count::from(probes);
        let most = if spent <= plan.worst_case { &plan.worst_case } else { &plan.cells };
        let most = budget.map_or(most.clone(), |budget| Count::from(budget).min(most.clone()));
        let at_most_left = Count(most.max(spent.clone()).0 - spent.0);
        Self { probes, running, settled: 0.0, best_cost: None, at_most_left, likely_left: None }
    }
}

/// How many cells have each verdict. See [`Outcome::counts`](crate::Outcome::counts).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The cells that are known to pass.
    pub passing: Count,
    /// The cells that are known to fail.
    pub failing: Count,
    /// The rest. After an early stop, it may also hold cells that would take too long to count.
    pub unknown: Count,
}

impl Counts {
    /// So many cells of a grid pass and fail, and the rest are unknown.
    pub(crate) fn of_grid(shape: &[u64], [passing, failing]: [BigUint; 2]) -> Self {
        let unknown = Count(product(shape.iter().copied()) - &passing - &failing);
        Self { passing: Count(passing), failing: Count(failing), unknown }
    }
}
