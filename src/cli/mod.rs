//! The command line. It only parses and prints, and uses the library's public interface alone.

mod args;
mod duration;
mod exit;
mod help;
mod manual;
mod options;
mod parse;
mod plot_file;
mod progress;
mod run;
mod signals;
mod source;
mod spelling;
mod table;
mod terminal;

use std::ffi::OsString;

use args::Verb;
use exit::UsageError;
use terminal::Remark;

/// Runs the command line on these words, the program's name first, and gives the exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    terminal::heed_no_color();
    let cli = parse::arguments(words);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let status = runtime.map_err(|error| UsageError(error.to_string())).and_then(|runtime| {
        let status = runtime.block_on(dispatch(cli.verb));
        // After Ctrl-C, nothing that blocks may hold up the exit.
        runtime.shutdown_background();
        status
    });
    status.unwrap_or_else(|error| {
        Remark::Error(error.0).say(false);
        exit::USAGE
    })
}

async fn dispatch(verb: Verb) -> Result<u8, UsageError> {
    let print = |text: String| terminal::print(&text).map(|()| exit::ANSWERED);
    match verb {
        Verb::Frontier { threshold, run } => run::search(threshold.apply(run.study()), &run).await,
        Verb::Count { threshold, run } => {
            run::search(threshold.apply(run.study()).count(), &run).await
        }
        Verb::Cheapest { cost, near, threshold, run } => {
            run::search(near.apply(threshold.apply(run.study())).cost(cost.as_deref()), &run).await
        }
        Verb::Minimize { objective, near, threshold, run } => {
            run::search(near.apply(threshold.apply(run.study())).minimize(objective), &run).await
        }
        Verb::Maximize { objective, near, threshold, run } => {
            run::search(near.apply(threshold.apply(run.study())).maximize(objective), &run).await
        }
        Verb::Pareto { minimize, maximize, near, threshold, run } => {
            let study = threshold.apply(run.study()).pareto(minimize, maximize);
            run::search(near.apply(study), &run).await
        }
        Verb::Find { value, tolerance, run } => {
            let study = match tolerance {
                Some(tolerance) => run.study().find_within(value, tolerance),
                None => run.study().find(value),
            };
            run::search(study, &run).await
        }
        Verb::Plan { others, threshold, run } => {
            run::plan(others.apply(threshold.apply(run.study())), &run).await
        }
        Verb::Check { run, .. } if run.output.csv || run.output.plot.is_some() => {
            Err(UsageError("`check` has no table or plot to give; use --json".into()))
        }
        Verb::Check { threshold, run } => {
            run::search(threshold.apply(run.study()).check(), &run).await
        }
        Verb::Completions { shell } => print(manual::completions(shell)),
        Verb::Man => print(manual::man_page()),
    }
}
