//! A run of a program per probe.

use std::process::{ExitStatus, Stdio};
use std::{io, time::Duration};

use regex::bytes::Regex;

use super::child::Child;
use super::launcher::Launcher;
use super::output::{NoNumber, Scanner};
use super::program::{self, ProcessError};
use crate::oracle::source::template::Template;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// The exit status of a cell that cannot be tested, as for `git bisect run`.
const SKIP: i32 = 125;

/// An oracle that runs a program once per probe, with no shell. In each of its words, `{name}`
/// stands for the cell's value on that axis. It needs a tokio runtime with I/O and time.
///
/// | exit status | answer |
/// | --- | --- |
/// | 0 | a pass, or with [`numbers`](Self::numbers) the number that it printed |
/// | 75 | [`ErrorKind::Transient`] |
/// | 125 | a skip |
/// | others up to 124 | a fail, or [`ErrorKind::Crash`] if it owed a number |
/// | 126, 127 | [`ErrorKind::Fatal`] |
/// | from 128, or a signal | [`ErrorKind::Crash`] |
///
/// When the program exits, times out or its probe is dropped, all that is left of its process
/// group gets TERM, and KILL after a grace period.
///
/// ```
/// use monoseek::oracle::{Command, Oracle};
/// use monoseek::{Answer, Grid, Value};
///
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let grid = Grid::from_shape([10, 10])?;
/// let area = Command::new(&grid, ["expr", "{x0}", "*", "{x1}"])?.numbers();
/// assert_eq!(area.probe(&[6, 7]).await?, Answer::Entry(Value::Int(42)));
/// area.close().await;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Command {
    grid: Grid,
    words: Vec<Template>,
    numbers: bool,
    pattern: Option<Regex>,
    timeout: Option<Duration>,
    launcher: Launcher,
}

impl Command {
    /// A program and its arguments, whose exit status says pass or fail.
    ///
    /// # Errors
    ///
    /// If there is no such program, or it may not be run.
    pub fn new(
        grid: &Grid,
        words: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProcessError> {
        let words: Vec<_> =
            words.into_iter().map(|word| Template::new(word.as_ref(), grid)).collect();
        let program = words.first().ok_or(ProcessError::Empty)?;
        let typed = program.render(|k| format!("{{{}}}", grid.axes()[k].name()));
        // A program that depends on the cell can only be looked for when that cell is probed.
        if !(0..grid.axes().len()).any(|k| program.uses(k)) || program::is_shell_line(&typed) {
            program::check(&typed)?;
        }
        let launcher = Launcher::new();
        Ok(Self {
            grid: grid.clone(),
            words,
            numbers: false,
            pattern: None,
            timeout: None,
            launcher,
        })
    }

    /// Takes the entry from the last line of standard output that is not blank.
    #[must_use]
    pub fn numbers(mut self) -> Self {
        self.numbers = true;
        self
    }

    /// Takes the entry from the last match of a regular expression in any line of standard output:
    /// its first group that took part, or else all of it.
    ///
    /// # Errors
    ///
    /// If `pattern` is not a regular expression.
    pub fn pick(mut self, pattern: &str) -> Result<Self, ProcessError> {
        self.pattern = Some(Regex::new(pattern).map_err(|error| {
            // The lines before the last draw the pattern.
            let text = error.to_string();
            let reason = text.lines().next_back().unwrap_or_default();
            ProcessError::Pattern(reason.trim_start_matches("error: ").to_owned())
        })?);
        Ok(self.numbers())
    }

    /// Ends a run that takes longer than this, with [`ErrorKind::Timeout`]. The time that `srun`
    /// waits in Slurm's queue does not count.
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.timeout = Some(limit);
        self
    }

    /// Sets the time between TERM and KILL, by default five seconds.
    #[must_use]
    pub fn grace(mut self, grace: Duration) -> Self {
        self.launcher.grace = grace;
        self
    }

    /// Waits until no child is left. Without this, the children of dropped probes lose their grace
    /// period when the runtime stops.
    pub async fn close(&self) {
        self.launcher.all_gone().await;
    }

    /// Ends the children even if we are killed. The thread that probes must outlive them.
    pub(crate) fn tied(mut self) -> Self {
        self.launcher.tied = true;
        self
    }

    /// Whether any word names axis `k`.
    pub(crate) fn uses(&self, k: usize) -> bool {
        self.words.iter().any(|word| word.uses(k))
    }

    pub(crate) fn last_words(&self, cell: &[u64]) -> String {
        self.launcher.last_words(cell, &self.render(cell))
    }

    fn render(&self, cell: &[u64]) -> Vec<String> {
        self.words.iter().map(|word| word.render(|k| self.grid.axes()[k].text(cell[k]))).collect()
    }
}

#[async_trait]
impl Oracle for Command {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        if !self.grid.contains(cell) {
            return Err(OracleError::fatal(format!("the cell {cell:?} is outside the grid")));
        }
        let words = self.render(cell);
        let stdout = if self.numbers { Stdio::piped() } else { Stdio::null() };
        let mut child = self.launcher.spawn(&words, Stdio::null(), stdout)?;
        let run = self.launcher.assign(cell, &words, &child);
        let mut output = Scanner::new(self.pattern.as_ref());
        let status = match run.within(self.timeout, follow(&mut child, &mut output)).await {
            Ok(status) => status,
            // It exited in time, and only something that it left behind holds a pipe.
            Err(_) if child.has_exited() => follow(&mut child, &mut output).await,
            Err(limit) => {
                return Err(run
                    .time_out(child, format!("the command timed out after {limit:?}"))
                    .await);
            }
        };
        child.end().await;
        match run.exit_code("the command", status).await? {
            SKIP => Ok(Answer::Skip),
            code if !self.numbers => Ok(Answer::Entry(Value::Bool(code == 0))),
            0 => output.finish().map(Answer::Entry).map_err(|what| {
                OracleError::fatal(NoNumber { message: format!("{what}\n{}", run.describe()) })
            }),
            code => Err(run.error(
                ErrorKind::Crash,
                format!("the command exited with status {code}, but owed a number"),
            )),
        }
    }
}

async fn follow(child: &mut Child, output: &mut Scanner<'_>) -> io::Result<ExitStatus> {
    while let Some(chunk) = child.read().await {
        output.feed(chunk);
    }
    child.wait().await
}
