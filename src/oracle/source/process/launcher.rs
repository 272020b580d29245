//! What commands and workers share: starting children, and explaining how they ended.

use std::process::{ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fmt::Display, time::Duration};

use lru::LruCache;
use tokio::sync::watch;

use super::slurm::{self, Fate};
use super::{child::Child, program, sys, tail::Tail};
use crate::oracle::{ErrorKind, OracleError};
use crate::text::{printable, quoted};

/// The exit status that asks for a retry: `EX_TEMPFAIL`.
const RETRY: i32 = 75;
/// Time to clean up between TERM and KILL, unless the user gives another.
const GRACE: Duration = Duration::from_secs(5);
/// When a whole job is stopped, a child may get its signal this much sooner than we get ours.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);
/// How many of the latest cells keep their standard error. A search where nothing passes is short.
const REMEMBERED_CELLS: usize = 512;

#[derive(Debug)]
pub(super) struct Launcher {
    pub(super) grace: Duration,
    /// Whether children should die with the thread that starts them.
    pub(super) tied: bool,
    /// Variables to give the children, beside ours.
    pub(super) environment: Vec<(&'static str, String)>,
    /// Each child holds a receiver.
    alive: watch::Sender<()>,
    tails: Mutex<LruCache<Vec<u64>, Tail>>,
}

impl Launcher {
    pub(super) fn new() -> Self {
        let tails = Mutex::new(LruCache::unbounded());
        let environment = vec![(slurm::EXIT_ERROR, RETRY.to_string())];
        Self { grace: GRACE, tied: false, environment, alive: watch::Sender::new(()), tails }
    }

    /// Starts `words`, which are not empty.
    pub(super) fn spawn(
        &self,
        words: &[String],
        stdin: Stdio,
        stdout: Stdio,
    ) -> Result<Child, OracleError> {
        let mut command = tokio::process::Command::new(&words[0]);
        command.args(&words[1..]).envs(self.environment.iter().cloned());
        command.stdin(stdin).stdout(stdout).stderr(Stdio::piped()).kill_on_drop(true);
        sys::isolate(&mut command, self.tied);
        let process = command.spawn().map_err(|error| {
            let kind =
                if sys::may_start_later(&error) { ErrorKind::Transient } else { ErrorKind::Fatal };
            let missing = error.kind() == std::io::ErrorKind::NotFound;
            let advice = if missing && program::check(&words[0]).is_ok() {
                "; if it is a script, check its `#!` line and its line ends"
            } else {
                ""
            };
            let what = format!("cannot start {}: {error}{advice}", quoted(&words[0]));
            Run { words, stderr: Tail::default() }.error(kind, what)
        })?;
        Ok(Child::new(process, self.grace, self.alive.subscribe()))
    }

    /// Waits until no child is left.
    pub(super) async fn all_gone(&self) {
        self.alive.closed().await;
    }

    fn tails(&self) -> MutexGuard<'_, LruCache<Vec<u64>, Tail>> {
        self.tails.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that `child` is the one that probes `cell`.
    pub(super) fn assign<'a>(&self, cell: &[u64], words: &'a [String], child: &Child) -> Run<'a> {
        let mut tails = self.tails();
        tails.put(cell.to_vec(), child.stderr.clone());
        if tails.len() > REMEMBERED_CELLS {
            tails.pop_lru();
        }
        Run { words, stderr: child.stderr.clone() }
    }

    /// The command and, if it is remembered, the end of its standard error for `cell`.
    pub(super) fn last_words(&self, cell: &[u64], words: &[String]) -> String {
        Run { words, stderr: self.tails().peek(cell).cloned().unwrap_or_default() }.describe()
    }
}

/// One probe's command and standard error, which every error shows.
pub(super) struct Run<'a> {
    words: &'a [String],
    stderr: Tail,
}

impl Run<'_> {
    pub(super) fn describe(&self) -> String {
        let quote = |word: &String| match shlex::try_quote(word) {
            Ok(quoted)
                if word.contains(|c: char| !c.is_alphanumeric() && !"-_=+./,:@%".contains(c))
                    || word.is_empty() =>
            {
                printable(&quoted)
            }
            _ => printable(word),
        };
        let words: Vec<_> = self.words.iter().map(quote).collect();
        let mut text = format!("  command: {}", words.join(" "));
        let lines = self.stderr.last_lines();
        if !lines.is_empty() {
            text.push_str("\n  its standard error ends:\n    ");
            text.push_str(&lines.join("\n    "));
        }
        text
    }

    pub(super) fn error(&self, kind: ErrorKind, what: impl Display) -> OracleError {
        OracleError::new(kind, format!("{what}\n{}", self.describe()))
    }

    /// As [`within`], but a wait in Slurm's queue does not count.
    pub(super) async fn within<T>(
        &self,
        limit: Option<Duration>,
        work: impl Future<Output = T>,
    ) -> Result<T, Duration> {
        let mut work = std::pin::pin!(work);
        let mut left = limit;
        loop {
            if let Ok(result) = within(left, &mut work).await {
                return Ok(result);
            }
            let limit = limit.unwrap_or_default();
            let used = if slurm::is_queued(&self.stderr.text()) {
                Duration::ZERO
            } else {
                self.stderr.since_queue().unwrap_or(limit)
            };
            if used >= limit {
                return Err(limit);
            }
            left = Some(limit - used);
        }
    }

    /// Ends a child that ran out of time. `what` says which time.
    pub(super) async fn time_out(&self, child: Child, what: impl Display) -> OracleError {
        let error = if slurm::is_queued(&self.stderr.text()) {
            self.error(ErrorKind::Transient, format!("{what}: its job was still in Slurm's queue"))
        } else {
            self.error(ErrorKind::Timeout, what)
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
        let status = status.map_err(|error| {
            self.error(ErrorKind::Fatal, format!("cannot wait for {who}: {error}"))
        })?;
        let fate = slurm::fate(&self.stderr.text(), status.success());
        if sys::was_told_to_stop(status) || fate == Some(Fate::OutOfTime) {
            // If we are being stopped too, the probe is dropped here, and never becomes a crash.
            tokio::time::sleep(SIGNAL_SPREAD).await;
        }
        let (kind, what) = match status.code() {
            _ if fate == Some(Fate::Lost) => {
                (ErrorKind::Transient, "lost its Slurm job".to_owned())
            }
            _ if fate == Some(Fate::OutOfTime) => {
                (ErrorKind::Timeout, "reached the time limit of its Slurm job".to_owned())
            }
            Some(RETRY) => (
                ErrorKind::Transient,
                format!("exited with status {RETRY}, which asks for a retry"),
            ),
            _ if fate == Some(Fate::NotStarted) => {
                (ErrorKind::Fatal, "could not be started by Slurm".to_owned())
            }
            Some(code @ 0..=125) => return Ok(code),
            Some(126) => {
                (ErrorKind::Fatal, "exited with status 126: a program could not be run".to_owned())
            }
            Some(127) => {
                (ErrorKind::Fatal, "exited with status 127: a program was not found".to_owned())
            }
            Some(code) => (ErrorKind::Crash, format!("exited with status {code}")),
            None => (
                ErrorKind::Crash,
                format!("was killed by {}", sys::signal_name(status).unwrap_or_default()),
            ),
        };
        Err(self.error(kind, format!("{who} {what}")))
    }
}

/// The result of `work`, or the limit if that passes first.
pub(super) async fn within<T>(
    limit: Option<Duration>,
    work: impl Future<Output = T>,
) -> Result<T, Duration> {
    match limit {
        Some(limit) => tokio::time::timeout(limit, work).await.map_err(|_| limit),
        None => Ok(work.await),
    }
}
