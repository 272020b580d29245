//! What a source may know of the evaluation that it is running, beyond the cell.

/// One run of a source at one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Evaluation {
    /// Differs for every evaluation, also after resuming. It fits in 31 bits, as every generator
    /// of random numbers takes that.
    pub(crate) seed: u32,
    /// From 0 to the jobs less one, and never shared by two evaluations that are running.
    pub(crate) slot: usize,
}

tokio::task_local! {
    static CURRENT: Evaluation;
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
