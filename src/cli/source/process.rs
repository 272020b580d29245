//! `-- PROGRAM` and `--worker`.

use std::{sync::Arc, time::Duration};

use super::{Needs, Source};
use crate::Grid;
use crate::cli::{UsageError, stack::duration};
use crate::oracle::source::process::sys;
use crate::oracle::{Command, ProcessError, Workers};
use crate::text::{printable, quoted};

/// Three pipes, and a handle to wait on.
const FILES_PER_CHILD: u64 = 4;
/// For the runtime, the journal, the outputs, and the child that is being started.
const SPARE_FILES: u64 = 32;

#[derive(Debug, clap::Args)]
pub(crate) struct ProcessArgs {
    /// Ask a long-lived process, which reads and writes one line of JSON per probe
    #[arg(long, value_name = "'PROGRAM ARGS…'", help_heading = "Source")]
    worker: Option<String>,

    /// Take the command's number from the last match of REGEX in its output: the first group, or all of it
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, help_heading = "Source")]
    pick: Option<String>,

    /// Limit the wait for a worker's first reply, which --timeout does not cover
    #[arg(long, value_name = "TIME", value_parser = duration::parse_limit, help_heading = "Long runs")]
    startup_timeout: Option<Duration>,

    /// How long a program has to clean up between TERM and KILL
    #[arg(long, value_name = "TIME", value_parser = duration::parse, default_value = "5s", help_heading = "Long runs")]
    grace: Duration,

    /// Run this once per probe, with each {name} replaced. Exit 0 passes, 125 skips, 75 retries, and others up to 124 fail
    #[arg(last = true, value_name = "COMMAND", help_heading = "Source")]
    command: Vec<String>,
}

impl From<ProcessError> for UsageError {
    fn from(error: ProcessError) -> Self {
        Self(error.to_string())
    }
}

impl ProcessArgs {
    /// How many sources these arguments name.
    pub(crate) fn given(&self) -> usize {
        usize::from(self.worker.is_some()) + usize::from(!self.command.is_empty())
    }

    /// Refuses options that the chosen source would ignore. Call it whichever source that is.
    pub(crate) fn check(&self) -> Result<(), UsageError> {
        if self.pick.is_some() && self.command.is_empty() {
            return Err(UsageError(
                "--pick reads the output of a command: give one after `--`".into(),
            ));
        }
        if self.startup_timeout.is_some() && self.worker.is_none() {
            return Err(UsageError("--startup-timeout is for --worker: use --timeout".into()));
        }
        Ok(())
    }

    pub(crate) async fn open(&self, grid: Grid, needs: Needs) -> Result<Source, UsageError> {
        self.check()?;
        make_room(&grid, needs.jobs)?;
        let mut source = match &self.worker {
            Some(line) => self.open_workers(line, grid, needs)?,
            None => self.open_command(grid, needs)?,
        };
        source.costly = true;
        Ok(source)
    }

    fn open_command(&self, grid: Grid, needs: Needs) -> Result<Source, UsageError> {
        let mut command = Command::new(&grid, &self.command)?.grace(self.grace).tied();
        // The same run gives another answer if it is read in another way.
        let reading = match (&self.pick, needs.numbers) {
            (Some(_), false) => {
                let text = "--pick gives numbers: say which pass, with --at-least or --at-most";
                return Err(UsageError(text.into()));
            }
            (Some(pattern), true) => {
                command = command
                    .pick(pattern)
                    .map_err(|error| UsageError(format!("--pick {}: {error}", quoted(pattern))))?;
                format!("pick {pattern}")
            }
            (None, true) => {
                command = command.numbers();
                "last line".to_owned()
            }
            (None, false) => "exit status".to_owned(),
        };
        if let Some(limit) = needs.timeout {
            command = command.timeout(limit);
        }
        let command = Arc::new(command);
        let identity = [&["command".to_owned(), reading], &self.command[..]].concat();
        let mut source = Source::new(grid.clone(), command.clone(), identity);
        for (_, axis) in grid.axes().iter().enumerate().filter(|&(k, _)| !command.uses(k)) {
            let name = printable(axis.name());
            source.warnings.push(format!(
                "the command does not use axis `{name}`: write {{{name}}} where its value goes"
            ));
        }
        let witness = command.clone();
        source.last_words = Some(Arc::new(move |cell| Some(witness.last_words(cell))));
        source.close = Some(Box::pin(async move { command.close().await }));
        Ok(source)
    }

    fn open_workers(&self, line: &str, grid: Grid, needs: Needs) -> Result<Source, UsageError> {
        let words = shlex::split(line).ok_or_else(|| {
            UsageError(format!(
                "--worker {} has an open quote, or ends in a backslash",
                quoted(line)
            ))
        })?;
        let mut workers = Workers::new(&grid, &words, needs.jobs)?.grace(self.grace).tied();
        if let Some(limit) = needs.timeout {
            workers = workers.timeout(limit);
        }
        if let Some(limit) = self.startup_timeout {
            workers = workers.startup_timeout(limit);
        }
        let workers = Arc::new(workers);
        let identity = [&["worker".to_owned()], &words[..]].concat();
        let mut source = Source::new(grid, workers.clone(), identity);
        source.startup_timeout = self.startup_timeout;
        source.if_silent = Some(
            "no worker has replied yet; if it is not just slow, check that it flushes each reply, \
             on a line of its own",
        );
        source.warnings = worker_warnings(&words, &source.grid);
        if needs.timeout.is_some() && self.startup_timeout.is_none() {
            let text = "--timeout does not cover a worker's first reply: add --startup-timeout to limit that";
            source.warnings.push(text.into());
        }
        let witness = workers.clone();
        source.last_words = Some(Arc::new(move |cell| Some(witness.last_words(cell))));
        source.close = Some(Box::pin(async move { workers.close().await }));
        Ok(source)
    }
}

/// Signs that a worker's words were written for a shell, or for a command.
fn worker_warnings(words: &[String], grid: &Grid) -> Vec<String> {
    const OPERATORS: [&str; 9] = ["|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1"];
    let mut warnings = Vec::new();
    if let Some(word) = words.iter().find(|word| OPERATORS.contains(&word.as_str())) {
        warnings.push(format!(
            "--worker runs without a shell, so `{word}` is an argument: use `sh -c` for one"
        ));
    }
    let placeholders = grid.axes().iter().map(|axis| format!("{{{}}}", axis.name()));
    for word in placeholders.filter(|placeholder| words.contains(placeholder)) {
        warnings.push(format!(
            "{} is not replaced in --worker: a worker reads each cell from its input",
            quoted(&word)
        ));
    }
    warnings
}

/// Makes sure that the search cannot run out of open files halfway.
fn make_room(grid: &Grid, jobs: usize) -> Result<(), UsageError> {
    let cells = grid.shape().iter().fold(1, |cells: u64, &len| cells.saturating_mul(len));
    let wanted = cells.min(jobs as u64).saturating_mul(FILES_PER_CHILD).saturating_add(SPARE_FILES);
    let allowed = sys::allow_open_files(wanted);
    if allowed < wanted {
        let most = allowed.saturating_sub(SPARE_FILES) / FILES_PER_CHILD;
        return Err(UsageError(format!(
            "-j {jobs} needs {wanted} open files, and the limit is {allowed}: raise it with `ulimit -n`, or use -j {most}"
        )));
    }
    Ok(())
}
