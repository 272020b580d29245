//! The options that choose the layers.

use std::{path::PathBuf, time::Duration};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::duration;
use crate::oracle::{Recovery, Vote};

#[derive(Debug, clap::Args)]
pub(crate) struct StackArgs {
    /// Record every answer in FILE, and reuse those that are there
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    pub(super) journal: Option<PathBuf>,

    /// Write no journal in the state folder
    #[arg(long, conflicts_with = "journal", help_heading = "Long runs")]
    pub(super) no_journal: bool,

    /// End a probe that takes longer than this, such as 90s or 1h30m
    #[arg(long, value_name = "TIME", value_parser = duration::parse_limit, help_heading = "Long runs")]
    pub(super) timeout: Option<Duration>,

    /// What a timeout means
    #[arg(long, value_name = "ACTION", value_parser = recovery(), default_value = "stop", help_heading = "Long runs")]
    pub(super) on_timeout: Recovery,

    /// What a crash means: a signal, an exit status from 128, or a failed run that owed a number
    #[arg(long, value_name = "ACTION", value_parser = recovery(), default_value = "stop", help_heading = "Long runs")]
    pub(super) on_crash: Recovery,

    /// Probe each cell up to N times, and vote
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), default_value_t = 1, help_heading = "Long runs")]
    pub(super) repeat: u32,

    /// How many of the repeats must pass; a majority of numbers is their median
    #[arg(long, value_name = "RULE", value_parser = vote(), default_value = "majority", requires = "repeat", help_heading = "Long runs")]
    pub(super) vote: Vote,

    /// How often to try again after a transient fault, or a worker's death
    #[arg(long, value_name = "N", default_value_t = 3, help_heading = "Long runs")]
    pub(super) retries: u32,

    /// How many entries the LRU cache holds
    #[arg(long, value_name = "N", default_value_t = 1024, help_heading = "Long runs")]
    pub(super) cache: usize,
}

fn recovery() -> impl TypedValueParser<Value = Recovery> {
    PossibleValuesParser::new(["fail", "skip", "stop"]).map(|word| match word.as_str() {
        "fail" => Recovery::Fail,
        "skip" => Recovery::Skip,
        _ => Recovery::Stop,
    })
}

fn vote() -> impl TypedValueParser<Value = Vote> {
    PossibleValuesParser::new(["majority", "all", "any"]).map(|word| match word.as_str() {
        "all" => Vote::All,
        "any" => Vote::Any,
        _ => Vote::Majority,
    })
}
