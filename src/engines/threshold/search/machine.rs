//! [`Search`], the public state machine.

use std::fmt;

use super::outcome::Outcome;
use super::prover::Prover;
use super::query::Query;
use super::setup::Extras;
use crate::engine::{Caps, Scheduler, Stop};
use crate::{Answer, Grid, Options, Progress, QueryError, Status, Step, TellError};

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
    prover: Prover<T>,
    pub(crate) scheduler: Scheduler,
}

impl<T: PartialOrd + Clone> Search<T> {
    /// A search that knows nothing yet.
    pub fn new(grid: &Grid, query: Query<T>, options: &Options) -> Result<Self, QueryError> {
        let prover = Prover::new(grid, query, options, Extras::default())?;
        Ok(Self { prover, scheduler: Scheduler::new(grid, options, 1, Caps::default()) })
    }

    /// The next cell to evaluate, if there is one now.
    pub fn ask(&mut self) -> Step {
        self.scheduler.ask(&mut self.prover)
    }

    /// Gives the search the answer for a cell.
    pub fn tell(&mut self, cell: &[u64], answer: Answer<T>) -> Result<(), TellError> {
        let is_skip = matches!(answer, Answer::Skip);
        self.prover.tell(cell, answer)?;
        self.scheduler.note_answer(cell, is_skip);
        Ok(())
    }

    /// Takes back an open question that will get no answer, as when its probe was cancelled. The
    /// cell is asked for again if it is still needed. Its first probe still counts.
    pub fn withdraw(&mut self, cell: &[u64]) {
        self.scheduler.withdraw(cell);
        self.prover.withdraw(cell);
    }

    /// All that was learnt so far. Until [`ask`](Self::ask) has said [`Step::Finished`], the
    /// status is [`Status::Interrupted`].
    ///
    /// It is cheap to take and to keep. The search may go on, and the outcome stays as it was.
    pub fn outcome(&self) -> Outcome<T> {
        let Scheduler { probes, status, stop, .. } = &self.scheduler;
        // Only a study withholds an answer that the budget left no room to check.
        let status = if *stop == Some(Stop::Unchecked) { Status::Complete } else { *status };
        self.prover.outcome(status, *probes)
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
        self.prover.progress(self.scheduler.spending())
    }

    pub(crate) fn withdraw_all(&mut self) {
        self.scheduler.withdraw_all();
        self.prover.requests.withdraw_all();
    }
}

impl<T> fmt::Debug for Search<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("shape", &self.prover.ledger.setup.grid.shape())
            .field("probes", &self.scheduler.probes)
            .field("open", &self.scheduler.spending().running)
            .finish_non_exhaustive()
    }
}
