//! What passes between a probe's caller and its source beside the cell and the answer.

use std::{cell::Cell, time::Duration};

use super::usage::Usage;
use crate::error::{ErrorKind, OracleError};

/// One run of a source at one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Evaluation {
    /// Differs for every evaluation, also after resuming. It fits in 31 bits, as every generator
    /// of random numbers takes that.
    pub(crate) seed: u32,
    /// From 0 to the jobs less one, and never shared by two evaluations that are running.
    pub(crate) slot: usize,
    /// Its place in the order of asking, under which the journal keeps it.
    pub(crate) order: u64,
    /// Whether the run reads its [`Usage`], which is then worth measuring with care.
    pub(crate) is_measured: bool,
    /// The time past which it fails anyway. A source that can should then end it, as a timeout.
    pub(crate) time_limit: Option<Duration>,
}

tokio::task_local! {
    static CURRENT: Evaluation;
    static REPORTED: Cell<Usage>;
    /// Whether a journal has so far held every answer that the probe needed, if one was asked.
    static ALL_REUSED: Cell<Option<bool>>;
}

impl Evaluation {
    /// The evaluation that the calling probe belongs to, if a study started it.
    pub(crate) fn current() -> Option<Self> {
        CURRENT.try_with(|evaluation| *evaluation).ok()
    }

    /// Runs `probe` as this evaluation, and gives what its source [reported](report_usage).
    pub(crate) async fn run<F: Future>(self, probe: F) -> (F::Output, Usage) {
        let reporting = async { (probe.await, REPORTED.with(Cell::get)) };
        CURRENT.scope(self, REPORTED.scope(Cell::default(), reporting)).await
    }
}

/// Says what the calling probe used, for a source that knows better than a clock around it.
pub(crate) fn report_usage(usage: Usage) {
    let _ = REPORTED.try_with(|reported| reported.set(usage));
}

/// Drops `probe` at the time limit of `evaluation`, if a tokio runtime is there to tell the time.
pub(crate) async fn drop_at_limit<T>(
    evaluation: Option<Evaluation>,
    probe: impl Future<Output = Result<T, OracleError>>,
) -> Result<T, OracleError> {
    let limit = evaluation.and_then(|evaluation| evaluation.time_limit);
    let Some(limit) = limit.filter(|_| tokio::runtime::Handle::try_current().is_ok()) else {
        return probe.await;
    };
    let too_slow = |_| OracleError::new(ErrorKind::Timeout, format!("it took over {limit:?}"));
    tokio::time::timeout(limit, probe).await.map_err(too_slow)?
}

/// Runs `probe`, and says whether it was free: a journal held every answer that it needed.
pub(crate) async fn watch_reuse<F: Future>(probe: F) -> (F::Output, bool) {
    let watched = async { (probe.await, ALL_REUSED.with(Cell::get) == Some(true)) };
    ALL_REUSED.scope(Cell::new(None), watched).await
}

/// Tells [`watch_reuse`] whether a journal reused an answer, or had to ask its source.
#[cfg(feature = "journal")]
pub(crate) fn note_source(reused: bool) {
    let _ = ALL_REUSED.try_with(|all| all.set(Some(reused && all.get() != Some(false))));
}
