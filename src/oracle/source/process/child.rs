//! One child process, which ends with everything that it started.

use std::{io, process::ExitStatus, time::Duration};

use futures::{FutureExt, channel::oneshot, future::Shared};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::{self, ChildStderr, ChildStdout};
use tokio::sync::watch;
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::{Instant, sleep, sleep_until, timeout, timeout_at};

use super::slots::WorkerSlot;
use super::sys::{self, Family};
use super::tail::Tail;
use crate::oracle::usage::Usage;

/// The most bytes read from a pipe at once.
const CHUNK: usize = 32 * 1024;
/// How long a pipe may stay open after the child exits: a `tee` behind it has yet to flush.
const LINGER: Duration = Duration::from_millis(500);
/// The most that a pipe can hold. Anything later comes from a process left in the background.
const PIPE_CAPACITY: usize = 1 << 20;
/// A process that outlasts KILL by this long is stuck in the kernel, or is not ours to end.
const KILL_WAIT: Duration = Duration::from_secs(30);
/// The longest pause between two looks at a family that is ending.
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

/// Is shown each piece of a stream.
pub(super) type Listener = Box<dyn FnMut(&[u8]) + Send>;

/// When a child exited, and what it had used. Reaping it loses that, so this comes first.
type Exit = Shared<oneshot::Receiver<(Instant, Usage)>>;

/// A running program. Dropping it sends its family TERM, and KILL after the grace period.
#[derive(Debug)]
pub(super) struct Child {
    /// Present until the child is ended.
    running: Option<RunningChild>,
    pub(super) stderr: Tail,
    pub(super) started: Instant,
}

#[derive(Debug)]
struct RunningChild {
    process: process::Child,
    /// Present if the child is measured.
    exit: Option<Exit>,
    family: Family,
    /// Kept apart from `process`, whose `wait` would close it.
    stdin: Option<process::ChildStdin>,
    stdout: Option<ChildStdout>,
    /// The task that reads standard error, which stops when this is dropped.
    stderr: JoinSet<()>,
    buffer: Vec<u8>,
    /// When to stop waiting for output. It is set once the process has exited.
    deadline: Option<Instant>,
    read_late: usize,
    grace: Duration,
    /// Tells the launcher, by being dropped, that this child is gone.
    _alive: watch::Receiver<()>,
    _slot: Option<WorkerSlot>,
}

impl Child {
    pub(super) fn new(
        mut process: process::Child,
        started: Instant,
        grace: Duration,
        alive: watch::Receiver<()>,
        listener: Option<Listener>,
        slot: Option<WorkerSlot>,
    ) -> Self {
        let tail = Tail::default();
        let mut stderr = JoinSet::new();
        if let Some(pipe) = process.stderr.take() {
            stderr.spawn(keep_tail(pipe, tail.clone(), listener));
        }
        let running = RunningChild {
            family: Family::led_by(process.id().expect("a child has an id until it is awaited")),
            stdin: process.stdin.take(),
            stdout: process.stdout.take(),
            process,
            exit: None,
            stderr,
            buffer: vec![0; CHUNK],
            deadline: None,
            read_late: 0,
            grace,
            _alive: alive,
            _slot: slot,
        };
        Self { running: Some(running), stderr: tail, started }
    }

    /// Has a thread note its exit, which is then on time even while the search is busy.
    pub(super) fn measured(mut self) -> Self {
        if let Some(id) = self.running().process.id() {
            let (sender, exit) = oneshot::channel();
            let note = move |usage| sender.send((Instant::now(), usage));
            let _ = std::thread::Builder::new().spawn(move || sys::usage_at_exit(id).map(note));
            self.running().exit = Some(exit.shared());
        }
        self
    }

    /// What it used from `start` to its exit, or else until now. Slurm's queue does not count.
    pub(super) fn usage_since(&mut self, start: Instant) -> Usage {
        let RunningChild { exit, deadline, .. } = self.running();
        let noted = exit.as_ref().and_then(|exit| exit.peek()?.ok());
        let seen = deadline.map_or_else(Instant::now, |deadline| deadline - LINGER);
        let (end, usage) = noted.unwrap_or((seen, Usage::default()));
        let granted = self.stderr.granted().map(Instant::from_std);
        usage.lasting(end - granted.map_or(start, |granted| granted.max(start)))
    }

    /// Tells whether the child has yet to read what was written to it, for as long as it lives.
    pub(super) fn has_unread_input(&mut self) -> impl Fn() -> bool + use<> {
        sys::has_unread(self.running().stdin.as_ref())
    }

    fn running(&mut self) -> &mut RunningChild {
        self.running.as_mut().expect("only `end` and `drop` take the process")
    }

    pub(super) fn has_exited(&mut self) -> bool {
        let RunningChild { process, exit, .. } = self.running();
        exit.clone().is_none_or(|exit| exit.now_or_never().is_some())
            && !matches!(process.try_wait(), Ok(None))
    }

    /// Writes to its standard input. A child that is gone shows as the end of its output.
    pub(super) async fn write(&mut self, text: &str) {
        if let Some(stdin) = &mut self.running().stdin {
            let _ = stdin.write_all(text.as_bytes()).await;
        }
    }

    /// Undoes the only `write` so far, unless the child has begun to read it.
    pub(super) fn take_back(&mut self, text: &str) -> bool {
        self.running().stdin.as_ref().is_some_and(|pipe| sys::take_back(pipe, text.as_bytes()))
    }

    /// The next piece of its output, or `None` at the end, even if a grandchild holds the pipe.
    pub(super) async fn read(&mut self) -> Option<&[u8]> {
        let RunningChild { process, exit, stdout, buffer, deadline, read_late, .. } =
            self.running();
        let stdout = stdout.as_mut()?;
        let count = loop {
            let Some(deadline) = *deadline else {
                tokio::select! {
                    biased;
                    _ = reap(process, exit) => *deadline = Some(Instant::now() + LINGER),
                    count = stdout.read(buffer) => break count.ok()?,
                }
                continue;
            };
            // Reading goes first, so that a busy machine never costs us the last line.
            let count = tokio::select! {
                biased;
                count = stdout.read(buffer), if *read_late <= PIPE_CAPACITY => count.ok()?,
                () = sleep_until(deadline) => 0,
            };
            *read_late += if Instant::now() > deadline { count } else { 0 };
            break count;
        };
        (count > 0).then(|| &buffer[..count])
    }

    /// Closes its input, discards its output, and waits for it to exit.
    pub(super) async fn wait(&mut self) -> io::Result<ExitStatus> {
        self.running().stdin = None;
        while self.read().await.is_some() {}
        let running = self.running();
        let status = reap(&mut running.process, &running.exit).await;
        let deadline = *running.deadline.get_or_insert_with(|| Instant::now() + LINGER);
        let _ = timeout_at(deadline, running.stderr.join_next()).await;
        status
    }

    /// Ends whatever is left of the family, and waits until it is gone.
    pub(super) async fn end(mut self) {
        if let Some(ending) = self.start_ending() {
            let _ = ending.await;
        }
    }

    /// The work goes to a task, so that it is finished even if the probe is dropped.
    fn start_ending(&mut self) -> Option<JoinHandle<()>> {
        let mut running = self.running.take()?;
        if matches!(running.process.try_wait(), Ok(Some(_))) && !running.family.is_alive() {
            return None;
        }
        running.family.terminate();
        let runtime = tokio::runtime::Handle::try_current().ok();
        let ending = ChildEnding(running);
        Some(runtime?.spawn(ending.finish()))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.start_ending();
    }
}

/// A family that has been sent TERM. If the runtime stops before it is gone, it is killed at once.
struct ChildEnding(RunningChild);

impl ChildEnding {
    async fn finish(mut self) {
        let RunningChild { process, family, stdin, stdout, stderr: readers, grace, .. } =
            &mut self.0;
        *stdin = None;
        if let Some(mut stdout) = stdout.take() {
            // A program may print while it cleans up.
            readers.spawn(async move {
                let _ = tokio::io::copy(&mut stdout, &mut tokio::io::sink()).await;
            });
        }
        if timeout(*grace, gone(process, family)).await.is_err() {
            family.kill();
            let _ = process.start_kill();
            let _ = timeout(KILL_WAIT, gone(process, family)).await;
        }
    }
}

impl Drop for ChildEnding {
    fn drop(&mut self) {
        self.0.family.kill();
    }
}

async fn reap(process: &mut process::Child, exit: &Option<Exit>) -> io::Result<ExitStatus> {
    if let Some(exit) = exit.clone() {
        let _ = exit.await;
    }
    process.wait().await
}

async fn gone(process: &mut process::Child, family: &Family) {
    let _ = process.wait().await;
    // Grandchildren cannot be waited for, only looked for.
    let mut pause = Duration::from_millis(1);
    while family.is_alive() {
        sleep(pause).await;
        pause = LONGEST_PAUSE.min(2 * pause);
    }
}

async fn keep_tail(mut pipe: ChildStderr, tail: Tail, mut listener: Option<Listener>) {
    let mut buffer = vec![0; CHUNK];
    while let Ok(count @ 1..) = pipe.read(&mut buffer).await {
        tail.push(&buffer[..count]);
        if let Some(listener) = &mut listener {
            listener(&buffer[..count]);
        }
    }
}
