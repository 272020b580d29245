//! The arguments of the command line.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::help;
use super::number::Number;
use super::source::SourceArgs;
use super::stack::StackArgs;
use crate::{Options, Strategy};

/// The most probes at a time: more than a cluster grants one user, and few enough to keep track of.
const MAX_JOBS: u64 = 10_000;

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
    #[command(after_help = help::FRONTIER)]
    Frontier {
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find the cheapest passing cell, and prove that none is cheaper
    #[command(after_help = help::CHEAPEST)]
    Cheapest {
        /// A formula of the axis names that never falls toward passing. Negate it to maximise
        #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
        cost: String,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Find where an entry equals VALUE, or else the nearest entries on each side
    #[command(after_help = help::FIND)]
    Find {
        /// The number to look for
        value: Number,
        /// Accept an entry that is at most this far from VALUE
        #[arg(long, value_name = "T", allow_hyphen_values = true)]
        tolerance: Option<Number>,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Count the cells that pass, exactly
    #[command(after_help = help::COUNT)]
    Count {
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Say how many probes a search could take, without making any
    #[command(after_help = help::PLAN)]
    Plan {
        #[command(flatten)]
        ignored: OtherVerbsArgs,
        #[command(flatten)]
        threshold: ThresholdArgs,
        #[command(flatten)]
        run: RunArgs,
    },
    /// Check that a source is monotone as declared, by reading every cell or --budget of them
    #[command(after_help = help::CHECK)]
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
    #[arg(hide = true)]
    value: Option<Number>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    tolerance: Option<Number>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    cost: Option<String>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Threshold (with neither, the source answers pass or fail)")]
pub(super) struct ThresholdArgs {
    /// Entries of X or more pass
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "at_most")]
    pub(super) at_least: Option<Number>,
    /// Entries of X or less pass
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub(super) at_most: Option<Number>,
}

impl ThresholdArgs {
    pub(super) fn is_given(&self) -> bool {
        self.at_least.is_some() || self.at_most.is_some()
    }
}

/// What every query takes.
#[derive(Debug, Args)]
pub(super) struct RunArgs {
    #[command(flatten, next_help_heading = "Axes")]
    pub(super) axes: AxesArgs,
    #[command(flatten, next_help_heading = "Search")]
    pub(super) search: SearchArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub(super) output: OutputArgs,
    #[command(flatten, next_help_heading = "Source")]
    pub(super) source: SourceArgs,
    #[command(flatten, next_help_heading = "Long runs")]
    pub(super) stack: StackArgs,
}

#[derive(Debug, Args)]
pub(super) struct AxesArgs {
    /// An axis and its values: 1..100, 0.1..1:0.05, 1..4096:x2, a,b,c, @FILE, or 1.. for no end.
    /// Give it once per axis
    #[arg(long, value_name = "NAME=SPEC")]
    pub(super) axis: Vec<String>,
    /// The axes along which entries never rise, or passes turn to fails. Along the others, entries
    /// are taken never to fall
    #[arg(long, value_name = "NAMES")]
    pub(super) falling: Vec<String>,
}

#[derive(Debug, Args)]
pub(super) struct SearchArgs {
    /// How to choose the next probe
    #[arg(long, value_enum, default_value = "guided")]
    pub(super) strategy: StrategyName,
    /// Make at most N probes, of every kind
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(super) budget: Option<u64>,
    /// Make up to N more probes, on cells that were only inferred [default: two per axis]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub(super) verify: Option<u64>,
    /// Keep N probes running at a time
    #[arg(short, long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_JOBS))]
    pub(super) jobs: usize,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum StrategyName {
    /// Predict the boundary from the answers so far, within a bounded worst case
    Guided,
    /// Peel the grid surface by surface, whatever the values
    Peel,
}

impl SearchArgs {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::new().jobs(self.jobs).strategy(match self.strategy {
            StrategyName::Guided => Strategy::Guided,
            StrategyName::Peel => Strategy::Peel,
        });
        if let Some(budget) = self.budget {
            options = options.budget(budget);
        }
        if let Some(verify) = self.verify {
            options = options.verify(verify);
        }
        options
    }
}

#[derive(Clone, Debug, Args)]
pub(super) struct OutputArgs {
    /// Print the result as one JSON object
    #[arg(long, conflicts_with = "csv")]
    pub(super) json: bool,
    /// Print the result as a CSV table
    #[arg(long)]
    pub(super) csv: bool,
    /// Draw the result, even a partial one, as an SVG picture
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// Print only the result and errors
    #[arg(short, long)]
    pub(super) quiet: bool,
}
