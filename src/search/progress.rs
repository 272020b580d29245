//! How far a search has come.

use super::Search;
use crate::Count;

/// Lines of the grid that are sampled: enough for about a percent, in about a millisecond.
const SAMPLED_LINES: u32 = 1000;
/// Sampled lines on which the frontier must be found before the rest is estimated from them.
const LINES_FOR_ESTIMATE: u32 = 20;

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
        let view = self.ledger.view();
        let shape = view.shape();
        let (mut open_cells, mut open_lines, mut crossed_lines) = (0.0, 0, 0);
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]).filter(|_| !shape.contains(&0));
        let mut unknown = f64::from(shape.is_empty() && view.verdict(&[]).is_none());
        if let Some(axis) = longest {
            let mut rng = fastrand::Rng::with_seed(0);
            for _ in 0..SAMPLED_LINES {
                let cell: Vec<u64> = shape.iter().map(|&n| rng.u64(0..n)).collect();
                let span = view.open_span(&cell, axis);
                open_cells += span.end.saturating_sub(span.start) as f64;
                open_lines += u32::from(!span.is_empty());
                crossed_lines +=
                    u32::from(span.is_empty() && (1..shape[axis]).contains(&span.start));
            }
            unknown = open_cells / (shape[axis] as f64 * f64::from(SAMPLED_LINES));
        }

        let spent = Count::from(self.probes).0;
        let ceiling = if spent <= self.plan.worst_case().0 {
            self.plan.worst_case()
        } else {
            self.plan.cells()
        };
        let ceiling =
            self.budget.map_or(ceiling.clone(), |budget| Count::from(budget).min(ceiling.clone()));
        let at_most_left = Count(ceiling.0.max(spent.clone()) - spent);
        // Each open line is taken to cost what each line that crosses the frontier has cost.
        let likely_left = (crossed_lines >= LINES_FOR_ESTIMATE && self.ledger.pricing.is_none())
            .then(|| {
                let per_line = view.knowledge.len() as f64 / f64::from(crossed_lines);
                (per_line * f64::from(open_lines)).min(at_most_left.to_f64()).ceil() as u64
            });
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
