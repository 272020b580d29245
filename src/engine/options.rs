//! How a search spends its probes, and the most that it can spend.

use crate::{Count, Grid};

/// Checks per axis by default: one from a pass and one from a fail.
const CHECKS_PER_AXIS: u64 = 2;
/// At most one probe in this many of a budget is kept for checks.
const BUDGET_PER_CHECK: u64 = 5;
/// With no budget, a study's search stops after this many probes, before memory runs short.
pub(crate) const PROBE_LIMIT: u64 = 1_000_000;

/// How the next cell is chosen. On a monotone array, both give the same answer.
///
/// ```
/// use monoseek::{Options, Strategy};
///
/// let options = Options::new().strategy(Strategy::Peel);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Predicts the frontier from the answers so far. It takes far fewer probes on real functions,
    /// and its worst case is only a little higher.
    #[default]
    Guided,
    /// The surface peeling of Cheng, Sun and Yin, which has the best known worst case on cubes.
    /// It starts from the ends of the axes, so where one of several has no end, `Guided` is used.
    Peel,
}

/// The settings of a search.
///
/// ```
/// use monoseek::Options;
///
/// let options = Options::new().budget(200).jobs(4);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) strategy: Strategy,
    pub(crate) budget: Option<u64>,
    pub(crate) verify: Option<u64>,
    pub(crate) jobs: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { strategy: Strategy::default(), budget: None, verify: None, jobs: 1 }
    }
}

impl Options {
    /// The guided strategy, no budget, two checks per axis, and one job.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the strategy.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Allows at most this many probes, checks included. Up to a fifth is kept for the checks.
    #[must_use]
    pub fn budget(mut self, probes: u64) -> Self {
        self.budget = Some(probes);
        self
    }

    /// Allows up to this many more probes, on cells that were only inferred. They are what
    /// notices an axis that is declared the wrong way round.
    ///
    /// If every probe has the same verdict, most of them go to cells spread over the grid. By
    /// default there are then up to twelve more, as far as the [`plan`](crate::plan) has room.
    #[must_use]
    pub fn verify(mut self, probes: u64) -> Self {
        self.verify = Some(probes);
        self
    }

    /// Allows this many open questions at a time. Zero counts as one.
    #[must_use]
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs.max(1);
        self
    }

    pub(crate) fn checks(&self, grid: &Grid) -> u64 {
        self.verify.unwrap_or(CHECKS_PER_AXIS * grid.shape().len() as u64)
    }

    /// The part of the budget that is not kept for checks, where one answer takes up to `repeat` probes.
    pub(crate) fn search_budget_with_votes(&self, grid: &Grid, repeat: u64) -> Option<u64> {
        let budget = self.budget?;
        // Less than one whole vote would check nothing.
        let one_vote = if repeat > 1 && budget >= 2 * repeat { repeat } else { 0 };
        let wanted = self.checks(grid).saturating_mul(repeat);
        Some(budget - wanted.min(one_vote.max(budget / BUDGET_PER_CHECK)))
    }
}

/// What a search could cost. See [`plan`](crate::plan).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) cells: Count,
    pub(crate) worst_case: Count,
}

impl Plan {
    /// The cells of the grid, which is what a full sweep costs.
    pub fn cells(&self) -> &Count {
        &self.cells
    }

    /// The strategy's proven bound plus the checks, and at most [`cells`](Self::cells). It holds
    /// for every query and every monotone array, with one job and no skips. Several jobs start
    /// probes that an earlier answer would have spared, and so may take more.
    pub fn worst_case(&self) -> &Count {
        &self.worst_case
    }
}
