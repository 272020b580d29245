//! What a search has learnt, and why it stopped.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};
use std::{fmt, ops::Range};

use super::ledger::{Ledger, Probe};
use crate::error::OracleError;
use crate::knowledge::{Knowledge, cheapest_unknown, settled_cells};
use crate::{Count, Grid};

/// Why a search stopped. Only [`Complete`](Self::Complete) gives the whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The query is answered. The answer may be that the value is absent, or that nothing passes.
    Complete,
    /// The budget ran out.
    Budget,
    /// Skipped cells hide part of the answer. See [`Outcome::undecided`].
    Undecided,
    /// The array is not monotone as declared. See [`Outcome::contradiction`].
    Contradiction,
    /// The oracle failed. See [`Outcome::error`].
    Error,
    /// The search was stopped, or has not finished yet.
    Interrupted,
}

/// A pass and a fail that cannot both be right if the array is monotone as declared.
#[derive(Clone, Debug, PartialEq)]
pub struct Contradiction<T> {
    pub(super) passing: Probe<T>,
    pub(super) failing: Probe<T>,
    pub(super) axes: Vec<usize>,
}

impl<T> Contradiction<T> {
    /// The cell that passes. For `find`, its entry is no less than the value.
    pub fn passing(&self) -> &Probe<T> {
        &self.passing
    }

    /// The cell that fails, though it should pass at least as easily.
    pub fn failing(&self) -> &Probe<T> {
        &self.failing
    }

    /// The axes on which the two differ, the likeliest to be wrongly declared first. There are
    /// none if one cell was given both verdicts.
    pub fn axes(&self) -> &[usize] {
        &self.axes
    }
}

/// How many cells have each verdict. See [`Outcome::counts`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The cells that are known to pass.
    pub passing: Count,
    /// The cells that are known to fail.
    pub failing: Count,
    /// The rest.
    pub unknown: Count,
}

/// All that a search has learnt. Look at its [`status`](Self::status) first: after an early stop,
/// the rest describes only the answers so far.
///
/// ```
/// use monoseek::{Driver, Grid, Options, Query, Search, Status, Threshold, oracle};
///
/// let area = oracle::from_fn(|cell| cell[0] * cell[1]);
/// let query = Query::frontier(Threshold::AtLeast(12));
/// let mut search = Search::new(&Grid::from_shape([5, 5])?, query, &Options::new())?;
/// let outcome = futures::executor::block_on(Driver::new(&area).run(&mut search));
///
/// assert_eq!(outcome.status(), Status::Complete);
/// let smallest: Vec<_> = outcome.passing_edge().iter().map(|probe| probe.index()).collect();
/// assert_eq!(smallest, [[3, 4], [4, 3]]);
/// assert_eq!(outcome.counts().passing.to_u128(), Some(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use = "a search may have stopped early or failed: look at its status"]
pub struct Outcome<T> {
    ledger: Arc<Ledger<T>>,
    status: Status,
    probes: u64,
    verified: u64,
    error: Option<(Vec<u64>, OracleError)>,
    undecided: Vec<Vec<u64>>,
    /// The failing edge and the passing edge.
    edges: [OnceLock<Vec<Probe<T>>>; 2],
}

impl<T: PartialOrd + Clone> Outcome<T> {
    pub(super) fn new(ledger: Arc<Ledger<T>>, status: Status, probes: u64, verified: u64) -> Self {
        let mut undecided: Vec<_> =
            ledger.undecided().map(|cell| ledger.orientation.turn(cell)).collect();
        undecided.sort_unstable();
        Self { ledger, status, probes, verified, error: None, undecided, edges: Default::default() }
    }

    pub(crate) fn with_error(self, cell: Vec<u64>, error: OracleError) -> Self {
        let status = if self.status == Status::Contradiction { self.status } else { Status::Error };
        Self { status, error: Some((cell, error)), ..self }
    }

    /// Why the search stopped.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The grid that was searched.
    pub fn grid(&self) -> &Grid {
        &self.ledger.grid
    }

    /// How many probes were started, checks included. Unasked answers are not counted.
    pub fn probes(&self) -> u64 {
        self.probes
    }

    /// How many inferred cells were checked, and agreed.
    pub fn verified(&self) -> u64 {
        self.verified
    }

    /// Every answer, in order of arrival.
    pub fn answers(&self) -> &[Probe<T>] {
        &self.ledger.answers
    }

    /// The passing probes that no other pass implies, sorted by index.
    pub fn passing_edge(&self) -> &[Probe<T>] {
        self.edge(true)
    }

    /// The failing probes that no other fail implies, sorted by index.
    pub fn failing_edge(&self) -> &[Probe<T>] {
        self.edge(false)
    }

    fn edge(&self, passes: bool) -> &[Probe<T>] {
        self.edges[usize::from(passes)].get_or_init(|| {
            let ids = self.ledger.knowledge.edge(passes);
            let mut edge: Vec<_> = ids.map(|id| self.ledger.probe(id).clone()).collect();
            edge.sort_unstable_by(|a, b| a.index().cmp(b.index()));
            edge
        })
    }

    /// Whether `cell` passes, by probe or by inference. `None` if it is unknown or not in the grid.
    pub fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let Ledger { grid, knowledge, orientation, .. } = &*self.ledger;
        grid.contains(cell).then(|| knowledge.verdict(&orientation.turn(cell)))?
    }

    /// The unknown indexes on the line through `cell`. Each side of them has one verdict.
    pub(crate) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        let Ledger { grid, knowledge, orientation, .. } = &*self.ledger;
        let span = knowledge.open_span(&orientation.turn(cell), axis);
        let len = grid.shape()[axis];
        if orientation.is_mirrored(axis) { len - span.end..len - span.start } else { span }
    }

    /// How many cells pass and fail, exactly. It is computed from the edges on each call.
    pub fn counts(&self) -> Counts {
        let [passing, failing] =
            [true, false].map(|passes| settled_cells(&self.ledger.knowledge, passes));
        let unknown = self.grid().cells() - &passing - &failing;
        Counts { passing: Count(passing), failing: Count(failing), unknown: Count(unknown) }
    }

    /// For `find`, a cell that holds the value.
    pub fn matched(&self) -> Option<&Probe<T>> {
        self.ledger.matched.map(|id| self.ledger.probe(id))
    }

    /// For `find` with no match, the greatest entry below the value.
    pub fn below(&self) -> Option<&Probe<T>> {
        self.beside_absent_value(false)
    }

    /// For `find` with no match, the least entry above the value.
    pub fn above(&self) -> Option<&Probe<T>> {
        self.beside_absent_value(true)
    }

    fn beside_absent_value(&self, passes: bool) -> Option<&Probe<T>> {
        let absent = self.ledger.query.match_up_to.is_some() && self.ledger.matched.is_none();
        absent.then(|| self.nearest_threshold(passes))?
    }

    /// The failing probe that is nearest to passing.
    pub fn closest(&self) -> Option<&Probe<T>> {
        self.nearest_threshold(false)
    }

    fn nearest_threshold(&self, passes: bool) -> Option<&Probe<T>> {
        let toward_passing = |a: &&Probe<T>, b: &&Probe<T>| match (a.entry(), b.entry()) {
            (Some(a), Some(b)) => self.ledger.query.compare(a, b).unwrap_or(Ordering::Equal),
            (a, b) => a.is_some().cmp(&b.is_some()),
        };
        let edge = self.edge(passes).iter();
        if passes { edge.min_by(toward_passing) } else { edge.max_by(toward_passing) }
    }

    /// For `cheapest`, the cheapest pass that was found. It is the optimum if the search is complete.
    pub fn best(&self) -> Option<&Probe<T>> {
        Some(self.ledger.probe(self.ledger.pricing.as_ref()?.best?.0))
    }

    /// The cost of [`best`](Self::best).
    pub fn cost(&self) -> Option<f64> {
        self.ledger.best_cost()
    }

    /// For `cheapest`, a cost that no passing cell is below. `None` if nothing can pass.
    pub fn lower_bound(&self) -> Option<f64> {
        let pricing = self.ledger.pricing.as_ref()?;
        let unknown = (self.status != Status::Complete)
            .then(|| cheapest_unknown(self.ledger.view(), &*pricing.cost));
        unknown.flatten().or(self.cost())
    }

    /// Whether the direction of the [`Cost`](crate::Cost) was only sampled, so that the optimum
    /// rests on an assumption.
    pub fn cost_assumed(&self) -> bool {
        self.ledger.pricing.as_ref().is_some_and(|pricing| pricing.assumed)
    }

    /// The skipped cells that hide part of the answer, sorted by index.
    pub fn undecided(&self) -> &[Vec<u64>] {
        &self.undecided
    }

    /// The first two verdicts that contradicted each other.
    pub fn contradiction(&self) -> Option<&Contradiction<T>> {
        self.ledger.contradiction.as_ref()
    }

    /// Two probes whose entries are out of order though their verdicts agree, as noise makes them.
    /// The first should be no nearer to passing than the second, and is. Computed on each call.
    pub fn disorder(&self) -> Option<(&Probe<T>, &Probe<T>)> {
        let ledger = &*self.ledger;
        let knowledge = &ledger.knowledge;
        let mut entries: Vec<(usize, &T)> =
            (0..knowledge.len()).filter_map(|id| Some((id, ledger.probe(id).entry()?))).collect();
        entries.sort_by(|a, b| ledger.query.compare(b.1, a.1).unwrap_or(Ordering::Equal));
        // Going down the entries, no cell may lie above one whose entry was greater.
        let mut greater = Knowledge::new(knowledge.shape());
        for ties in entries.chunk_by(|a, b| a.1 == b.1) {
            for &(id, _) in ties {
                if let Some(lower) = greater.witness(knowledge.cell(id), true) {
                    return Some((ledger.probe(entries[lower].0), ledger.probe(id)));
                }
            }
            for cell in ties.iter().map(|&(id, _)| knowledge.cell(id)) {
                let implied = ties.len() > 1 && greater.witness(cell, true).is_some();
                greater.record(cell, true, f64::NAN, implied);
            }
        }
        None
    }

    /// The cell at which the oracle failed, and how.
    pub fn error(&self) -> Option<(&[u64], &OracleError)> {
        self.error.as_ref().map(|(cell, error)| (&cell[..], error))
    }
}

impl<T: PartialOrd + Clone + fmt::Debug> fmt::Debug for Outcome<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome")
            .field("status", &self.status)
            .field("probes", &self.probes)
            .field("passing_edge", &self.passing_edge())
            .field("failing_edge", &self.failing_edge())
            .field("contradiction", &self.contradiction())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
