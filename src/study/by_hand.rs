//! A study whose probes the caller runs.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use futures::channel::{mpsc, oneshot};
use futures::future::{self, BoxFuture};
use futures::{FutureExt, StreamExt};

use super::channel_source::{Call, relay};
use super::convert::Output;
use super::error::{StudyError, conclude};
use super::lifecycle::Run;
use super::report::{Concluded, Report};
use super::stack::LateAnswers;
use super::typed::Decode;
use crate::advice::Refusal;

/// One probe to run. Give it back to [`ByHand::tell`] with its answer.
#[derive(Debug)]
#[must_use = "a trial that is dropped unanswered ends the study with an error"]
pub struct Trial<P> {
    /// The value of each axis.
    pub at: P,
    call: Call,
    asked: Instant,
    time: Option<Duration>,
}

impl<P> Trial<P> {
    /// A seed of 31 bits, which differs for every trial, also after resuming.
    pub fn seed(&self) -> u32 {
        self.call.evaluation.map_or(0, |evaluation| evaluation.seed)
    }

    /// A number from 0 to the jobs less one, which no other open trial has.
    pub fn slot(&self) -> usize {
        self.call.evaluation.map_or(0, |evaluation| evaluation.slot)
    }

    /// The time after which the trial fails a limit on `probe.seconds`. You may end it then, and
    /// tell an error of kind [`Timeout`](crate::oracle::ErrorKind::Timeout).
    pub fn time_limit(&self) -> Option<Duration> {
        self.call.evaluation?.time_limit
    }

    /// Says for how long the probe ran, as when it first waited in a queue. By default that is the
    /// time from [`ask`](ByHand::ask) to [`tell`](ByHand::tell).
    pub fn took(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }
}

/// A study as `ask` and `tell`, with no runtime. [`Study::by_hand`](super::Study::by_hand) makes one.
///
/// # Contract
///
/// - Up to [`jobs`](super::Study::jobs) trials are open at a time, and may be told in any order.
/// - [`ask`](Self::ask) gives `None` when it must hear of an open trial first. With none open,
///   `None` means that the study has ended.
/// - An answer is in the journal when [`tell`](Self::tell) returns.
/// - Nothing is retried, and a [`timeout`](super::Study::timeout) is the caller's to enforce: tell
///   an [`OracleError`](crate::oracle::OracleError) of that kind.
///
/// ```
/// use monoseek::study::{Study, axis};
///
/// let mut search = Study::new(axis("n", 1..=1000u32)).at_most(5000).by_hand()?;
/// while let Some(trial) = search.ask() {
///     let square = trial.at * trial.at;
///     search.tell(trial, square);
/// }
/// assert_eq!(search.finish()?.passing_edge()[0].at, 70);
/// # Ok::<(), monoseek::study::StudyError>(())
/// ```
pub struct ByHand<P> {
    state: ByHandState,
    calls: mpsc::UnboundedReceiver<Call>,
    ready: VecDeque<Call>,
    open: usize,
    stop: Option<oneshot::Sender<()>>,
    /// Dropped once no answer can come, which frees the journal for another study.
    late_answers: Option<LateAnswers>,
    decode: Decode<P>,
}

enum ByHandState {
    Running(BoxFuture<'static, Result<Concluded, Refusal>>),
    Ended(Result<Box<Concluded>, Refusal>),
}

/// Notes that the run can go on, for the thread that polls it.
struct Bell {
    rung: AtomicBool,
    thread: Thread,
}

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.rung.store(true, SeqCst);
        self.thread.unpark();
    }
}

impl<P: 'static> ByHand<P> {
    pub(super) fn start(mut run: Run, decode: Decode<P>) -> Result<Self, Refusal> {
        let (stop, stopped) = oneshot::channel();
        let own_stop = run.stop.take().unwrap_or_else(|| future::pending().boxed());
        run.stop = Some(future::select(own_stop, stopped).map(drop).boxed());
        run.settings.stack.retries = 0;
        let (sender, mut late_answers) = oneshot::channel();
        run.late_answers = Some(sender);
        let (relay, calls) = relay();
        let grid = run.grid()?;
        let reads = run.needs(Some(&grid), false)?.reads;
        let source = relay.open(grid, &run.settings.source_name);
        let state = ByHandState::Running(run.on(source, reads).boxed());
        let (ready, stop) = (VecDeque::new(), Some(stop));
        let mut search = Self { state, calls, ready, open: 0, stop, late_answers: None, decode };
        search.advance();
        search.late_answers = late_answers.try_recv().ok().flatten();
        search.release_journal();
        match search.state {
            ByHandState::Ended(Err(refusal)) => Err(refusal),
            _ => Ok(search),
        }
    }

    /// Lets the run go on, until it ends or waits for a trial.
    fn advance(&mut self) {
        let bell = Arc::new(Bell { rung: AtomicBool::new(false), thread: thread::current() });
        let waker = Waker::from(bell.clone());
        let mut context = Context::from_waker(&waker);
        while let ByHandState::Running(run) = &mut self.state {
            // Inside a runtime, a task's share of its thread would run out and never come back.
            if let Poll::Ready(ended) = tokio::task::unconstrained(run).poll_unpin(&mut context) {
                self.state = ByHandState::Ended(ended.map(Box::new));
                self.ready.clear();
                return;
            }
            while let Poll::Ready(Some(call)) = self.calls.poll_next_unpin(&mut context) {
                self.ready.push_back(call);
            }
            // A group that has ended no longer needs the trials that it had ready.
            self.ready.retain(|call| !call.reply.is_canceled());
            if bell.rung.swap(false, SeqCst) {
                continue;
            }
            if self.stop.is_some() && self.open + self.ready.len() > 0 {
                return;
            }
            thread::park();
        }
    }

    fn release_journal(&mut self) {
        if self.is_finished() && self.open == 0 {
            self.late_answers = None;
        }
    }

    /// The next probe to run, if there is one now.
    pub fn ask(&mut self) -> Option<Trial<P>> {
        if self.ready.is_empty() {
            self.advance();
            self.release_journal();
        }
        let call = self.ready.pop_front()?;
        self.open += 1;
        Some(Trial { at: (self.decode)(&call.cell), call, asked: Instant::now(), time: None })
    }

    /// Takes the answer of a trial, in any form that [`Study::run`](super::Study::run)'s function
    /// may return. An answer that the study no longer needs still goes into the journal.
    pub fn tell(&mut self, trial: Trial<P>, answer: impl Output) {
        self.open = self.open.saturating_sub(1);
        let time = trial.time.unwrap_or_else(|| trial.asked.elapsed());
        let Call { cell, evaluation, reply } = trial.call;
        if let Err((answer, time)) = reply.send((answer.answer(), time))
            && let Some((late_answers, evaluation)) = self.late_answers.as_ref().zip(evaluation)
        {
            late_answers.keep(&cell, answer, evaluation, time);
        }
        self.advance();
        self.release_journal();
    }

    /// Whether the study has ended, so that no open trial is needed.
    pub fn is_finished(&self) -> bool {
        matches!(self.state, ByHandState::Ended(_))
    }

    /// Ends the study. If it is not finished, the report holds what was learnt so far, with the
    /// status [`Interrupted`](crate::Status::Interrupted).
    pub fn finish(mut self) -> Result<Report<P>, StudyError> {
        self.stop = None;
        loop {
            self.advance();
            if let ByHandState::Ended(ended) = self.state {
                return conclude(ended.map(|concluded| *concluded), self.decode);
            }
        }
    }
}

impl<P> fmt::Debug for ByHand<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByHand").field("open", &self.open).finish_non_exhaustive()
    }
}

/// Runs each trial on a thread of its own, or with one job on this thread.
pub(super) fn run_on_threads<P, R>(
    mut search: ByHand<P>,
    jobs: usize,
    function: impl Fn(P) -> R + Sync,
) -> Result<Report<P>, StudyError>
where
    P: 'static,
    R: Output,
{
    let decode = search.decode.clone();
    // A thread makes its own values, so that they need not be `Send`.
    let evaluate = |cell: &[u64]| {
        let start = Instant::now();
        (function(decode(cell)).answer(), start.elapsed())
    };
    let (finished, results) = std::sync::mpsc::channel();
    thread::scope(|scope| {
        let mut open = std::collections::HashMap::new();
        for number in 0_u64.. {
            let (trial, (answer, time)) = match search.ask() {
                Some(trial) if jobs == 1 => {
                    let answer = evaluate(&trial.call.cell);
                    (trial, answer)
                }
                Some(trial) => {
                    let (cell, finished, evaluate) =
                        (trial.call.cell.clone(), finished.clone(), &evaluate);
                    open.insert(number, trial);
                    scope.spawn(move || {
                        let caught = std::panic::AssertUnwindSafe(|| evaluate(&cell));
                        drop(finished.send((number, std::panic::catch_unwind(caught))));
                    });
                    continue;
                }
                None if open.is_empty() => break,
                None => {
                    let (number, caught) = results.recv().expect("this function holds a sender");
                    let answer = caught.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    (open.remove(&number).expect("each trial is answered once"), answer)
                }
            };
            search.tell(trial.took(time), answer);
        }
    });
    search.finish()
}
