//! The options that name the one source of entries.

use std::{path::PathBuf, time::Duration};

use super::duration;
use super::exit::UsageError;
use super::table::TableArgs;
use crate::study::Source;

const SOURCES: &str = "-- PROGRAM ARGS…, --worker, --url, --file, --expr or --ask";

#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("remote").args(["url", "file"]).multiple(true)))]
pub(super) struct SourceArgs {
    /// Run this once per probe, with each {name} replaced. Exit status 0 passes
    ///
    /// 125 skips, 75 retries, and others up to 124 fail. With a threshold, the entry is the number
    /// on the last line. With --require, the last JSON object holds the measurements.
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
    /// Take the command's answer from the last match of REGEX in its output: the first group, or
    /// all of it. Named groups give measurements, and then it may be given several times
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pick: Vec<String>,
    /// Let --pick read standard error too
    #[arg(long)]
    pick_stderr: bool,
    /// Ask a long-lived process, which reads and writes one line of JSON per probe
    #[arg(long, value_name = "'PROGRAM ARGS…'")]
    worker: Option<String>,
    /// Make one GET per probe, with each {name} replaced. The body is a number, true or false
    #[arg(long, value_name = "TEMPLATE")]
    url: Option<String>,
    /// A .npy array or a CSV table, which brings its own axes
    ///
    /// It is a path, an http or https URL, or - for a table on standard input.
    #[arg(long, value_name = "PATH|URL")]
    file: Option<PathBuf>,
    /// A formula of the axis names, with + - * / % ^, comparisons, and min max abs sqrt exp ln log2
    /// log10 floor ceil
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    expr: Option<String>,
    /// Ask a person at the terminal: pass, fail, skip or a number
    #[arg(long)]
    pub(super) ask: bool,

    /// Read the reply of --url as JSON, and take the field at this pointer, such as /latency/p99
    #[arg(long, value_name = "POINTER", requires = "url", help_heading = "HTTP")]
    pointer: Option<String>,
    /// Send a header, such as 'Authorization: Bearer ${TOKEN}'. ${NAME} stands for an environment
    /// variable; in single quotes, its value stays out of the shell's history and the process list
    #[arg(
        short = 'H',
        long,
        value_name = "NAME: VALUE",
        requires = "remote",
        help_heading = "HTTP"
    )]
    header: Vec<String>,

    /// Limit the wait for a worker's first reply, which --timeout does not cover
    #[arg(long, value_name = "TIME", value_parser = duration::parse_limit, help_heading = "Long runs")]
    startup_timeout: Option<Duration>,
    /// How long a program has to clean up between TERM and KILL
    #[arg(long, value_name = "TIME", value_parser = duration::parse, default_value = "5s", help_heading = "Long runs")]
    grace: Duration,

    #[command(flatten)]
    table: TableArgs,
}

impl SourceArgs {
    /// The file that is named, if one is.
    pub(super) fn file(&self) -> Option<Source> {
        let file = Source::file(self.file.as_ref()?, self.table.options());
        Some(self.header.iter().fold(file, Source::header))
    }

    pub(super) fn source(&self) -> Result<Source, UsageError> {
        let url = |template| self.pointer.iter().fold(Source::url(template), Source::pointer);
        let named = [
            (!self.command.is_empty()).then(|| Source::command(&self.command)),
            self.worker.as_ref().map(Source::worker),
            self.url
                .as_ref()
                .map(|template| self.header.iter().fold(url(template), Source::header)),
            self.file(),
            self.expr.as_ref().map(Source::formula),
            self.ask.then(Source::ask),
        ];
        let source = match <[_; 1]>::try_from(named.into_iter().flatten().collect::<Vec<_>>()) {
            Ok([source]) => source,
            Err(all) if all.is_empty() => {
                return Err(UsageError(format!("there is no source; give one of {SOURCES}")));
            }
            Err(all) => {
                let n = all.len();
                return Err(UsageError(format!(
                    "there are {n} sources; give only one of {SOURCES}"
                )));
            }
        };
        let source = self.pick.iter().fold(source.grace(self.grace), Source::pick);
        let source = self.startup_timeout.into_iter().fold(source, Source::startup_timeout);
        Ok(if self.pick_stderr { source.pick_stderr() } else { source })
    }
}
