//! How far a search has come.

use super::Search;
use crate::Count;
use crate::knowledge::Survey;

/// A snapshot of a running search. See [`Search::progress`].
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

impl<T> Search<T> {
    /// How far the search has come. This takes about a millisecond.
    ///
    /// ```
    /// use monoseek::{Grid, Options, Query, Search, Threshold};
    ///
    /// let query = Query::frontier(Threshold::AtLeast(true));
    /// let mut search = Search::new(&Grid::from_shape([100])?, query, &Options::new())?;
    /// search.tell(&[50], true.into())?;
    /// assert_eq!(search.progress().settled, 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn progress(&self) -> Progress {
        let Survey { unknown, probes_left, .. } = Survey::new(self.ledger.view());
        let spent = Count::from(self.probes).0;
        let ceiling = if spent <= self.plan.worst_case().0 {
            self.plan.worst_case()
        } else {
            self.plan.cells()
        };
        let ceiling =
            self.budget.map_or(ceiling.clone(), |budget| Count::from(budget).min(ceiling.clone()));
        let at_most_left = Count(ceiling.0.max(spent.clone()) - spent);
        let likely_left = probes_left.filter(|_| self.ledger.pricing.is_none());
        let likely_left = likely_left.map(|left| left.min(at_most_left.to_f64()).ceil() as u64);
        Progress {
            probes: self.probes,
            running: self.open.len(),
            settled: 1.0 - unknown,
            best_cost: self.ledger.best_cost(),
            at_most_left,
            likely_left,
        }
    }
}
