//! The state machine that users hold: a query, `ask`, `tell` and an outcome.

mod cost;
mod ledger;
mod numeric;
mod options;
mod orientation;
mod outcome;
mod progress;
mod query;
mod verify;

use std::{fmt, sync::Arc};

pub use cost::Cost;
use ledger::Ledger;
pub use ledger::{Probe, TellError};
pub use options::{Options, Plan, Strategy, plan};
pub use outcome::{Contradiction, Counts, Outcome, Status};
pub use progress::Progress;
pub use query::{Query, QueryError, Threshold};
use verify::Verifier;

use crate::knowledge::{Cell, below};
use crate::strategy::{Chooser, Problem};
use crate::{Answer, Grid};

/// What [`Search::ask`] returns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Evaluate this cell, and [`tell`](Search::tell) the answer.
    Probe(Vec<u64>),
    /// There is nothing to ask until an open question is answered.
    Waiting,
    /// The [`outcome`](Search::outcome) is ready. Questions that are still open are not needed.
    Finished,
}

/// A search of one array, as a state machine with no I/O, clock or runtime.
///
/// # Contract
///
/// - [`ask`](Self::ask) never gives a cell twice, unless it was [withdrawn](Self::withdraw). Apart
///   from the checks of [`Options::verify`], it never gives one that earlier answers settle.
/// - Up to [`Options::jobs`] questions are open at a time. [`Step::Waiting`] always means that at
///   least one is.
/// - [`tell`](Self::tell) takes answers in any order, also late and unasked ones. To resume, tell
///   a new search the old answers.
/// - A repeated answer is ignored, but an entry replaces a skip.
/// - Verdicts that contradict each other finish the search with [`Status::Contradiction`].
/// - The same calls give the same questions.
///
/// ```
/// use monoseek::{Grid, Options, Query, Search, Step};
///
/// let grid = Grid::from_shape([1000, 1000])?;
/// let mut search = Search::new(&grid, Query::find(391), &Options::new())?;
/// while let Step::Probe(cell) = search.ask() {
///     search.tell(&cell, (cell[0] * cell[1]).into())?;
/// }
/// assert_eq!(search.outcome().matched().and_then(|probe| probe.entry()), Some(&391));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Search<T> {
    /// Shared with outcomes, and copied only if the search goes on while one is alive.
    ledger: Arc<Ledger<T>>,
    chooser: Chooser,
    verifier: Verifier,
    plan: Plan,
    jobs: usize,
    budget: Option<u64>,
    /// The part of the budget that is not kept for checks.
    search_budget: Option<u64>,
    probes: u64,
    open: Vec<Question>,
    /// Questions that were withdrawn or wait for the budget. They come before any new one.
    held: Vec<Question>,
    status: Status,
}

#[derive(Debug)]
struct Question {
    cell: Cell,
    is_check: bool,
    /// How many verdicts there were when it was chosen.
    chosen_at: usize,
}

impl<T: PartialOrd + Clone> Search<T> {
    /// A search that knows nothing yet.
    pub fn new(grid: &Grid, query: Query<T>, options: &Options) -> Result<Self, QueryError> {
        let ledger = Ledger::new(grid, query)?;
        let search_budget = options.search_budget(grid);
        let problem = Problem {
            grid: grid.clone(),
            mirrored: (0..grid.shape().len()).map(|k| ledger.orientation.is_mirrored(k)).collect(),
            target: (ledger.query.number)(ledger.query.target()),
            low_passes: ledger.query.low_passes(),
            match_up_to: ledger.query.match_up_to.as_ref().map(ledger.query.number),
            priced: ledger.pricing.is_some(),
            budget: search_budget,
            jobs: options.jobs,
            guided: options.strategy == Strategy::Guided,
        };
        Ok(Self {
            ledger: Arc::new(ledger),
            chooser: Chooser::new(problem),
            verifier: Verifier::new(options.checks(grid), grid.shape().len()),
            plan: plan(grid, options),
            jobs: options.jobs,
            budget: options.budget,
            search_budget,
            probes: 0,
            open: Vec::new(),
            held: Vec::new(),
            status: Status::Interrupted,
        })
    }

    /// The next cell to evaluate, if there is one now.
    pub fn ask(&mut self) -> Step {
        if self.ledger.contradiction.is_some() || self.ledger.matched.is_some() {
            self.status = Status::Complete;
            return Step::Finished;
        }
        if self.open.len() >= self.jobs && self.awaits_answer(true) {
            return Step::Waiting;
        }
        let has_job = self.open.len() < self.jobs;
        let within = |budget: Option<u64>, probes: u64| budget.is_none_or(|budget| probes < budget);
        let (may_search, may_probe) =
            (within(self.search_budget, self.probes), within(self.budget, self.probes));

        let unanswered = self.hold_question();
        if unanswered && may_search {
            return if has_job { self.release(false) } else { Step::Waiting };
        }
        if self.awaits_answer(false) {
            return Step::Waiting;
        }
        if may_probe && self.hold_check() {
            return if has_job { self.release(true) } else { Step::Waiting };
        }
        // What the checks have no use for goes back to the search.
        if may_probe && unanswered {
            return if has_job { self.release(false) } else { Step::Waiting };
        }
        if self.awaits_answer(true) {
            return Step::Waiting;
        }
        self.status = match self.ledger.undecided().next() {
            _ if unanswered => Status::Budget,
            Some(_) => Status::Undecided,
            None => Status::Complete,
        };
        Step::Finished
    }

    /// Gives the search the answer for a cell.
    pub fn tell(&mut self, cell: &[u64], answer: Answer<T>) -> Result<(), TellError> {
        if !self.ledger.grid.contains(cell) {
            return Err(TellError::OutOfRange { cell: cell.to_vec() });
        }
        let ledger = Arc::make_mut(&mut self.ledger);
        let turned = ledger.orientation.turn(cell);
        let question = self.open.iter().chain(&self.held).find(|question| question.cell == turned);
        let unknown =
            question.is_some_and(|q| !q.is_check && q.chosen_at == ledger.knowledge.len());
        if ledger.record(cell, &turned, answer, unknown)? {
            match question {
                Some(question) => self.verifier.verified += u64::from(question.is_check),
                None => self.verifier.adopt(ledger, &turned),
            }
        }
        ledger.knowledge.pending.remove(&turned);
        self.open.retain(|question| question.cell != turned);
        self.held.retain(|question| question.cell != turned);
        Ok(())
    }

    /// Takes back an open question that will get no answer, as when its probe was cancelled. The
    /// cell is asked for again if it is still needed. Its first probe still counts.
    pub fn withdraw(&mut self, cell: &[u64]) {
        let turned = self.ledger.grid.contains(cell).then(|| self.ledger.orientation.turn(cell));
        self.held
            .extend(self.open.extract_if(.., |question| Some(&question.cell) == turned.as_ref()));
    }

    /// All that was learnt so far. Until [`ask`](Self::ask) has said [`Step::Finished`], the
    /// status is [`Status::Interrupted`].
    pub fn outcome(&self) -> Outcome<T> {
        let status =
            if self.ledger.contradiction.is_some() { Status::Contradiction } else { self.status };
        Outcome::new(self.ledger.clone(), status, self.probes, self.verifier.verified)
    }

    /// Whether an open question could still change the outcome.
    fn awaits_answer(&self, checks_too: bool) -> bool {
        self.open
            .iter()
            .any(|question| if question.is_check { checks_too } else { self.is_needed(question) })
    }

    fn is_needed(&self, question: &Question) -> bool {
        let (view, cell) = (self.ledger.view(), &question.cell);
        // A fail that is too dear to matter itself may still rule out a skipped cell.
        let is_detour = || {
            view.bare().verdict(cell).is_none()
                && self.ledger.undecided().any(|skipped| below(skipped, cell))
        };
        question.chosen_at == view.knowledge.len() || view.verdict(cell).is_none() || is_detour()
    }

    /// Makes sure that the search's next question is held, if it has one.
    fn hold_question(&mut self) -> bool {
        while let Some(at) = self.held.iter().position(|question| !question.is_check) {
            if self.is_needed(&self.held[at]) {
                return true;
            }
            let settled = self.held.remove(at).cell;
            Arc::make_mut(&mut self.ledger).knowledge.pending.remove(&settled);
        }
        let cell = self.chooser.next(self.ledger.view(), self.probes);
        self.hold(cell, false)
    }

    fn hold_check(&mut self) -> bool {
        self.held.iter().any(|question| question.is_check) || {
            let cell = self.verifier.next(&self.ledger);
            self.hold(cell, true)
        }
    }

    fn hold(&mut self, cell: Option<Cell>, is_check: bool) -> bool {
        let Some(cell) = cell else { return false };
        let knowledge = &mut Arc::make_mut(&mut self.ledger).knowledge;
        knowledge.pending.insert(cell.clone());
        self.held.push(Question { cell, is_check, chosen_at: knowledge.len() });
        true
    }

    fn release(&mut self, is_check: bool) -> Step {
        let at = self.held.iter().position(|question| question.is_check == is_check);
        let question = self.held.remove(at.expect("a question of this kind was just held"));
        let cell = self.ledger.orientation.turn(&question.cell);
        self.open.push(question);
        self.probes += 1;
        self.status = Status::Interrupted;
        Step::Probe(cell)
    }
}

/// What the driver needs beyond the public contract.
impl<T> Search<T> {
    pub(crate) fn withdraw_all(&mut self) {
        self.held.append(&mut self.open);
    }

    pub(crate) fn probes(&self) -> u64 {
        self.probes
    }

    /// Replaces the count of questions with the count of evaluations that they really started.
    pub(crate) fn set_probes(&mut self, probes: u64) {
        self.probes = probes;
    }

    pub(crate) fn budget(&self) -> Option<u64> {
        self.budget
    }

    /// Allows no further probe.
    pub(crate) fn end_budget(&mut self) {
        (self.budget, self.search_budget) = (Some(0), Some(0));
    }
}

impl<T> fmt::Debug for Search<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("shape", &self.ledger.grid.shape())
            .field("probes", &self.probes)
            .field("open", &self.open.len())
            .finish_non_exhaustive()
    }
}
