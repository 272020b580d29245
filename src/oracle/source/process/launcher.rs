//! What commands and workers share: starting children, and remembering what they said.

use std::process::Stdio;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lru::LruCache;
use tokio::{sync::watch, time::Instant};

use super::child::{Child, Listener};
use super::run::{ChildRun, RETRY, describe};
use super::{program, slots::WorkerSlot, slurm, sys, tail::Tail};
use crate::oracle::{ErrorKind, OracleError};
use crate::text::quoted;

/// Time to clean up between TERM and KILL, unless the user gives another.
const GRACE: Duration = Duration::from_secs(5);
/// How many of the latest cells keep the end of their standard error, at up to 5 kB each. Silent
/// cells take no place, so this covers the edge of any search of costly probes.
const REMEMBERED_CELLS: usize = 4096;

#[derive(Debug)]
pub(super) struct Launcher {
    pub(super) grace: Duration,
    /// Whether children should die with the thread that starts them.
    pub(super) tied: bool,
    /// Each child holds a receiver.
    alive: watch::Sender<()>,
    last_lines: Mutex<LruCache<Vec<u64>, Vec<String>>>,
}

/// What differs from one child to the next.
#[derive(Default)]
pub(super) struct Launch {
    pub(super) takes_input: bool,
    /// Variables to give the child, beside ours.
    pub(super) environment: Vec<(String, String)>,
    /// Is shown all of the child's standard error.
    pub(super) listener: Option<Listener>,
    /// Is held until the child and all that it started are gone.
    pub(super) slot: Option<WorkerSlot>,
    /// Whether to measure its CPU time and its memory.
    pub(super) is_measured: bool,
}

impl Launcher {
    pub(super) fn new() -> Self {
        let last_lines = Mutex::new(LruCache::unbounded());
        Self { grace: GRACE, tied: false, alive: watch::Sender::new(()), last_lines }
    }

    /// Starts `words`, which are not empty.
    pub(super) fn spawn(&self, words: &[String], launch: Launch) -> Result<Child, OracleError> {
        let mut command = tokio::process::Command::new(&words[0]);
        command.args(&words[1..]).envs(launch.environment);
        command.envs(slurm::EXIT_VARIABLES.map(|name| (name, RETRY.to_string())));
        command.stdin(if launch.takes_input { Stdio::piped() } else { Stdio::null() });
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
        sys::isolate(&mut command, self.tied);
        if launch.is_measured
            && let Some(places) = program::places(&words[0])
            && let Some(path) = places.iter().find(|place| sys::can_run(place) == Some(true))
        {
            sys::start_small(&mut command, path);
        }
        let started = Instant::now();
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
            ChildRun::new(words, &Tail::default()).error(kind, what)
        })?;
        let Launch { listener, slot, is_measured, .. } = launch;
        let child =
            Child::new(process, started, self.grace, self.alive.subscribe(), listener, slot);
        Ok(if is_measured { child.measured() } else { child })
    }

    /// Waits until no child is left.
    pub(super) async fn all_gone(&self) {
        self.alive.closed().await;
    }

    fn last_lines(&self) -> MutexGuard<'_, LruCache<Vec<u64>, Vec<String>>> {
        self.last_lines.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps the end of the standard error of a probe.
    pub(super) fn remember(&self, cell: &[u64], lines: Vec<String>) {
        let mut all = self.last_lines();
        if lines.is_empty() {
            all.pop(cell);
            return;
        }
        all.put(cell.to_vec(), lines);
        if all.len() > REMEMBERED_CELLS {
            all.pop_lru();
        }
    }

    /// The command and, if it is remembered, the end of its standard error for `cell`.
    pub(super) fn last_words(&self, cell: &[u64], words: &[String]) -> String {
        describe(words, self.last_lines().peek(cell).map_or(&[], Vec::as_slice))
    }
}
