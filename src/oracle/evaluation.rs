//! What passes between a probe's caller and its source beside the cell and the answer.

use std::cell::Cell;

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
}

tokio::task_local! {
    static CURRENT: Evaluation;
    /// Whether a journal has so far held every answer that the probe needed, if one was asked.
    static ALL_REUSED: Cell<Option<bool>>;
}

impl Evaluation {
    /// The evaluation that the calling probe belongs to, if a study started it.
    pub(crate) fn current() -> Option<Self> {
        CURRENT.try_with(|evaluation| *evaluation).ok()
    }

    /// Runs `probe` as this evaluation.
    pub(crate) async fn run<F: Future>(self, probe: F) -> F::Output {
        CURRENT.scope(self, probe).await
    }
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
