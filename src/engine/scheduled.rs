//! The [`Engine`] trait, and an engine under the scheduler as a state machine.

use std::sync::Arc;

use super::findings::{Findings, Verdicts};
use super::progress::Progress;
use super::progress::Spending;
use super::question::Question;
use super::scheduler::{Caps, Proposer, Scheduler};
use super::status::{Status, Step};
use crate::Answer;
use crate::error::OracleError;
use crate::measurements::Measurements;

/// The skips that a search with a confidence bears, if the user did not say.
const SKIPPED_DRAWS: u64 = 1000;

/// One way to search. It chooses cells, takes answers and gives its findings, with no I/O.
///
/// Cells are in the user's indexes. An entry holds every measurement that the question reads, in
/// the unit of its [`Subject`](super::Subject).
pub(crate) trait Engine: Proposer + Send {
    /// Takes an answer: in any order, also a late, repeated or unasked one. An error leaves all as
    /// it was.
    ///
    /// `order` counts the probes that were started before this one, and so tells apart two draws
    /// at one cell. An answer that was not asked for has none: those of earlier runs come first,
    /// in the order in which they were asked for.
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError>;

    /// Takes back a probe that will get no answer. With no `order`, it is a draw that an earlier
    /// run started and never finished.
    fn withdraw(&mut self, cell: &[u64], order: Option<u64>);

    /// Whether the run should go on past this failed probe, as if it had been skipped. That is so
    /// for a check that the answer does not rest on.
    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool;

    /// Whether answers contradict the premise.
    fn is_contradicted(&self) -> bool;

    /// The verdicts so far. It is quick enough to call for each probe.
    fn verdicts(&self) -> Arc<dyn Verdicts>;

    /// How far the search has come. It is quick enough to call ten times a second.
    fn progress(&self, spending: Spending) -> Progress;

    /// All that was learnt, by a search that has this status unless its answers contradict.
    fn findings(&self, status: Status) -> Findings;
}

/// A search as `ask` and `tell`. It keeps the contract of [`Search`](crate::Search).
pub(crate) struct Scheduled {
    pub(crate) scheduler: Scheduler,
    pub(crate) engine: Box<dyn Engine>,
}

impl Scheduled {
    /// With no budget, the search stops after `most_probes`.
    pub(crate) fn new(question: &Question, engine: Box<dyn Engine>, most_probes: u64) -> Self {
        let skips = question.max_skips.or(question.noise.map(|_| SKIPPED_DRAWS));
        let (caps, repeat) = (Caps { probes: Some(most_probes), skips }, question.repeat.max(1));
        let scheduler = Scheduler::new(&question.grid, &question.options, repeat.into(), caps);
        let scheduler = if question.noise.is_some() { scheduler.of_draws() } else { scheduler };
        Self { scheduler, engine }
    }

    pub(crate) fn ask(&mut self) -> Step {
        self.scheduler.ask(&mut *self.engine)
    }

    /// See [`Engine::tell`].
    pub(crate) fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let is_skip = matches!(answer, Answer::Skip);
        self.engine.tell(cell, order, answer)?;
        self.scheduler.note_answer(cell, is_skip);
        Ok(())
    }

    pub(crate) fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        self.scheduler.withdraw(cell);
        self.engine.withdraw(cell, order);
    }

    pub(crate) fn progress(&self) -> Progress {
        self.engine.progress(self.scheduler.spending())
    }

    pub(crate) fn findings(&self) -> Findings {
        let Scheduler { probes, status, stop, .. } = &self.scheduler;
        let mut findings = self.engine.findings(*status);
        findings.probes = *probes;
        findings.dismiss_doubt_beyond_steps();
        if findings.status == *status {
            findings.stop = stop.clone();
        }
        findings
    }
}
