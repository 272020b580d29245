//! Running a study, and printing its result.

use std::sync::Arc;

use super::exit::{self, UsageError};
use super::options::{OutputArgs, RunArgs};
use super::plot_file::PlotFile;
use super::progress::Monitor;
use super::signals::interruption;
use super::spelling::{flag, remark};
use super::terminal::{self, Remark};
use crate::study::{Report, Study, StudyError, Style};

pub(super) async fn search(study: Study, args: &RunArgs) -> Result<u8, UsageError> {
    let (source, output) = (args.source.source()?, args.output.clone());
    let journal = args.long.journal.as_deref();
    let plot = output.plot.as_deref().map(|path| PlotFile::claim(path, journal)).transpose()?;

    // A bar would draw over the questions that a person is asked.
    let monitor = Arc::new(Monitor::new(output.quiet, !args.source.ask));
    let observer = monitor.clone();
    // Until its first probe a study listens for no signal, so Ctrl-C ends the reading of a file.
    let stop = async {
        match interruption() {
            Ok(signal) => signal.await,
            Err(error) => Remark::Error(error.0).say(false),
        }
    };
    let study = study.stop_on(stop).observe(move |update| observer.observe(update));
    let ended = tokio::select! {
        ended = study.run_source(&source) => ended,
        never = monitor.show() => match never {},
    };
    monitor.clear();

    // Counting can take a while and a pipe can block, so a further Ctrl-C must still be heard.
    let stop = interruption()?;
    tokio::select! {
        printed = tokio::task::spawn_blocking(move || print(ended, &output, plot.as_ref())) => {
            printed.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
        }
        () = stop => Ok(exit::INTERRUPTED),
    }
}

pub(super) async fn plan(study: Study, args: &RunArgs) -> Result<u8, UsageError> {
    let planned = match args.source.file() {
        Some(file) => study.plan_source(&file).await,
        None => study.plan(),
    };
    print(planned, &args.output, None)
}

/// Prints the result and what goes with it, and gives the exit status.
fn print(
    ended: Result<Report, StudyError>,
    output: &OutputArgs,
    plot: Option<&PlotFile>,
) -> Result<u8, UsageError> {
    let report = match ended.as_ref().map_err(|error| (error, error.report())) {
        Ok(report) | Err((_, Some(report))) => report,
        Err((refusal, None)) => {
            refusal.advice().iter().for_each(|advice| remark(advice).say(false));
            return Ok(exit::USAGE);
        }
    };
    let printed = terminal::print(&match (output.json, output.csv) {
        (true, _) => report.to_json(),
        (_, true) => report.to_csv().unwrap_or_default(),
        _ => report.to_text(&style(output.quiet)),
    });
    let effort = report.journalled_effort().filter(|_| output.json || output.csv);
    for remark in effort.map(Remark::Note).into_iter().chain(report.advice().iter().map(remark)) {
        remark.say(output.quiet);
    }
    let plotted = plot.and_then(|file| Some(file.write(&report.to_svg()?))).unwrap_or(Ok(()));
    printed.and(plotted).map(|()| exit::of(report))
}

fn style(quiet: bool) -> Style<'static> {
    let size = console::Term::stdout().size_checked();
    Style {
        spell_falling: None,
        height: size.map(|(rows, _)| rows.into()),
        width: size.map(|(_, columns)| columns.into()),
        colour: console::colors_enabled(),
        quiet,
        spell: &flag,
    }
}
