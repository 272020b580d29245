//! `check`: whether a source is monotone as declared.

mod dominance;
mod finding;
mod report;
mod sample;
mod scan;
mod scattered;
#[cfg(test)]
mod tests;
mod walk;

use self::finding::{End, Finding};
use self::report::Report;
use self::sample::Sampler;
use self::scan::{Computed, scan};
use self::scattered::Scattered;
use super::args::{RunArgs, ThresholdArgs};
use super::report::words::{grouped, name};
use super::run::announce;
use super::source::{Source, file::Contents};
use super::stack::{Judge, Stack};
use super::{UsageError, interruption};
use crate::{Grid, Value, count};

/// The most cells of a formula that are computed with no budget: some minutes of work.
const MAX_UNASKED_CELLS: u64 = 1_000_000_000;

pub(super) async fn run(threshold: &ThresholdArgs, args: &RunArgs) -> Result<u8, UsageError> {
    if args.output.csv || args.output.plot.is_some() {
        return Err(UsageError("`check` has no table or plot to give; use --json".into()));
    }
    // Only a program must be told which kind of entry to give.
    let numbers = threshold.is_given() || !args.source.is_program();
    let needs = args.stack.needs(numbers, args.search.jobs);
    let mut source = args.source.open(&args.axes, needs).await?;
    let judge = if numbers { Judge::Order } else { Judge::AtLeast(Value::Bool(true)) };
    let examined = examine(&source, judge, args).await;
    source.shut().await;
    let (grid, stack, mut finding) = examined?;
    if let Err(error) = stack.finish() {
        finding.end = End::Failed(finding::Failure { cell: None, error });
    }
    Report { finding, grid, source: &source, stack: &stack }.print(&args.output)
}

/// How many cells there are, or `u64::MAX` if there are more.
fn cells(grid: &Grid) -> u64 {
    count::saturate(&grid.cells())
}

async fn examine(
    source: &Source,
    judge: Judge,
    args: &RunArgs,
) -> Result<(Grid, Stack, Finding), UsageError> {
    let grid = args.axes.directed(&source.grid)?;
    let budget = budget(source, args.search.budget)?;
    let stack = args.stack.build(source, judge)?;
    announce(source, &stack, args.output.quiet);
    let stop = interruption()?;
    let affords_all = budget >= cells(&grid);
    let mut entries = Scattered::new(&grid);
    let finding = match &source.contents {
        Some(Contents::Array(array)) if affords_all => scan(&**array, &grid, stop).await,
        None if affords_all && !source.costly => {
            scan(&Computed { grid: &grid, oracle: &source.oracle }, &grid, stop).await
        }
        Some(Contents::Table(table)) if budget >= table.entries().len() as u64 => {
            table.entries().for_each(|(cell, value)| entries.push(cell, value));
            let probes = entries.len() as u64;
            conclude(entries, End::Whole, probes, stop).await
        }
        _ => {
            let jobs = args.search.jobs;
            let sampler = Sampler { stack: &stack, budget, jobs, is_costly: source.costly };
            let end = tokio::select! {
                end = sampler.fill(&mut entries) => end,
                () = stop => End::Interrupted,
            };
            conclude(entries, end, stack.meter.count(), interruption()?).await
        }
    };
    Ok((grid, stack, finding))
}

fn budget(source: &Source, given: Option<u64>) -> Result<u64, UsageError> {
    if let Some(axis) = source.grid.axes().iter().find(|axis| axis.is_open()) {
        let axis = name(axis);
        return Err(UsageError(format!(
            "`check` probes both ends of {axis}; give it an upper end"
        )));
    }
    let is_vast = source.contents.is_none() && cells(&source.grid) > MAX_UNASKED_CELLS;
    let why = match given {
        Some(budget) => return Ok(budget),
        None if source.costly => "each probe of a command, a worker or a URL is costly".into(),
        None if is_vast => format!("there are more than {} cells", grouped(MAX_UNASKED_CELLS)),
        None => return Ok(u64::MAX),
    };
    Err(UsageError(format!("`check` needs --budget N, the most probes to make, since {why}")))
}

/// Comparing millions of entries takes a while, and Ctrl-C must still be heard.
async fn conclude(scattered: Scattered, end: End, probes: u64, stop: impl Future) -> Finding {
    let entries = scattered.len() as u64;
    let (order, end) = tokio::select! {
        order = tokio::task::spawn_blocking(move || scattered.order()) => {
            (order.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic())), end)
        }
        _ = stop => (finding::Order::default(), End::Interrupted),
    };
    Finding { order, end, entries, probes }
}
