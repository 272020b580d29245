//! `check` from start to end: open, check, close and report.

use super::args::{RunArgs, ThresholdArgs};
use super::run::announce;
use super::source::Source;
use super::stack::Judge;
use super::terminal::{self, Remark};
use super::{UsageError, check, exit, interruption};

pub(super) async fn run(threshold: &ThresholdArgs, args: &RunArgs) -> Result<u8, UsageError> {
    if args.output.csv || args.output.plot.is_some() {
        return Err(UsageError("`check` has no table or plot to give; use --json".into()));
    }
    // Only a program must be told which kind of entry to give.
    let numbers = threshold.is_given() || !args.source.is_program();
    let mut source =
        args.source.open(&args.axes, args.stack.needs(numbers, args.search.jobs)).await?;
    let status = examine(&source, args).await;
    source.shut().await;
    status
}

async fn examine(source: &Source, args: &RunArgs) -> Result<u8, UsageError> {
    let grid = args.axes.directed(&source.grid)?;
    let stack = args.stack.build(source, Judge::Order)?;
    announce(source, &stack, args.output.quiet);
    let (budget, jobs, json) = (args.search.budget, args.search.jobs, args.output.json);
    let settings = check::Settings { budget, jobs, json };
    let report = check::run(source, &grid, &stack.oracle, settings, interruption()?).await;
    let saved = stack.finish();
    let report = report?;
    terminal::print(&report.text)?;
    Ok(saved.map_or_else(
        |error| {
            Remark::Error(error.to_string()).say(false);
            exit::ORACLE_FAILED
        },
        |()| report.exit,
    ))
}
