//! What a command's exit status and output mean together.

use super::run::ChildRun;
use crate::advice::Advice;
use crate::measurements::Measurements;
use crate::oracle::source::reading::commas::Commas;
use crate::oracle::source::reading::scanner::{Printed, Reading};
use crate::oracle::{ErrorKind, OracleError};
use crate::{Answer, Value};

/// The exit status of a cell that cannot be tested, as for `git bisect run`.
const SKIP: i32 = 125;

/// How a command gives its answer.
#[derive(Debug)]
pub(crate) struct Answering {
    pub(crate) reading: Reading,
    /// Whether a pick that matches nothing in standard output looks in standard error.
    pub(crate) picks_stderr: bool,
    /// Whether the exit status gives a verdict beside the measurements.
    pub(crate) status_is_verdict: bool,
    /// Whether the run reads only what we measure ourselves, so that the command may print anything.
    pub(crate) owes_nothing: bool,
    commas: Commas,
}

impl Answering {
    pub(super) fn by_status() -> Self {
        Self {
            reading: Reading::Status,
            picks_stderr: false,
            status_is_verdict: false,
            owes_nothing: false,
            commas: Commas::of_locale(),
        }
    }

    /// What a run means that exited with `code`, which is at most that of a skip.
    pub(super) fn answer(
        &self,
        code: i32,
        printed: &Printed,
        run: &ChildRun<'_>,
    ) -> Result<Answer<Measurements>, OracleError> {
        if code == SKIP {
            return Ok(Answer::Skip);
        }
        let read = printed.read(&self.reading, &self.commas);
        let read = if self.owes_nothing { Ok(read.unwrap_or_default()) } else { read };
        let gives_verdict = self.status_is_verdict || matches!(self.reading, Reading::Status);
        let mut measured = match (code, read) {
            (0, Err(what)) => {
                let error = run.error(ErrorKind::Fatal, what);
                let error =
                    if self.commas.are_mixed() { error.showing_misreading() } else { error };
                return Err(self.help(printed).into_iter().fold(error, OracleError::with_advice));
            }
            (0, Ok(measured)) => measured,
            (_, read) if gives_verdict => read.unwrap_or_default(),
            (_, Ok(measured)) if matches!(measured.entry(), Some(Value::Bool(false))) => measured,
            _ if self.owes_nothing => {
                let what =
                    format!("the command exited with status {code}, so it did not run to its end");
                return Err(run.error(ErrorKind::Crash, what));
            }
            _ => {
                let what = format!(
                    "the command exited with status {code}, but owed {}",
                    self.reading.owed()
                );
                return Err(run.error(ErrorKind::Crash, what));
            }
        };
        if gives_verdict {
            measured.set_entry(Value::Bool(code == 0).into());
        }
        Ok(Answer::Entry(measured))
    }

    /// How to say where the answer is, for output in which it was not found.
    fn help(&self, printed: &Printed) -> Option<Advice> {
        let example = match self.reading {
            Reading::LastLine { .. } => "([0-9.]+) ms",
            Reading::Object { .. } => "p99: (?<p99>[0-9.]+)",
            _ if self.picks_stderr || printed.has_every_pick() => return None,
            _ => {
                let help = Advice::help("")
                    .option("pick")
                    .text(" reads standard output alone, unless you add ");
                return Some(help.option("pick_stderr"));
            }
        };
        let help = Advice::help("say where in the output the answer is, as with ")
            .setting("pick", example);
        Some(help.text("; to search standard error too, add ").option("pick_stderr"))
    }
}
