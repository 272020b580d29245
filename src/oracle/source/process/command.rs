//! A run of a program per probe.

use std::process::ExitStatus;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{io, time::Duration};

use super::answer::Answering;
use super::child::{Child, Listener};
use super::environment;
use super::launcher::{Launch, Launcher};
use super::program::{self, ProcessError};
use super::run::ChildRun;
use crate::measurements::Measurements;
use crate::oracle::evaluation::{Evaluation, report_usage};
use crate::oracle::source::reading::pattern::Pick;
use crate::oracle::source::reading::scanner::{Reading, Scanner};
use crate::oracle::source::template::Template;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::text::printable;
use crate::unit::Quantity;
use crate::{Answer, Grid, Value};

/// An oracle that runs a program once per probe, with no shell. In each of its words, `{name}`
/// stands for the cell's value on that axis, which is also in the variable `MONOSEEK_AT_name`.
/// It needs a tokio runtime with I/O and time.
///
/// | exit status | answer |
/// | --- | --- |
/// | 0 | a pass, or with [`numbers`](Self::numbers) the number that it printed |
/// | 75 | [`ErrorKind::Transient`](crate::oracle::ErrorKind::Transient) |
/// | 125 | a skip |
/// | others up to 124 | a fail, or [`ErrorKind::Crash`](crate::oracle::ErrorKind::Crash) if it owed a number |
/// | 126, 127 | [`ErrorKind::Fatal`](crate::oracle::ErrorKind::Fatal) |
/// | from 128, or a signal | [`ErrorKind::Crash`](crate::oracle::ErrorKind::Crash) |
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
    pub(crate) answering: Answering,
    /// The first number that was given out without its unit.
    first: OnceLock<Quantity>,
    timeout: Option<Duration>,
    launcher: Launcher,
}

/// One run of a command.
pub(crate) struct Ran {
    pub(crate) answer: Result<Answer<Measurements>, OracleError>,
    /// Absent if it never started, or ran out of time.
    pub(crate) status: Option<ExitStatus>,
    /// The last line of its standard output.
    pub(crate) last_line: String,
    /// The last lines of its standard error.
    pub(crate) stderr: Vec<String>,
}

impl From<OracleError> for Ran {
    fn from(error: OracleError) -> Self {
        Self { answer: Err(error), status: None, last_line: String::new(), stderr: Vec::new() }
    }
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
            answering: Answering::by_status(),
            first: OnceLock::new(),
            timeout: None,
            launcher,
        })
    }

    /// Takes the entry from the last line of standard output that is not blank.
    #[must_use]
    pub fn numbers(mut self) -> Self {
        if matches!(self.answering.reading, Reading::Status) {
            self.answering.reading = Reading::LastLine { with_unit: false };
        }
        self
    }

    /// Takes the entry from the last match of a regular expression in any line of standard output:
    /// its first group that took part, or else all of it. A number that the pattern cuts in two is
    /// read whole, and one whose unit differs from the first number's is an error.
    ///
    /// # Errors
    ///
    /// If `pattern` is not a regular expression.
    pub fn pick(mut self, pattern: &str) -> Result<Self, ProcessError> {
        self.answering.reading =
            Reading::Number(Pick { regex: program::pattern(pattern)?.into(), name: None });
        Ok(self)
    }

    /// Ends a run that takes longer than this, with [`ErrorKind::Timeout`](crate::oracle::ErrorKind::Timeout). The time that `srun`
    /// waits in Slurm's queue does not count, nor does time for which this process is stopped.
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

    /// Runs the command for `cell`.
    pub(crate) async fn run(&self, cell: &[u64]) -> Ran {
        if let Err(error) = self.grid.check_cell(cell) {
            return error.into();
        }
        let words = self.render(cell);
        let stderr = self
            .answering
            .picks_stderr
            .then(|| Arc::new(Mutex::new(Scanner::new(&self.answering.reading))));
        let mut child = match self.launcher.spawn(&words, self.launch(cell, stderr.clone())) {
            Ok(child) => child,
            Err(error) => return error.into(),
        };
        let run = ChildRun::new(&words, &child.stderr);
        let mut output = Scanner::new(&self.answering.reading);
        let time_limit = Evaluation::current().and_then(|evaluation| evaluation.time_limit);
        let limit = self.timeout.into_iter().chain(time_limit).min();
        let mut ended = run.within(limit, follow(&mut child, &mut output)).await;
        if ended.is_err() && child.has_exited() {
            // It exited in time, and only something that it left behind holds a pipe.
            ended = Ok(follow(&mut child, &mut output).await);
        }
        report_usage(child.usage_since(child.started));
        let status = match ended {
            Ok(status) => status,
            Err(limit) => {
                self.launcher.remember(cell, run.stderr.last_lines());
                return run
                    .time_out(child, format!("the command timed out after {limit:?}"))
                    .await
                    .into();
            }
        };
        child.end().await;
        let stderr = stderr.map(|shared| {
            std::mem::take(&mut *shared.lock().unwrap_or_else(PoisonError::into_inner))
        });
        let (printed, exit) = (output.finish(stderr), status.as_ref().ok().copied());
        let answer = run.exit_code("the command", status).await;
        let answer = answer.and_then(|code| self.answering.answer(code, &printed, &run));
        let stderr = run.stderr.last_lines();
        if !is_a_pass(&answer) {
            self.launcher.remember(cell, stderr.clone());
        }
        Ran { answer, status: exit, last_line: printed.last_line(), stderr }
    }

    fn launch(&self, cell: &[u64], stderr: Option<Arc<Mutex<Scanner>>>) -> Launch {
        let mut environment = environment::values(&self.grid, cell);
        if let Some(Evaluation { seed, slot, .. }) = Evaluation::current() {
            environment.push((environment::SEED.to_owned(), seed.to_string()));
            environment.push((environment::SLOT.to_owned(), slot.to_string()));
        }
        let listener = stderr.map(|scanner| -> Listener {
            Box::new(move |chunk| {
                scanner.lock().unwrap_or_else(PoisonError::into_inner).feed(chunk)
            })
        });
        let is_measured = Evaluation::current().is_some_and(|evaluation| evaluation.is_measured);
        Launch { environment, listener, is_measured, ..Launch::default() }
    }

    /// A number without its unit, which must be that of the numbers before it.
    fn bare(&self, number: &Quantity) -> Result<Value, OracleError> {
        let number = &number.counted();
        if number.suits_any_unit() {
            return Ok(number.value);
        }
        let first = self.first.get_or_init(|| number.clone());
        if first.unit != number.unit {
            let what = format!("the unit changed: the command gave {first}, and now {number}");
            return Err(OracleError::fatal(printable(&what)));
        }
        Ok(number.value)
    }
}

#[async_trait]
impl Oracle for Command {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        let answer = self.run(cell).await.answer?;
        let entry = answer.entry().and_then(|measured| measured.quantity(None));
        entry.map_or(Ok(Answer::Skip), |number| self.bare(number).map(Answer::Entry))
    }
}

fn is_a_pass(answer: &Result<Answer<Measurements>, OracleError>) -> bool {
    matches!(answer, Ok(Answer::Entry(measured)) if matches!(measured.entry(), Some(Value::Bool(true))))
}

async fn follow(child: &mut Child, output: &mut Scanner) -> io::Result<ExitStatus> {
    while let Some(chunk) = child.read().await {
        output.feed(chunk);
    }
    child.wait().await
}
