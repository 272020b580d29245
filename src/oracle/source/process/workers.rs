//! A pool of long-lived processes.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use tokio::sync::{Semaphore, watch};
use tokio::time::Instant;

use super::idle::Idle;
use super::launcher::{Launch, Launcher};
use super::program::{self, ProcessError};
use super::reply::{Line, Protocol};
use super::{clock::within, environment, run::ChildRun, slots::Slots, worker::Worker};
use crate::measurements::Measurements;
use crate::oracle::evaluation::{Evaluation, report_usage};
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// A worker's output ends a moment before it exits; `srun` may take this long to follow its task.
const EXIT_WAIT: Duration = Duration::from_secs(10);
/// A worker that has not read its first request by then is loading, or waits in a cluster's queue.
const SLOW_START: Duration = Duration::from_secs(1);
/// Standard error comes through another pipe, so a traceback may arrive just after its reply.
const STDERR_LAG: Duration = Duration::from_millis(50);
/// How often to look whether a worker that is being ended has given up its slot.
const SLOT_PAUSE: Duration = Duration::from_millis(10);
/// How often to look whether a new worker has read its request, which starts the probe's time.
const READ_PAUSE: Duration = Duration::from_millis(5);

/// An oracle that asks long-lived processes, for programs that are slow to start. It needs a tokio
/// runtime with I/O and time.
///
/// A worker reads one request a line, `{"id": 7, "index": [3, 4], "at": {"batch": 4, "seq": 640}}`,
/// and writes one reply a line: `{"id": 7, "value": 12.5}`, `{"id": 7, "skip": true}` or
/// `{"id": 7, "error": "why"}`. It exits at the end of its input.
///
/// A worker starts when a probe finds none idle. Its variable `MONOSEEK_SLOT` holds a number below
/// the count that no other living worker has. On Linux, a request that a slow starter has not yet
/// read moves to a worker that falls idle.
///
/// A worker that dies gives [`ErrorKind::Crash`]; inside
/// [`Retry`](crate::oracle::Retry), the cell is first put to another. One that times out, or whose
/// probe is dropped, is ended with its process group.
///
/// ```
/// use monoseek::oracle::{Oracle, Retry, Workers};
/// use monoseek::{Answer, Grid, Value};
///
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let script = r#"while read -r _ id _; do echo "{\"id\": $id \"value\": 42}"; done"#;
/// let workers = Workers::new(&Grid::from_shape([10])?, ["sh", "-c", script], 4)?;
/// let answer = Retry::new(&workers, 3).probe(&[6]).await?;
/// assert_eq!(answer, Answer::Entry(Value::Int(42)));
/// workers.close().await;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Workers {
    grid: Grid,
    words: Vec<String>,
    pub(crate) protocol: Protocol,
    timeout: Option<Duration>,
    startup_timeout: Option<Duration>,
    launcher: Launcher,
    places: Semaphore,
    slots: Slots,
    idle: Idle,
    next_id: AtomicU64,
    has_answered: AtomicBool,
}

impl Workers {
    /// Up to `count` runs of a program with these arguments, and at least one.
    ///
    /// # Errors
    ///
    /// If there is no such program, or it may not be run.
    pub fn new(
        grid: &Grid,
        words: impl IntoIterator<Item: AsRef<str>>,
        count: usize,
    ) -> Result<Self, ProcessError> {
        let words: Vec<_> = words.into_iter().map(|word| word.as_ref().to_owned()).collect();
        program::check(words.first().ok_or(ProcessError::Empty)?)?;
        let count = count.clamp(1, Semaphore::MAX_PERMITS);
        Ok(Self {
            grid: grid.clone(),
            words,
            protocol: Protocol::default(),
            timeout: None,
            startup_timeout: None,
            launcher: Launcher::new(),
            places: Semaphore::new(count),
            slots: Slots::new(count),
            idle: Idle::default(),
            next_id: AtomicU64::new(1),
            has_answered: AtomicBool::new(false),
        })
    }

    /// Limits the wait for each reply but a worker's first, with [`ErrorKind::Timeout`].
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.timeout = Some(limit);
        self
    }

    /// Limits the wait for a worker's first reply, which includes its start.
    #[must_use]
    pub fn startup_timeout(mut self, limit: Duration) -> Self {
        self.startup_timeout = Some(limit);
        self
    }

    /// Sets how long a worker has to exit after its input ends, and again between TERM and KILL:
    /// by default five seconds.
    #[must_use]
    pub fn grace(mut self, grace: Duration) -> Self {
        self.launcher.grace = grace;
        self
    }

    /// Ends the workers' input, and waits until none is left. Call it when no probe is running.
    /// Dropping the pool instead sends the workers TERM.
    pub async fn close(&self) {
        let idle = self.idle.take_all();
        futures::future::join_all(
            idle.into_iter().map(|worker| worker.dismiss(self.launcher.grace)),
        )
        .await;
        self.launcher.all_gone().await;
    }

    /// Ends the workers even if we are killed. The thread that probes must outlive them.
    pub(crate) fn tied(mut self) -> Self {
        self.launcher.tied = true;
        self
    }

    pub(crate) fn last_words(&self, cell: &[u64]) -> String {
        self.launcher.last_words(cell, &self.words)
    }

    /// An idle worker, or else a new one.
    async fn hire(&self) -> Result<Worker, OracleError> {
        let slot = loop {
            if let Some(worker) = self.idle.take() {
                return Ok(worker);
            }
            match self.slots.take() {
                Some(slot) => break slot,
                None => tokio::time::sleep(SLOT_PAUSE).await,
            }
        };
        let environment = vec![
            (environment::SLOT.to_owned(), slot.to_string()),
            // A Python worker that forgets to flush its reply would otherwise hang without a word.
            ("PYTHONUNBUFFERED".to_owned(), "1".to_owned()),
        ];
        let launch =
            Launch { takes_input: true, environment, slot: Some(slot), ..Launch::default() };
        self.launcher.spawn(&self.words, launch).map(Worker::new)
    }

    /// Sends a request and waits for its reply. If `worker` is slow to start and a warm one falls
    /// idle, the request is taken back, and that one is returned. Otherwise a job that waits for the
    /// place of an idle worker would wait for ever.
    async fn ask(&self, worker: &mut Worker, request: &str, id: u64) -> Asked {
        worker.send(request).await;
        if !worker.warm {
            let slow = worker.child.started + SLOW_START;
            let relief = async {
                tokio::time::sleep_until(slow).await;
                self.idle.take_warm().await
            };
            let other = tokio::select! {
                biased;
                line = worker.receive(&self.protocol, id) => return Asked::Replied(line),
                other = relief => other,
            };
            if worker.child.take_back(request) {
                return Asked::Relieved(Box::new(other));
            }
            self.idle.put(other);
        }
        Asked::Replied(worker.receive(&self.protocol, id).await)
    }

    /// As `ask`, within the limits of time. The probe's own time starts when the worker reads the
    /// request, so that it leaves out the worker's start.
    async fn ask_timed(
        &self,
        worker: &mut Worker,
        request: &str,
        id: u64,
    ) -> Result<Asked, Duration> {
        let timeout = if worker.warm { self.timeout } else { self.startup_timeout };
        // Only an answer shows whether the workers give a time of their own, to which the limit applies.
        let evaluation = Evaluation::current().filter(|_| self.has_answered.load(Relaxed));
        let time_limit = evaluation.and_then(|evaluation| evaluation.time_limit);
        let (is_cold, has_unread) = (!worker.warm, worker.child.has_unread_input());
        let (start, slow) = (watch::Sender::new(Instant::now()), Instant::now() + SLOW_START);
        let follow_start = async {
            // At first, the request may not have been written yet.
            while is_cold && (has_unread() || Instant::now() < slow) {
                if has_unread() {
                    start.send_replace(Instant::now());
                }
                tokio::time::sleep(READ_PAUSE).await;
            }
            std::future::pending().await
        };
        let so_far = || {
            Some(if is_cold && has_unread() { Duration::ZERO } else { start.borrow().elapsed() })
        };
        let asking = within(time_limit, so_far, self.ask(worker, request, id));
        let asked = tokio::select! {
            biased;
            asked = within(timeout, || None, asking) => asked.and_then(|asked| asked),
            never = follow_start => never,
        };
        report_usage(worker.child.usage_since(*start.borrow()));
        asked
    }

    /// Asks a worker for `cell`.
    pub(crate) async fn measure(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.grid.check_cell(cell)?;
        let _place = self.places.acquire().await.map_err(OracleError::fatal)?;
        let mut worker = self.hire().await?;
        let id = self.next_id.fetch_add(1, Relaxed);
        let seed = Evaluation::current().map(|evaluation| evaluation.seed);
        let request = self.protocol.request(id, &self.grid, cell, seed);
        let line = loop {
            match self.ask_timed(&mut worker, &request, id).await {
                Ok(Asked::Relieved(other)) => self.idle.put(std::mem::replace(&mut worker, *other)),
                Ok(Asked::Replied(line)) => break Ok(line),
                Err(limit) => break Err(limit),
            }
        };
        let run = ChildRun::new(&self.words, &worker.child.stderr);
        let error = match line {
            Ok(Some(Line::Answer(answer))) => {
                // What it wrote to standard error before its reply is in a pipe that another task reads.
                tokio::task::yield_now().await;
                self.has_answered.store(true, Relaxed);
                self.launcher.remember(cell, run.stderr.last_lines());
                self.idle.put(worker);
                return Ok(answer);
            }
            Ok(Some(Line::Refusal(what))) => {
                tokio::time::sleep(STDERR_LAG).await;
                let error = run.error(ErrorKind::Fatal, what);
                self.idle.put(worker);
                return Err(error);
            }
            Ok(Some(Line::Broken(what))) => {
                worker.dismiss(self.launcher.grace).await;
                run.error(ErrorKind::Fatal, what)
            }
            Ok(Some(Line::Log) | None) => death(worker, &run).await,
            Err(limit) => {
                let which = if worker.warm { "reply" } else { "first reply" };
                let what =
                    format!("the worker's {which} timed out after {limit:?}{}", worker.clue());
                run.time_out(worker.child, what).await
            }
        };
        self.launcher.remember(cell, run.stderr.last_lines());
        Err(error)
    }
}

enum Asked {
    Replied(Option<Line>),
    Relieved(Box<Worker>),
}

#[async_trait]
impl Oracle for Workers {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        let answer = self.measure(cell).await?;
        let entry = answer.entry().and_then(|measured| measured.quantity(None));
        Ok(entry.map_or(Answer::Skip, |entry| entry.counted().value.into()))
    }
}

/// The error for a worker whose output ended before its reply.
async fn death(worker: Worker, run: &ChildRun<'_>) -> OracleError {
    let (clue, mut child) = (worker.last_log(), worker.child);
    let status = tokio::time::timeout(EXIT_WAIT, child.wait()).await;
    child.end().await;
    let error = match status {
        Ok(status) => match run.exit_code("the worker", status).await {
            Ok(code) => run.error(
                ErrorKind::Crash,
                format!("the worker exited with status {code} before it replied{clue}"),
            ),
            Err(error) => error,
        },
        Err(_) => run.error(ErrorKind::Crash, "the worker closed its output before it replied"),
    };
    // The cell may not be to blame: earlier ones may have used up the worker's memory or its job's time.
    match error.kind() {
        ErrorKind::Crash | ErrorKind::Timeout => error.with_retry_after(Duration::ZERO),
        _ => error,
    }
}
