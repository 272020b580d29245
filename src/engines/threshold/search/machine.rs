//! [`Search`]: which cell to give next, within the jobs and the budget, and when to stop.

use std::fmt;

use super::doubt::Doubt;
use super::ledger::Ledger;
use super::outcome::Outcome;
use super::query::Query;
use super::requests::{Purpose, Requests};
use super::setup::{Extras, Setup};
use super::snapshot::Shared;
use crate::engine::Progress;
use crate::engine::{Halt, Status};
use crate::engine::{Options, Plan};
use crate::engine::{QueryError, TellError};
use crate::{Answer, Grid, Step};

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
    ledger: Shared<T>,
    requests: Requests,
    plan: Plan,
    jobs: usize,
    budget: Option<u64>,
    /// The part of the budget that is not kept for checks.
    search_budget: Option<u64>,
    probes: u64,
    /// The cells that were given.
    asked: u64,
    /// How many of those were skipped, checks aside.
    skips: u64,
    status: Status,
    halt: Option<Halt>,
}

impl<T: PartialOrd + Clone> Search<T> {
    /// A search that knows nothing yet.
    pub fn new(grid: &Grid, query: Query<T>, options: &Options) -> Result<Self, QueryError> {
        Self::with(grid, query, options, Extras::default())
    }

    pub(crate) fn with(
        grid: &Grid,
        query: Query<T>,
        options: &Options,
        extras: Extras,
    ) -> Result<Self, QueryError> {
        let setup = Setup::new(grid, query, extras)?;
        let search_budget = options.search_budget_with_votes(grid, extras.repeat);
        Ok(Self {
            requests: Requests::new(&setup, options, search_budget),
            ledger: Shared::new(Ledger::new(setup.into())),
            plan: extras.plan(grid, options),
            jobs: options.jobs,
            budget: options.budget,
            search_budget,
            probes: 0,
            asked: 0,
            skips: 0,
            status: Status::Interrupted,
            halt: None,
        })
    }

    /// The next cell to evaluate, if there is one now.
    pub fn ask(&mut self) -> Step {
        self.halt = None;
        if self.ledger.contradiction.is_some() || self.ledger.matched.is_some() {
            self.status = Status::Complete;
            return Step::Finished;
        }
        let open = self.requests.open();
        if open >= self.jobs && self.requests.awaits(&self.ledger, true) {
            return Step::Waiting;
        }
        let within = |budget: Option<u64>, probes: u64| budget.is_none_or(|budget| probes < budget);
        // A vote that has begun may take all its repeats, and must leave the checks their share.
        let votes = (self.ledger.setup.extras.repeat - 1).saturating_mul(open as u64 + 1);
        let may_search = within(self.search_budget, self.probes.saturating_add(votes));
        let may_probe = within(self.budget, self.probes);

        let unanswered = self.requests.hold_search(&mut self.ledger, self.probes);
        let limit = self.limit_met().filter(|_| unanswered);
        let goes_on = unanswered && limit.is_none();
        if goes_on && may_search {
            return self.release(false);
        }
        if self.requests.awaits(&self.ledger, false) {
            return Step::Waiting;
        }
        if may_probe && self.requests.hold_check(&mut self.ledger) {
            return self.release(true);
        }
        // What the checks have no use for goes back to the search.
        if goes_on && may_probe {
            return self.release(false);
        }
        if self.requests.awaits(&self.ledger, true) {
            return Step::Waiting;
        }
        self.finish(unanswered, limit);
        Step::Finished
    }

    /// Gives the search the answer for a cell.
    pub fn tell(&mut self, cell: &[u64], answer: Answer<T>) -> Result<(), TellError> {
        if !self.ledger.setup.grid.contains(cell) {
            return Err(TellError::OutOfRange { cell: cell.to_vec() });
        }
        let is_skip = matches!(answer, Answer::Skip);
        let purpose = self.requests.answer(self.ledger.edit(), cell, answer)?;
        self.skips +=
            u64::from(is_skip && purpose.is_some_and(|purpose| purpose != Purpose::Check));
        Ok(())
    }

    /// Takes back an open question that will get no answer, as when its probe was cancelled. The
    /// cell is asked for again if it is still needed. Its first probe still counts.
    pub fn withdraw(&mut self, cell: &[u64]) {
        let Setup { grid, orientation, .. } = &*self.ledger.setup;
        if grid.contains(cell) {
            self.requests.withdraw(&orientation.mirror(cell));
        }
    }

    /// All that was learnt so far. Until [`ask`](Self::ask) has said [`Step::Finished`], the
    /// status is [`Status::Interrupted`].
    ///
    /// It is cheap to take and to keep. The search may go on, and the outcome stays as it was.
    pub fn outcome(&self) -> Outcome<T> {
        let status =
            if self.ledger.contradiction.is_some() { Status::Contradiction } else { self.status };
        Outcome::new(&self.ledger, status, self.probes, self.requests.verified())
    }

    /// Gives the held check or the search's held cell, if a job is free for it.
    fn release(&mut self, is_check: bool) -> Step {
        let has_job = self.requests.open() < self.jobs;
        let Some(Some(cell)) = has_job.then(|| self.requests.release(&mut self.ledger, is_check))
        else {
            return Step::Waiting;
        };
        self.probes += 1;
        self.asked += 1;
        self.status = Status::Interrupted;
        Step::Probe(cell)
    }

    /// The limit of [`Extras`] that bars the search from another probe, if one does.
    fn limit_met(&self) -> Option<Halt> {
        let Extras { max_probes, max_skips, .. } = self.ledger.setup.extras;
        let is_among_skips = |&most: &u64| {
            // Each probe that is running may be one more skip.
            let running = self.requests.needed(&self.ledger).count() as u64;
            self.skips + running >= most && self.ledger.undecided().next().is_some()
        };
        let probes = max_probes.filter(|&most| self.asked >= most).map(Halt::Probes);
        probes.or_else(|| max_skips.filter(is_among_skips).map(Halt::Skips))
    }

    fn finish(&mut self, unanswered: bool, limit: Option<Halt>) {
        if let Some(found) = self.ledger.doubt_of_sole_verdict() {
            self.ledger.edit().contradiction = Some(found);
            return;
        }
        self.status = match limit {
            Some(Halt::Skips(_)) => Status::Undecided,
            _ if unanswered => Status::Budget,
            _ if self.ledger.undecided().next().is_some() => Status::Undecided,
            _ => Status::Complete,
        };
        let is_unchecked =
            self.status == Status::Complete && self.requests.lacks_checks(&mut self.ledger);
        self.halt = limit.or(is_unchecked.then_some(Halt::Unchecked));
    }
}

impl<T> Search<T> {
    /// How far the search has come. This takes about a millisecond, or a few on many axes.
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
        Progress::new(&self.ledger, &self.plan, self.budget, self.probes, self.requests.open())
    }

    /// Why the last [`ask`](Self::ask) finished short, beyond what the status says.
    pub(crate) fn halt(&self) -> Option<Halt> {
        self.halt
    }

    /// How far the entries are out of order, and what that puts in doubt. See [`Extras::watches`].
    pub(crate) fn doubt(&self) -> Doubt {
        Doubt::new(&self.ledger)
    }

    /// Whether the answers so far imply that `cell` fails, so that its own is not needed.
    pub(crate) fn is_inferred_to_fail(&self, cell: &[u64]) -> bool {
        let Setup { grid, orientation, .. } = &*self.ledger.setup;
        grid.contains(cell)
            && self.ledger.sure().knowledge.witness(&orientation.mirror(cell), false).is_some()
    }

    pub(crate) fn withdraw_all(&mut self) {
        self.requests.withdraw_all();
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
            .field("shape", &self.ledger.setup.grid.shape())
            .field("probes", &self.probes)
            .field("open", &self.requests.open())
            .finish_non_exhaustive()
    }
}
