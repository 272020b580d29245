//! Explaining how a child ended.

use std::{fmt::Display, process::ExitStatus, time::Duration};

use super::slurm::{Fate, Wait};
use super::{child::Child, clock, sys, tail::Tail};
use crate::oracle::{ErrorKind, OracleError};
use crate::text::printable;

/// The exit status that asks for a retry: `EX_TEMPFAIL`.
pub(super) const RETRY: i32 = 75;
/// When a whole job is stopped, a child may get its signal this much sooner than we get ours.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);

/// A command on one line, and then any last lines of its standard error.
pub(super) fn describe(words: &[String], last_lines: &[String]) -> String {
    let quote = |word: &String| match shlex::try_quote(word) {
        Ok(quoted)
            if word.contains(|c: char| !c.is_alphanumeric() && !"-_=+./,:@%".contains(c))
                || word.is_empty() =>
        {
            printable(&quoted)
        }
        _ => printable(word),
    };
    let words: Vec<_> = words.iter().map(quote).collect();
    let mut text = format!("  command: {}", words.join(" "));
    if !last_lines.is_empty() {
        text.push_str("\n  its standard error ends:\n    ");
        text.push_str(&last_lines.join("\n    "));
    }
    text
}

/// One probe's command and standard error, which every error shows.
pub(super) struct ChildRun<'a> {
    words: &'a [String],
    pub(super) stderr: Tail,
}

impl<'a> ChildRun<'a> {
    pub(super) fn new(words: &'a [String], stderr: &Tail) -> Self {
        Self { words, stderr: stderr.clone() }
    }

    pub(super) fn error(&self, kind: ErrorKind, what: impl Display) -> OracleError {
        OracleError::new(
            kind,
            format!("{what}\n{}", describe(self.words, &self.stderr.last_lines())),
        )
    }

    /// The result of `work`, or the limit if that passes first. Slurm's queue does not count.
    pub(super) async fn within<T>(
        &self,
        limit: Option<Duration>,
        work: impl Future<Output = T>,
    ) -> Result<T, Duration> {
        let restarted = || match self.stderr.wait() {
            Some(Wait::Queued) => Some(Duration::ZERO),
            _ => self.stderr.granted().map(|then| then.elapsed()),
        };
        clock::within(limit, restarted, work).await
    }

    /// Ends a child that ran out of time. `what` says which time.
    pub(super) async fn time_out(&self, child: Child, what: impl Display) -> OracleError {
        let retry = |why: &str| self.error(ErrorKind::Transient, format!("{what}: {why}"));
        let error = match (self.stderr.wait(), self.stderr.fate(true)) {
            (Some(Wait::Queued), _) => retry("its job was still in Slurm's queue"),
            (Some(Wait::Refused), _) => retry("Slurm may not have taken its job yet"),
            (None, Some(Fate::Lost | Fate::Cancelled | Fate::NotLaunched)) => {
                retry("it had lost its Slurm job")
            }
            _ => self.error(ErrorKind::Timeout, &what),
        };
        child.end().await;
        error
    }

    /// The exit status, up to 125, of a program that ran to its own end. `who` names it.
    pub(super) async fn exit_code(
        &self,
        who: &str,
        status: std::io::Result<ExitStatus>,
    ) -> Result<i32, OracleError> {
        use ErrorKind::{Crash, Fatal, Timeout, Transient};

        let status =
            status.map_err(|error| self.error(Fatal, format!("cannot wait for {who}: {error}")))?;
        let fate = self.stderr.fate(status.success());
        if sys::was_told_to_stop(status) || fate == Some(Fate::OutOfTime) {
            // If we are being stopped too, the probe is dropped here, and never becomes a crash.
            tokio::time::sleep(SIGNAL_SPREAD).await;
        }
        let (kind, what) = match (fate, status.code()) {
            (Some(Fate::Lost | Fate::Cancelled), _) => (Transient, "lost its Slurm job".into()),
            (Some(Fate::NotLaunched), _) => {
                (Transient, "was not launched by its Slurm node".into())
            }
            (Some(Fate::OutOfTime), _) => {
                (Timeout, "reached the time limit of its Slurm job".into())
            }
            (Some(Fate::OutOfMemory), _) => (Crash, "ran out of memory in its Slurm job".into()),
            (_, Some(RETRY)) => {
                (Transient, format!("exited with status {RETRY}, which asks for a retry"))
            }
            (Some(Fate::NotStarted), _) => (Fatal, "could not be started by Slurm".into()),
            (None, Some(code @ 0..=125)) => return Ok(code),
            (None, Some(126)) => {
                (Fatal, "exited with status 126: a program could not be run".into())
            }
            (None, Some(127)) => (Fatal, "exited with status 127: a program was not found".into()),
            (None, Some(code)) => (Crash, format!("exited with status {code}")),
            (None, None) => {
                (Crash, format!("was killed by {}", sys::signal_name(status).unwrap_or_default()))
            }
        };
        Err(self.error(kind, format!("{who} {what}")))
    }
}
