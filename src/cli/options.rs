//! The options that the queries share, and the method of [`Study`] that each stands for.

use std::{path::PathBuf, time::Duration};

use clap::builder::RangedU64ValueParser;
use clap::{Args, value_parser};

use super::duration;
use super::source::SourceArgs;
use super::table::one_of;
use crate::Strategy;
use crate::oracle::{Recovery, Vote};
use crate::study::Study;

/// The most probes at a time: more than a cluster grants one user, and few enough to keep track of.
const MAX_JOBS: u64 = 10_000;

const PASSES: &str = "What passes (with none of these, the source answers pass or fail)";

const STRATEGIES: &[(&str, Strategy)] = &[("guided", Strategy::Guided), ("peel", Strategy::Peel)];
const RECOVERIES: &[(&str, Recovery)] =
    &[("fail", Recovery::Fail), ("skip", Recovery::Skip), ("stop", Recovery::Stop)];
const VOTES: &[(&str, Vote)] =
    &[("majority", Vote::Majority), ("all", Vote::All), ("any", Vote::Any)];

#[derive(Debug, Args)]
#[command(next_help_heading = PASSES)]
pub(super) struct ThresholdArgs {
    /// Entries of X or more pass
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "at_most")]
    at_least: Option<String>,
    /// Entries of X or less pass. X may have a unit: 500ms, 2GiB
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    at_most: Option<String>,
}

impl ThresholdArgs {
    pub(super) fn apply(self, study: Study) -> Study {
        let study = self.at_least.into_iter().fold(study, Study::at_least);
        self.at_most.into_iter().fold(study, Study::at_most)
    }
}

#[derive(Debug, Args)]
pub(super) struct ToleranceArgs {
    /// Stop once no cell can be better by more than X, or by more than a share such as 2%
    #[arg(long, value_name = "[NAME:]X", allow_hyphen_values = true)]
    tolerance: Vec<String>,
}

impl ToleranceArgs {
    pub(super) fn apply(self, study: Study) -> Study {
        self.tolerance.into_iter().fold(study, Study::tolerance)
    }
}

/// What every query takes.
#[derive(Debug, Args)]
pub(super) struct RunArgs {
    /// A limit, such as 'p99 <= 500' or 'errors/total <= 0.01'. Give it once per limit
    #[arg(long, value_name = "LIMIT", allow_hyphen_values = true, help_heading = PASSES)]
    require: Vec<String>,
    #[command(flatten, next_help_heading = "Axes")]
    axes: AxesArgs,
    #[command(flatten, next_help_heading = "Source")]
    pub(super) source: SourceArgs,
    #[command(flatten, next_help_heading = "Wiggles and noise")]
    noise: NoiseArgs,
    #[command(flatten, next_help_heading = "Probes")]
    probes: ProbeArgs,
    #[command(flatten, next_help_heading = "Long runs")]
    pub(super) long: LongRunArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub(super) output: OutputArgs,
}

impl RunArgs {
    /// A study with all but its query and its threshold.
    pub(super) fn study(&self) -> Study {
        let study = self.require.iter().fold(self.axes.study(), Study::require);
        self.long.apply(self.probes.apply(self.noise.apply(study)))
    }
}

#[derive(Debug, Args)]
struct AxesArgs {
    /// An axis: 1..100, 0.1..1:0.05, 1..4096:x2, a,b,c or @FILE. Once per axis
    ///
    /// Also 1..100:2% for steps of 2%, 1.56..1.85:version, 2024-07-20..2024-11-01 for dates, and
    /// 1.. or 8..:8 for no end.
    #[arg(long, value_name = "NAME=SPEC")]
    axis: Vec<String>,
    /// The axes along which entries fall, or passes turn to fails
    ///
    /// Along the others, entries are taken never to fall. NAME:a,b names the axes of one
    /// measurement. An optimum needs none: it learns the directions.
    #[arg(long, value_name = "NAMES")]
    falling: Vec<String>,
    /// Find the directions by probing, in place of --falling
    #[arg(long)]
    detect: bool,
    /// Values with no order, such as models: one answer for each. For a table, NAME is enough
    #[arg(long, value_name = "NAME=SPEC")]
    each: Vec<String>,
}

impl AxesArgs {
    fn study(&self) -> Study {
        let study = Study::from_specs(&self.axis[..]).assume_rising();
        let study = if self.falling.is_empty() { study } else { study.falling(&self.falling[..]) };
        self.each.iter().fold(if self.detect { study.detect() } else { study }, Study::each)
    }
}

#[derive(Debug, Args)]
struct NoiseArgs {
    /// Entries may be out of order by up to X or X%, or with `auto` by about what is seen. NAME:X is
    /// for one measurement
    #[arg(long, value_name = "X|auto", allow_hyphen_values = true)]
    slack: Vec<String>,
    /// Each probe is a fresh draw, and the result is right with a chance of at least P, such as 0.95
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    confidence: Option<f64>,
    /// With --confidence, a cell passes if at least this share of its draws does [default: 0.5]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    rate: Option<f64>,
    /// With --confidence, stop once no line along the longest axis has over N unknown cells
    /// [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    within: Option<u64>,
    /// Find where a test became flaky: one axis, with an unknown pass rate on each side
    #[arg(long)]
    flaky: bool,
    /// Probe each cell up to N times, and vote. This gives no confidence
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), default_value_t = 1)]
    repeat: u32,
    /// How many of the repeats must pass; a majority of numbers is their median
    #[arg(long, value_name = "RULE", value_parser = one_of(VOTES), default_value = "majority", requires = "repeat")]
    vote: Vote,
}

impl NoiseArgs {
    fn apply(&self, study: Study) -> Study {
        let study = self.slack.iter().map(String::as_str).fold(study, Study::slack);
        let study = self.confidence.into_iter().fold(study, Study::confidence);
        let study = self.rate.into_iter().fold(study, Study::rate);
        let study = self.within.into_iter().fold(study, Study::within);
        if self.flaky { study.flaky() } else { study }.repeat(self.repeat).vote(self.vote)
    }
}

#[derive(Debug, Args)]
struct ProbeArgs {
    /// Make at most N probes, of every kind; or start none after a TIME such as 20m
    #[arg(long, value_name = "N|TIME", allow_negative_numbers = true, value_parser = budget)]
    budget: Option<Budget>,
    /// Keep N probes running at a time
    #[arg(short, long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_JOBS))]
    jobs: usize,
    /// Make up to N more probes, on cells that were only inferred [default: two per axis]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    verify: Option<u64>,
    /// Begin at this value, and move out by at most doubling. Give it once per axis
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    start: Vec<(String, String)>,
    /// The axes that are dear to change. Each of their values is visited once, where that can be
    #[arg(long, value_name = "NAMES")]
    slow: Vec<String>,
    /// Stop after N probes of cells that skip
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_skips: Option<u64>,
    /// How to choose the next probe: by a model of the answers so far, or surface by surface
    #[arg(long, value_parser = one_of(STRATEGIES), default_value = "guided")]
    strategy: Strategy,
}

impl ProbeArgs {
    fn apply(&self, study: Study) -> Study {
        let study = study.jobs(self.jobs).strategy(self.strategy).slow(&self.slow[..]);
        let study = self.start.iter().fold(study, |study, (axis, value)| study.start(axis, value));
        let study = match self.budget {
            Some(Budget::Probes(probes)) => study.budget(probes),
            Some(Budget::Time(time)) => study.time_budget(time),
            None => study,
        };
        let study = self.verify.into_iter().fold(study, Study::verify);
        self.max_skips.into_iter().fold(study, Study::max_skips)
    }
}

#[derive(Clone, Copy, Debug)]
enum Budget {
    Probes(u64),
    Time(Duration),
}

fn budget(text: &str) -> Result<Budget, &'static str> {
    let time = || duration::parse(text).ok().filter(|_| text.trim().parse::<f64>().is_err());
    let budget = text.parse().map(Budget::Probes).ok().or_else(|| time().map(Budget::Time));
    budget.ok_or("expected a whole number of probes, or a time such as 90s or 20m")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in batch=1")?;
    Ok((name.trim().into(), value.into()))
}

#[derive(Debug, Args)]
pub(super) struct LongRunArgs {
    /// Record every answer in FILE, and reuse those that are there
    #[arg(long, value_name = "FILE")]
    pub(super) journal: Option<PathBuf>,
    /// Write no journal in the state folder
    #[arg(long, conflicts_with = "journal")]
    no_journal: bool,
    /// Probe first where the answer in this earlier journal lay, and say what has moved
    #[arg(long, value_name = "FILE")]
    since: Option<PathBuf>,
    /// With --since, exit 6 if the answer is worse by more than X, or by a share such as 5%
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    fail_if_worse: Option<String>,
    /// End a probe that takes longer than this, such as 90s or 1h30m
    #[arg(long, value_name = "TIME", value_parser = duration::parse_limit)]
    timeout: Option<Duration>,
    /// What a timeout means
    #[arg(long, value_name = "ACTION", value_parser = one_of(RECOVERIES), default_value = "stop")]
    on_timeout: Recovery,
    /// What a crash means: a signal, an exit status from 128, or a failed run that was to print a
    /// number
    #[arg(long, value_name = "ACTION", value_parser = one_of(RECOVERIES), default_value = "stop")]
    on_crash: Recovery,
    /// How often to try again after a transient fault, or a worker's death
    #[arg(long, value_name = "N", default_value_t = 3)]
    retries: u32,
    /// How many blocks of a remote array the LRU cache holds [default: 16384]
    #[arg(long, value_name = "N")]
    cache: Option<usize>,
}

impl LongRunArgs {
    fn apply(&self, study: Study) -> Study {
        let study = match &self.journal {
            Some(path) => study.journal(path, ""),
            None if self.no_journal => study,
            None => study.journal_in_state_folder(),
        };
        let study = self.since.iter().fold(study, Study::since);
        let study = self.fail_if_worse.clone().into_iter().fold(study, Study::fail_if_worse);
        let study =
            self.timeout.into_iter().fold(study, Study::timeout).on_timeout(self.on_timeout);
        self.cache
            .into_iter()
            .fold(study.on_crash(self.on_crash).retries(self.retries), Study::cache)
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
