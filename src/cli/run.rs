//! A search from start to end: open, check, probe, close and report.

use std::{sync::Arc, time::Duration};

use super::args::RunArgs;
use super::progress::Monitor;
use super::question::{Question, Request, cost_advice};
use super::report::{PlotFile, Report, words};
use super::source::{SharedOracle, Source};
use super::stack::Stack;
use super::terminal::Remark;
use super::verdicts::{NoThreshold, VerdictsOnly};
use super::{UsageError, exit, interruption};
use crate::{Driver, Grid, QueryError, Search, Value};

/// A longer wait with no word would look like a hang.
const PATIENCE: Duration = Duration::from_secs(1);

/// Everything that can be checked or opened before the first probe.
struct Ready {
    question: Question,
    search: Search<Value>,
    stack: Stack,
    oracle: SharedOracle,
    plot: Option<PlotFile>,
}

pub(super) async fn search(request: Request<'_>, args: &RunArgs) -> Result<u8, UsageError> {
    let needs = args.stack.needs(request.wants_numbers(), args.search.jobs);
    let mut source = args.source.open(&args.axes, needs).await?;
    let ready = prepare(request, args, &source).and_then(|ready| Ok((ready, interruption()?)));
    let (Ready { question, mut search, stack, oracle, plot }, stop) = match ready {
        Ok(ready) => ready,
        Err(error) => {
            source.shut().await;
            return Err(error);
        }
    };
    announce(&source, &stack, args.output.quiet);

    let monitor = Monitor::new(&source, &search, &stack.meter, args.output.quiet);
    let driver = Driver::new(&oracle).meter(&stack.meter).stop_on(stop);
    let driver = driver.observe(|event, search| monitor.observe(event, search));
    let outcome = tokio::select! {
        outcome = driver.run(&mut search) => outcome,
        never = monitor.show() => match never {},
    };
    drop(monitor);
    shut(&mut source, args.output.quiet).await;
    let unsaved = stack.finish().err();

    let cause =
        outcome.error().and_then(|(_, error)| error.get_ref().downcast_ref::<NoThreshold>());
    if let Some(cause) = cause {
        return Err(UsageError::from_cause(cause));
    }
    let report = Report {
        settled: search.progress().settled,
        reused: stack.reused.len(),
        journal: stack.journal,
        is_program: args.source.is_program(),
        is_costly: source.costly,
        shorten: source.shorten,
        last_words: source.last_words,
        plot,
        unsaved,
        question,
        outcome,
    };
    // Counting can take a while and a pipe can block, so a further Ctrl-C must still be heard.
    let (stop, output) = (interruption()?, args.output.clone());
    tokio::select! {
        printed = tokio::task::spawn_blocking(move || report.print(&output)) => {
            printed.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
        }
        () = stop => Ok(exit::INTERRUPTED),
    }
}

/// Closes the source, and explains the wait if there is one.
async fn shut(source: &mut Source, quiet: bool) {
    let mut closing = std::pin::pin!(source.shut());
    if tokio::time::timeout(PATIENCE, &mut closing).await.is_err() {
        Remark::Note("waiting for programs to exit; --grace sets how long they have".into())
            .say(quiet);
        closing.await;
    }
}

fn prepare(request: Request<'_>, args: &RunArgs, source: &Source) -> Result<Ready, UsageError> {
    let grid = args.axes.directed(&source.grid)?;
    let (question, query) = request.resolve(&grid, source.round)?;
    let mut search = Search::new(&grid, query, &args.search.options())
        .map_err(|error| refused_query(&error, &grid))?;
    let plot = args.output.plot.as_deref().map(PlotFile::claim).transpose()?;
    let stack = args.stack.build(source, question.judge)?;
    if let (Some(plot), Some(journal)) = (&plot, &stack.journal) {
        plot.refuse_if_same(journal)?;
    }

    let mut oracle = stack.oracle.clone();
    if question.is_pass_fail() {
        let verdicts = VerdictsOnly { oracle, grid, shorten: source.shorten };
        for (cell, answer) in &stack.reused {
            verdicts.admit(cell, answer).map_err(UsageError::from_cause)?;
        }
        oracle = Arc::new(verdicts);
    }
    for (cell, answer) in &stack.reused {
        let told = search.tell(cell, answer.clone());
        told.map_err(|error| UsageError(format!("cannot reuse the journal: {error}")))?;
    }
    Ok(Ready { question, search, stack, oracle, plot })
}

fn refused_query(error: &QueryError, grid: &Grid) -> UsageError {
    let culprit = match error {
        QueryError::CostDirection { axis, .. } => grid.axes().iter().position(|a| a.name() == axis),
        _ => None,
    };
    match culprit {
        Some(k) => UsageError(format!("{error}\n{}", cost_advice(grid, k))),
        None => UsageError::from_cause(error),
    }
}

/// Says what the user should know before the first probe.
pub(super) fn announce(source: &Source, stack: &Stack, quiet: bool) {
    for warning in source.warnings.iter().chain(&stack.warnings) {
        Remark::Warning(warning.clone()).say(quiet);
    }
    if let Some(path) = &stack.journal {
        let mut note = format!("answers are kept in {}", path.display());
        if !stack.reused.is_empty() {
            note += &format!("; reusing {}", words::grouped(stack.reused.len()));
        }
        Remark::Note(note).say(quiet);
    }
}
