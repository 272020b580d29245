//! What all engines have in common: the [`Question`] that they take, the [`Engine`] that a run
//! drives, and the [`Findings`] that a report shows.

mod error;
mod findings;
mod options;
mod probe;
mod progress;
mod question;
mod status;

pub use error::{QueryError, TellError};
pub(crate) use findings::*;
pub(crate) use options::PROBE_LIMIT;
pub use options::{Options, Plan, Strategy};
pub use probe::Probe;
pub use progress::{Counts, Progress};
pub(crate) use question::*;
pub(crate) use status::Halt;
pub use status::{Status, Step};

use crate::Answer;
use crate::error::OracleError;
use crate::measurements::Measurements;

/// A search as a state machine with no I/O. It keeps the contract of [`Search`](crate::Search).
///
/// Cells are in the user's indexes. An entry holds every measurement that the question reads, in
/// the unit of its [`Subject`].
pub(crate) trait Engine: Send {
    /// The next cell to evaluate, if there is one now.
    fn ask(&mut self) -> Step;

    /// Takes an answer. `order` counts the probes that [`ask`](Self::ask) gave before this one,
    /// and so tells apart two draws at one cell. An answer that was not asked for has none: those
    /// of earlier runs come first, in the order in which they were asked for.
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError>;

    /// Takes back a probe that will get no answer. With no `order`, it is a draw that an earlier
    /// run started and never finished.
    fn withdraw(&mut self, cell: &[u64], order: Option<u64>);

    /// Replaces the count of probes given with the count of evaluations that really started.
    fn set_probes(&mut self, probes: u64);

    /// Allows no further probe.
    fn end_budget(&mut self);

    /// Whether the run should go on past this failed probe, as if it had been skipped. That is so
    /// for a check that the answer does not rest on.
    fn forgives(&mut self, _cell: &[u64], _error: &OracleError) -> bool {
        false
    }

    /// Whether `cell`, which was just asked for, is a check that the answer could do without.
    fn is_check(&self, cell: &[u64]) -> bool {
        self.findings().verdicts.verdict(cell).is_some()
    }

    /// How far the search has come. It is quick enough to call ten times a second.
    fn progress(&self) -> Progress;

    /// All that was learnt so far.
    fn findings(&self) -> Findings;
}
