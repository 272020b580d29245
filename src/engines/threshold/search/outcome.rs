//! What a search has learnt.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};
use std::{fmt, ops::Range};

use super::band::Settled;
use super::contradiction::Contradiction;
use super::cost::Best;
use super::setup::Setup;
use super::snapshot::{LentLedger, Snapshot};
use crate::engine::Probe;
use crate::engine::Status;
use crate::error::OracleError;
use crate::order::{Knowledge, cheapest_unknown, complete_counts, out_of_order, settled_cells};
use crate::{Counts, Grid, Value};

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
    snapshot: Snapshot<T>,
    /// With slack, what stands in for the ledger's knowledge.
    settled: Option<Arc<Settled>>,
    matched: Option<usize>,
    best: Option<Best>,
    contradiction: Option<Contradiction<T>>,
    status: Status,
    probes: u64,
    verified: u64,
    error: Option<(Vec<u64>, OracleError)>,
    undecided: Vec<Vec<u64>>,
    answers: OnceLock<Vec<Probe<T>>>,
    /// The failing edge and the passing edge.
    edges: [OnceLock<Vec<Probe<T>>>; 2],
}

impl<T: PartialOrd + Clone> Outcome<T> {
    pub(super) fn new(ledger: &LentLedger<T>, status: Status, probes: u64, verified: u64) -> Self {
        let mut undecided: Vec<_> =
            ledger.undecided().map(|cell| ledger.setup.orientation.mirror(cell)).collect();
        undecided.sort_unstable();
        Self {
            snapshot: ledger.snapshot(),
            settled: ledger.band.as_ref().map(|band| band.settled().into()),
            matched: ledger.matched,
            best: ledger.best.clone(),
            contradiction: ledger.contradiction.clone(),
            status,
            probes,
            verified,
            error: None,
            undecided,
            answers: OnceLock::new(),
            edges: Default::default(),
        }
    }

    fn setup(&self) -> &Setup<T> {
        &self.snapshot.setup
    }

    /// The answer at this place in the order of arrival.
    pub(crate) fn answer(&self, place: usize) -> &Probe<T> {
        self.snapshot.answers.get(place)
    }

    pub(crate) fn each_answer(&self) -> impl Iterator<Item = &Probe<T>> {
        self.snapshot.answers.iter()
    }

    /// Looks at the verdicts, and at the place among the answers of each probe that gave them.
    fn read<R>(&self, look: impl FnOnce(&Knowledge, &[usize]) -> R) -> R {
        match &self.settled {
            Some(settled) => look(&settled.knowledge, &settled.places),
            None => {
                let ledger = self.snapshot.ledger();
                look(&ledger.knowledge, &ledger.places)
            }
        }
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
        &self.setup().grid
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
        self.answers.get_or_init(|| self.each_answer().cloned().collect())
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
            let mut edge: Vec<_> = self.read(|knowledge, places| {
                knowledge.edge(passes).map(|id| self.answer(places[id]).clone()).collect()
            });
            edge.sort_unstable_by(|a, b| a.index().cmp(b.index()));
            edge
        })
    }

    /// Whether `cell` passes, by probe or by inference. `None` if it is unknown or not in the grid.
    pub fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let cell = self.grid().contains(cell).then(|| self.setup().orientation.mirror(cell))?;
        self.read(|knowledge, _| knowledge.alone.get(&cell).copied().or(knowledge.verdict(&cell)))
    }

    /// The indexes on the line through `cell` that neither edge implies. Each side of them has one
    /// verdict.
    pub(crate) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        let orientation = &self.setup().orientation;
        let span = self.read(|knowledge, _| knowledge.open_span(&orientation.mirror(cell), axis));
        orientation.mirror_range(axis, span)
    }

    /// With slack, the probes that neither edge implies and whether each passes, sorted by index.
    pub(crate) fn mixed(&self) -> Vec<(&Probe<T>, bool)> {
        let mixed = self.settled.iter().flat_map(|settled| &settled.mixed);
        let mut mixed: Vec<_> =
            mixed.map(|&(place, passes)| (self.answer(place), passes)).collect();
        mixed.sort_unstable_by_key(|(probe, _)| probe.index());
        mixed
    }

    /// How many cells pass and fail. It is computed from the edges on each call.
    ///
    /// The counts of a complete frontier are exact. So are others, unless the edges are so tangled
    /// that counting would take seconds, as on many axes. Some cells then count as unknown.
    pub fn counts(&self) -> Counts {
        let is_whole =
            self.status == Status::Complete && self.best.is_none() && self.matched.is_none();
        let counted = self.read(|knowledge, _| {
            let alone = |passes: bool| knowledge.settled_alone(passes);
            match is_whole {
                true => complete_counts(knowledge, [true, false].map(alone)),
                false => {
                    [true, false].map(|passes| settled_cells(knowledge, passes) + alone(passes))
                }
            }
        });
        Counts::of_grid(self.grid().shape(), counted)
    }

    /// For `find`, a cell that holds the value.
    pub fn matched(&self) -> Option<&Probe<T>> {
        self.matched.map(|place| self.answer(place))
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
        let absent = self.setup().query.match_up_to.is_some() && self.matched.is_none();
        absent.then(|| self.nearest_threshold(passes))?
    }

    /// Of all the failing probes, the one that is nearest to passing.
    pub fn closest(&self) -> Option<&Probe<T>> {
        self.nearest_threshold(false)
    }

    fn nearest_threshold(&self, passes: bool) -> Option<&Probe<T>> {
        let query = &self.setup().query;
        let toward_passing = |a: &&Probe<T>, b: &&Probe<T>| match (a.entry(), b.entry()) {
            (Some(a), Some(b)) => query.relation.compare(a, b).unwrap_or(Ordering::Equal),
            (a, b) => a.is_some().cmp(&b.is_some()),
        };
        let verdict = |probe: &Probe<T>| query.relation.passes(probe.entry()?, &query.bound);
        let seen = self.each_answer().filter(|probe| verdict(probe) == Some(passes));
        // Of equal entries, one on the edge is taken.
        match passes {
            true => self.edge(true).iter().chain(seen).min_by(toward_passing),
            false => seen.chain(self.edge(false)).max_by(toward_passing),
        }
    }

    /// For `cheapest`, the cheapest pass that was found. It is the optimum if the search is complete.
    pub fn best(&self) -> Option<&Probe<T>> {
        self.best.as_ref().map(|best| self.answer(best.place))
    }

    /// The cost of [`best`](Self::best), as the nearest `f64`.
    pub fn cost(&self) -> Option<f64> {
        self.exact_cost().map(Value::to_f64)
    }

    pub(crate) fn exact_cost(&self) -> Option<Value> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// For `cheapest`, a cost that no passing cell is below, as the nearest `f64`. `None` if
    /// nothing can pass.
    pub fn lower_bound(&self) -> Option<f64> {
        self.exact_lower_bound().map(Value::to_f64)
    }

    pub(crate) fn exact_lower_bound(&self) -> Option<Value> {
        let pricing = self.setup().pricing.as_ref()?;
        let unknown = (self.status != Status::Complete)
            .then(|| cheapest_unknown(self.snapshot.ledger().sure(), &*pricing.cost));
        // If it was cut short, the search for it may have ended on a box that is too dear.
        let is_lower = |least: &Value| self.exact_cost().is_none_or(|best| *least < best);
        unknown.flatten().filter(is_lower).or(self.exact_cost())
    }

    /// Whether the direction of the [`Cost`](crate::Cost) was only sampled, so that the optimum
    /// rests on an assumption.
    pub fn cost_assumed(&self) -> bool {
        self.setup().pricing.as_ref().is_some_and(|pricing| pricing.assumed)
    }

    /// The skipped cells that hide part of the answer, sorted by index.
    pub fn undecided(&self) -> &[Vec<u64>] {
        &self.undecided
    }

    /// The first two answers that contradicted each other.
    pub fn contradiction(&self) -> Option<&Contradiction<T>> {
        self.contradiction.as_ref()
    }

    /// Two probes whose entries are out of order though their verdicts agree, as noise makes them.
    /// The first should be no nearer to passing than the second, and is. Computed on each call.
    pub fn disorder(&self) -> Option<(&Probe<T>, &Probe<T>)> {
        let ledger = self.snapshot.ledger();
        let (knowledge, relation) = (&ledger.knowledge, self.setup().query.relation);
        let probe = |id: usize| self.answer(ledger.places[id]);
        let entries = (0..knowledge.len()).filter(|&id| probe(id).entry().is_some()).collect();
        let (shape, cell) = (knowledge.shape(), |id| knowledge.cell(id));
        let compare = |a: usize, b: usize| relation.compare(probe(a).entry()?, probe(b).entry()?);
        let (greater, lesser) =
            out_of_order(shape, &vec![false; shape.len()], entries, cell, compare)?;
        Some((probe(greater), probe(lesser)))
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
