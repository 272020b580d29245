//! A source that hands each probe to whoever holds the other end of a channel.
//!
//! The layers own their source. A user's function may borrow, or run on the user's own threads, so
//! it stays outside them and serves the calls that come through here.

use std::{sync::Arc, time::Duration};

use futures::StreamExt;
use futures::channel::{mpsc, oneshot};
use futures::future::{self, Either};
use tokio::time::Instant;

use super::source::Opened;
use crate::measurements::Measurements;
use crate::oracle::evaluation::{Evaluation, drop_at_limit, report_usage};
use crate::oracle::usage::Usage;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::{Answer, Grid};

pub(super) type Reply = Result<Answer<Measurements>, OracleError>;

/// One probe that waits for its answer.
#[derive(Debug)]
pub(super) struct Call {
    pub(super) cell: Vec<u64>,
    pub(super) evaluation: Option<Evaluation>,
    /// Takes the answer, and the time for which the probe ran.
    pub(super) reply: oneshot::Sender<(Reply, Duration)>,
}

pub(super) struct Relay(mpsc::UnboundedSender<Call>);

pub(super) fn relay() -> (Relay, mpsc::UnboundedReceiver<Call>) {
    let (sender, calls) = mpsc::unbounded();
    (Relay(sender), calls)
}

impl Relay {
    /// `name` tells this function from others in a journal.
    pub(super) fn open(self, grid: Grid, name: &str) -> Opened {
        let identity = vec![name.to_owned()];
        Opened { costly: true, ..Opened::new(grid, Arc::new(self), identity) }
    }
}

#[async_trait]
impl Oracle for Relay {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Reply {
        let (reply, answer) = oneshot::channel();
        // If nobody listens, the call is dropped, and so the wait below ends.
        let _ = self.0.unbounded_send(Call {
            cell: cell.to_vec(),
            evaluation: Evaluation::current(),
            reply,
        });
        let (answer, time) =
            answer.await.map_err(|_| OracleError::fatal("the probe was given no answer"))?;
        report_usage(Usage::default().lasting(time));
        answer
    }
}

/// Answers every call from `oracle` while `run` goes on. A call that is given up is cancelled.
pub(super) async fn serving<T>(
    oracle: impl Oracle<Entry = Measurements>,
    calls: mpsc::UnboundedReceiver<Call>,
    run: impl Future<Output = T>,
) -> T {
    let oracle = &oracle;
    let serve =
        calls.for_each_concurrent(None, |Call { cell, mut reply, evaluation }| async move {
            let start = Instant::now();
            let probe = std::pin::pin!(drop_at_limit(evaluation, oracle.probe(&cell)));
            if let Either::Right((answer, _)) = future::select(reply.cancellation(), probe).await {
                let _ = reply.send((answer, start.elapsed()));
            }
        });
    match future::select(std::pin::pin!(run), std::pin::pin!(serve)).await {
        Either::Left((result, _)) => result,
        Either::Right(((), run)) => run.await,
    }
}
