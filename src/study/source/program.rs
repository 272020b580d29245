//! Opening a program: a command for each probe, or long-lived workers.

use std::{sync::Arc, time::Duration};

use super::open::{Needs, Opened, Reads, Unnamed};
use crate::Grid;
use crate::advice::{Advice, Refusal};
use crate::oracle::source::process::sys;
use crate::oracle::{Command, Workers};
use crate::text::{printable, quoted};

/// Three pipes, and a handle to wait on.
const FILES_PER_CHILD: u64 = 4;
/// For the runtime, the journal, the outputs, and the child that is being started.
const SPARE_FILES: u64 = 32;

/// A program as a source. It is a worker if `worker` is set, and otherwise a command.
#[derive(Clone, Debug, Default)]
pub(crate) struct ProgramOptions {
    /// A program and its arguments, in which `{name}` stands for an axis.
    pub(crate) command: Vec<String>,
    /// A worker's program and arguments, as a shell would split them.
    pub(crate) worker: Option<String>,
    /// The patterns that say where in a command's output its answer is.
    pub(crate) pick: Vec<String>,
    /// Whether the patterns read standard error too.
    pub(crate) pick_stderr: bool,
    /// The limit on a worker's first reply.
    pub(crate) startup_timeout: Option<Duration>,
    /// The time between TERM and KILL, by default five seconds.
    pub(crate) grace: Option<Duration>,
}

impl ProgramOptions {
    /// Refuses options that the chosen source would ignore. Call it whichever source that is.
    pub(crate) fn check(&self) -> Result<(), Refusal> {
        let error = || Advice::error("");
        let cause = if !self.pick.is_empty() && self.command.is_empty() {
            error().option("pick").text(" reads the output of a command, and there is none")
        } else if self.pick_stderr && self.pick.is_empty() {
            error().option("pick_stderr").text(" needs a pattern: add ").option("pick")
        } else if self.startup_timeout.is_some() && self.worker.is_none() {
            let cause = error().option("startup_timeout").text(" is for ").option("worker");
            cause.text(": use ").option("timeout")
        } else {
            return Ok(());
        };
        Err(cause.into())
    }

    /// Checks the program, and starts nothing. The thread that probes must outlive the children.
    pub(crate) fn open(&self, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        self.check()?;
        make_room(&grid, needs.jobs)?;
        let opened = match &self.worker {
            Some(line) => self.open_workers(line, grid, needs)?,
            None => self.open_command(grid, needs)?,
        };
        Ok(Opened { costly: true, is_program: true, ..opened })
    }

    fn open_command(&self, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        let mut command = Command::new(&grid, &self.command).map_err(Refusal::new)?.tied();
        // The same run gives another answer if it is read in another way.
        let reading = match (self.pick.first(), &needs.reads) {
            (Some(pattern), _) => {
                command = command.pick(pattern).map_err(|error| {
                    Advice::error("").setting("pick", printable(pattern)).text(format!(": {error}"))
                })?;
                format!("pick {pattern}")
            }
            (None, Reads::Verdict) => "exit status".to_owned(),
            (None, _) => {
                command = command.numbers();
                "last line".to_owned()
            }
        };
        if let Some(limit) = needs.timeout {
            command = command.timeout(limit);
        }
        if let Some(grace) = self.grace {
            command = command.grace(grace);
        }
        let command = Arc::new(command);
        let identity = [&["command".to_owned(), reading], &self.command[..]].concat();
        let mut opened = Opened::new(grid.clone(), Arc::new(Unnamed(command.clone())), identity);
        for (_, axis) in grid.axes().iter().enumerate().filter(|&(k, _)| !command.uses(k)) {
            let name = printable(axis.name());
            opened.warnings.push(Advice::warning(format!(
                "the command does not use axis `{name}`: write {{{name}}} where its value goes"
            )));
        }
        let witness = command.clone();
        opened.last_words = Some(Arc::new(move |cell| Some(witness.last_words(cell))));
        opened.close = Some(Box::pin(async move { command.close().await }));
        Ok(opened)
    }

    fn open_workers(&self, line: &str, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        let words = shlex::split(line).ok_or_else(|| {
            let fault = format!(" {} has an open quote, or ends in a backslash", quoted(line));
            Advice::error("").option("worker").text(fault)
        })?;
        let mut workers = Workers::new(&grid, &words, needs.jobs).map_err(Refusal::new)?.tied();
        if let Some(limit) = needs.timeout {
            workers = workers.timeout(limit);
        }
        if let Some(limit) = self.startup_timeout {
            workers = workers.startup_timeout(limit);
        }
        if let Some(grace) = self.grace {
            workers = workers.grace(grace);
        }
        let workers = Arc::new(workers);
        let identity = [&["worker".to_owned()], &words[..]].concat();
        let mut opened = Opened::new(grid, Arc::new(Unnamed(workers.clone())), identity);
        opened.startup_timeout = self.startup_timeout;
        opened.if_silent = Some(
            "no worker has replied yet; if it is not just slow, check that it flushes each reply, \
             on a line of its own",
        );
        opened.warnings = worker_warnings(&words, &opened.grid);
        if needs.timeout.is_some() && self.startup_timeout.is_none() {
            let warning = Advice::warning("").option("timeout");
            let warning = warning.text(" does not cover a worker's first reply: add ");
            opened.warnings.push(warning.option("startup_timeout").text(" to limit that"));
        }
        let witness = workers.clone();
        opened.last_words = Some(Arc::new(move |cell| Some(witness.last_words(cell))));
        opened.close = Some(Box::pin(async move { workers.close().await }));
        Ok(opened)
    }
}

/// Signs that a worker's words were written for a shell, or for a command.
fn worker_warnings(words: &[String], grid: &Grid) -> Vec<Advice> {
    const OPERATORS: [&str; 9] = ["|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1"];
    let mut warnings = Vec::new();
    if let Some(word) = words.iter().find(|word| OPERATORS.contains(&word.as_str())) {
        warnings.push(Advice::warning("").option("worker").text(format!(
            " runs without a shell, so `{word}` is an argument: use `sh -c` for one"
        )));
    }
    let placeholders = grid.axes().iter().map(|axis| format!("{{{}}}", axis.name()));
    for word in placeholders.filter(|placeholder| words.contains(placeholder)) {
        let warning = Advice::warning(format!("{} is not replaced in ", quoted(&word)));
        warnings.push(warning.option("worker").text(": a worker reads each cell from its input"));
    }
    warnings
}

/// Makes sure that the search cannot run out of open files halfway.
fn make_room(grid: &Grid, jobs: usize) -> Result<(), Refusal> {
    let cells = grid.shape().iter().fold(1, |cells: u64, &len| cells.saturating_mul(len));
    let wanted = cells.min(jobs as u64).saturating_mul(FILES_PER_CHILD).saturating_add(SPARE_FILES);
    let allowed = sys::allow_open_files(wanted);
    if allowed < wanted {
        let most = allowed.saturating_sub(SPARE_FILES) / FILES_PER_CHILD;
        let cause = Advice::error("").setting("jobs", jobs).text(format!(
            " needs {wanted} open files, and the limit is {allowed}: raise it with `ulimit -n`, or use "
        ));
        return Err(cause.setting("jobs", most).into());
    }
    Ok(())
}
