//! Choosing how `check` reads a source.

use super::source::Opened;
use super::stack::{Stack, timing::of_cheap_reads};
use crate::advice::{Advice, Refusal};
use crate::check::{CheckFailure, Checked, Computed, End, Finding, Sampler, scan};
use crate::count::saturate;
use crate::driver::{Probing, ProbingEnd};
use crate::engine::Question;
use crate::report::words::grouped;

/// The most cells of a formula that are computed with no budget: some minutes of work.
const MAX_UNASKED_CELLS: u64 = 1_000_000_000;

pub(super) struct Checking<'a> {
    pub(super) source: &'a Opened,
    pub(super) question: &'a Question,
    pub(super) stack: &'a Stack,
    pub(super) waits_for_all: bool,
}

/// Refuses a check that would be costly and has no budget.
pub(super) fn admit(
    source: &Opened,
    question: &Question,
    has_time_budget: bool,
) -> Result<(), Refusal> {
    let is_vast = !source.is_file() && saturate(&question.grid.cells()) > MAX_UNASKED_CELLS;
    let why = match question.options.budget {
        _ if has_time_budget => return Ok(()),
        None if source.costly => "each probe of a function, a program or a URL is costly".into(),
        None if is_vast => format!("there are more than {} cells", grouped(MAX_UNASKED_CELLS)),
        _ => return Ok(()),
    };
    let cause = Advice::error("`check` needs ").setting("budget", "N");
    Err(cause.text(format!(", the most probes to make, since {why}")).into())
}

impl Checking<'_> {
    pub(super) async fn run(&self, stop: impl Future + Clone + Unpin) -> Checked {
        let Self { source, question, stack, .. } = *self;
        let start = std::time::Instant::now();
        let (mut finding, time) = match self.read_whole(stop.clone()).await {
            Some(finding) => (finding, of_cheap_reads(start.elapsed())),
            None => (self.sample(stop).await, stack.timing().total()),
        };
        if let Err(error) = stack.finish() {
            finding.end = End::Failed(CheckFailure { cell: None, error });
        }
        Checked {
            finding,
            time,
            grid: question.grid_of(&question.subjects[0]),
            shorten: source.shorten,
            is_table: source.is_file(),
            reused: stack.reused.len(),
            journal: stack.journal.clone(),
        }
    }

    fn budget(&self) -> u64 {
        self.question.options.budget.unwrap_or(u64::MAX)
    }

    /// Reads a file or a formula in bulk, if the budget allows all of it.
    async fn read_whole(&self, stop: impl Future) -> Option<Finding> {
        let grid = &self.question.grid_of(&self.question.subjects[0]);
        let affords_all = self.budget() >= saturate(&grid.cells());
        #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
        {
            use super::source::Contents;
            match &self.source.contents {
                Some(Contents::Array(array)) if affords_all => {
                    return Some(scan(&**array, grid, stop).await);
                }
                Some(Contents::Table(table))
                    if !self.question.is_measured()
                        && self.budget() >= table.entries().count() as u64 =>
                {
                    let mut entries = crate::check::Scattered::new(grid);
                    table.entries().for_each(|(cell, value)| entries.push(cell, value));
                    let probes = entries.len() as u64;
                    return Some(entries.conclude(End::Whole, probes, stop).await);
                }
                _ => {}
            }
        }
        if !affords_all
            || self.stack.deadline.is_some()
            || self.source.costly
            || self.source.is_file()
        {
            return None;
        }
        Some(scan(&Computed { grid, oracle: &*self.source.oracle }, grid, stop).await)
    }

    async fn sample(&self, stop: impl Future + Clone + Unpin) -> Finding {
        let Self { source, question, stack, waits_for_all } = *self;
        let (subject, jobs) = (&question.subjects[0], question.options.jobs);
        let grid = question.grid_of(subject);
        let mut sampler = Sampler::new(&grid, subject, self.budget(), jobs, source.costly);
        for reused in &stack.reused {
            reused.answer.iter().for_each(|answer| sampler.reuse(&reused.cell, answer));
        }
        let probing = Probing {
            oracle: &*stack.oracle,
            meter: Some(&stack.meter),
            probes_before: 0,
            budget: question.options.budget,
            waits_for_all,
        };
        let end = match probing.run(&mut sampler, stop.clone(), |_, _| {}).await {
            ProbingEnd::Finished if sampler.answered == saturate(&grid.cells()) => End::Whole,
            ProbingEnd::Finished => End::Early,
            ProbingEnd::Stopped => End::Interrupted,
            ProbingEnd::Failed(cell, error) => {
                End::Failed(CheckFailure { cell: Some(cell), error })
            }
        };
        sampler.entries.conclude(end, stack.meter.count(), stop).await
    }
}
