//! A time limit for any oracle.

use std::time::Duration;

use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};

/// Drops a probe that takes too long, and gives [`ErrorKind::Timeout`]. It needs tokio's timer.
///
/// Dropping a future stops only what that future does itself. It cannot stop a function that blocks,
/// nor work that was handed to `spawn_blocking`, `tokio::spawn` or a thread. Such work runs on beside
/// the next probes, so more than [`jobs`](crate::Options::jobs) run at once and may slow each other
/// into timeouts. Have it watch a flag that a guard sets on drop, or run it as a process. Commands
/// and workers have limits of their own, which also wait for the process to end.
///
/// ```
/// use monoseek::oracle::{self, ErrorKind, Oracle, Timeout};
/// use std::time::Duration;
///
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// let hangs = oracle::from_async_fn::<f64, _, _>(|_| std::future::pending());
/// let error = Timeout::new(hangs, Duration::from_secs(90)).probe(&[0]).await.unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Timeout);
/// # }
/// ```
#[derive(Debug)]
pub struct Timeout<O> {
    oracle: O,
    limit: Duration,
}

impl<O> Timeout<O> {
    /// Gives each probe of `oracle` this long.
    pub fn new(oracle: O, limit: Duration) -> Self {
        Self { oracle, limit }
    }
}

#[async_trait]
impl<O: Oracle> Oracle for Timeout<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        tokio::time::timeout(self.limit, self.oracle.probe(cell)).await.map_err(|_| {
            OracleError::new(
                ErrorKind::Timeout,
                format!("the probe timed out after {:?}", self.limit),
            )
        })?
    }
}
