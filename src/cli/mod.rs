//! The command line.

mod args;
mod axes;
mod check;
mod exit;
mod help;
mod manual;
mod number;
mod parse;
mod plan;
mod progress;
mod question;
mod report;
mod run;
mod source;
mod stack;
mod terminal;
mod verdicts;

use std::process::ExitCode;

use crate::oracle::source::process::sys;
use args::Verb;
use question::Request;
use terminal::Remark;

/// Bad usage or an input that cannot be read: exit status 2. The text is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct UsageError(pub(crate) String);

impl UsageError {
    fn from_cause(cause: impl std::error::Error) -> Self {
        Self(cause.to_string())
    }
}

/// Runs the command line.
pub fn main() -> ExitCode {
    terminal::heed_no_color();
    let cli = parse::arguments(std::env::args_os().collect());
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let status = runtime.map_err(UsageError::from_cause).and_then(|runtime| {
        let status = runtime.block_on(dispatch(cli.verb));
        // After Ctrl-C, nothing that blocks may hold up the exit.
        runtime.shutdown_background();
        status
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        Remark::Error(error.0).say(false);
        exit::USAGE
    }))
}

async fn dispatch(verb: Verb) -> Result<u8, UsageError> {
    let print = |text: String| terminal::print(&text).map(|()| exit::ANSWERED);
    match verb {
        Verb::Frontier { threshold, run } => run::search(Request::Frontier(&threshold), &run).await,
        Verb::Count { threshold, run } => run::search(Request::Count(&threshold), &run).await,
        Verb::Cheapest { cost, threshold, run } => {
            run::search(Request::Cheapest(&threshold, &cost), &run).await
        }
        Verb::Find { value, tolerance, run } => {
            run::search(Request::Find { value, tolerance }, &run).await
        }
        Verb::Plan { run, .. } => plan::run(&run).await,
        Verb::Check { threshold, run } => check::run(&threshold, &run).await,
        Verb::Completions { shell } => print(manual::completions(shell)),
        Verb::Man => print(manual::man_page()),
    }
}

/// Completes at the next Ctrl-C or SIGTERM. From the first call on, neither kills the process.
fn interruption() -> Result<impl Future<Output = ()> + Send, UsageError> {
    sys::interruption().map_err(|error| UsageError(format!("cannot listen for Ctrl-C: {error}")))
}
