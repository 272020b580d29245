//! What the user says about a program.

use std::time::Duration;

use crate::advice::{Advice, Refusal};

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
}
