//! The verbs of the command line, and which of their options each form of help shows.

use clap::{Args, Command, CommandFactory, Parser, Subcommand};

use super::help;
use super::options::{RunArgs, ThresholdArgs, ToleranceArgs};
use crate::study::Study;

/// The options that most people need, which are all that `-h` shows.
const MOST_NEEDED: [&str; 17] = [
    "cost",
    "minimize",
    "maximize",
    "objective",
    "value",
    "tolerance",
    "axis",
    "falling",
    "at_least",
    "at_most",
    "require",
    "command",
    "budget",
    "jobs",
    "journal",
    "json",
    "help",
];

/// The options that a verb takes only so as to refuse or ignore them, which its help leaves out.
fn of_no_use(verb: &str) -> &'static [&'static str] {
    match verb {
        "check" => &[
            "csv",
            "plot",
            "strategy",
            "verify",
            "detect",
            "each",
            "slack",
            "confidence",
            "rate",
            "within",
            "flaky",
            "start",
            "slow",
            "max_skips",
        ],
        "find" => &["require", "slack", "confidence", "rate", "within", "flaky"],
        "pareto" => &["confidence", "rate", "within", "flaky", "slow"],
        "plan" => &["plot"],
        _ => &[],
    }
}

/// The whole command line, for parsing, help, completions and the manual page.
pub(super) fn command() -> Command {
    Cli::command().mut_subcommands(|verb| {
        let name = verb.get_name().to_owned();
        verb.mut_args(|arg| match arg.get_id().as_str() {
            id if of_no_use(&name).contains(&id) => arg.hide(true),
            // An optimum learns its directions.
            "falling" if ["minimize", "maximize", "pareto"].contains(&name.as_str()) => {
                arg.hide_short_help(true)
            }
            id if MOST_NEEDED.contains(&id) || id == "shell" => arg,
            "file" if ["find", "count", "check"].contains(&name.as_str()) => arg,
            _ => arg.hide_short_help(true),
        })
    })
}

/// Search a grid of costly tests with few probes: git bisect with several axes
#[derive(Debug, Parser)]
#[command(name = "monoseek", version, max_term_width = 100)]
#[command(long_about = help::ABOUT, after_help = help::OVERVIEW)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) verb: Verb,
}

#[derive(Debug, Subcommand)]
pub(super) enum Verb {
    /// Find the whole boundary between pass and fail
    #[command(after_help = help::first(help::FRONTIER), after_long_help = help::FRONTIER)]
    Frontier {
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find the passing cell with the least of a measurement or a formula
    #[command(after_help = help::first(help::MINIMIZE), after_long_help = help::MINIMIZE)]
    Minimize {
        /// A measurement, or a formula of measurements and axes
        objective: String,
        #[command(flatten)]
        near: ToleranceArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find the passing cell with the most of a measurement or a formula
    #[command(after_help = help::first(help::MAXIMIZE), after_long_help = help::MAXIMIZE)]
    Maximize {
        /// A measurement, or a formula of measurements and axes
        objective: String,
        #[command(flatten)]
        near: ToleranceArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find the cheapest passing cell: minimize, with the objective as --cost
    #[command(after_help = help::first(help::CHEAPEST), after_long_help = help::CHEAPEST)]
    #[command(hide = true)]
    Cheapest {
        /// A formula of the axes, or a measurement. One axis needs none
        #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
        cost: Option<String>,
        #[command(flatten)]
        near: ToleranceArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find the trade-off between two objectives: the cells that no other beats on both
    #[command(after_help = help::first(help::PARETO), after_long_help = help::PARETO)]
    Pareto {
        /// An objective to make small: a measurement's name, or a formula
        #[arg(long, value_name = "OBJECTIVE")]
        minimize: Vec<String>,
        /// An objective to make large
        #[arg(long, value_name = "OBJECTIVE")]
        maximize: Vec<String>,
        #[command(flatten)]
        near: ToleranceArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find where an entry equals VALUE, or else the nearest entries on each side
    #[command(after_help = help::first(help::FIND), after_long_help = help::FIND)]
    Find {
        /// The number to look for
        value: String,
        /// Accept an entry that is at most this far from VALUE
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tolerance: Option<String>,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Count the cells that pass
    #[command(after_help = help::first(help::COUNT), after_long_help = help::COUNT)]
    Count {
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Say how many probes a search could take, without making any
    #[command(after_help = help::first(help::PLAN), after_long_help = help::PLAN)]
    Plan {
        #[command(flatten)]
        others: OtherVerbsArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Check that a source is monotone as declared, by reading every cell or --budget of them
    #[command(after_help = help::first(help::CHECK), after_long_help = help::CHECK)]
    Check {
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = help::MAN)]
    Man,
}

/// What `plan` takes only so that it can stand in for any other verb.
#[derive(Debug, Args)]
pub(super) struct OtherVerbsArgs {
    /// The value of `find`, or the objective of `minimize` and `maximize`.
    #[arg(hide = true)]
    value: Option<String>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    tolerance: Vec<String>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    cost: Option<String>,
    #[arg(long, hide = true)]
    minimize: Vec<String>,
    #[arg(long, hide = true)]
    maximize: Vec<String>,
}

impl OtherVerbsArgs {
    pub(super) fn apply(self, study: Study) -> Study {
        match self.cost.or(self.value) {
            Some(objective) if objective.trim().parse::<f64>().is_err() => {
                self.tolerance.into_iter().fold(study.minimize(objective), Study::tolerance)
            }
            _ if self.minimize.is_empty() && self.maximize.is_empty() => study,
            _ => self
                .tolerance
                .into_iter()
                .fold(study.pareto(self.minimize, self.maximize), Study::tolerance),
        }
    }
}
