//! Asking again after a fault that may pass.

use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBuilder};

use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};

/// The first wait: long enough for a dropped connection or a busy file, short beside a probe.
const FIRST_WAIT: Duration = Duration::from_millis(200);
/// Waits double up to this, so that a recovered service is soon noticed. Jitter adds up to as much.
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// A source that asks for a longer wait is down, and the user should hear of it.
const LONGEST_ASKED_WAIT: Duration = Duration::from_secs(600);

/// Asks again after an [`ErrorKind::Transient`] error, and after a crash or timeout that invites it
/// [with a wait](OracleError::with_retry_after), as a dead worker's does. It needs tokio's timer.
///
/// The wait doubles from 0.2 to 15 seconds, and jitter adds up to as much again. It is never shorter
/// than the error asks; an error that asks for more than ten minutes is returned at once.
///
/// ```
/// use monoseek::oracle::{self, ErrorKind, Meter, Oracle, OracleError, Retry};
///
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// let busy = oracle::from_async_fn::<f64, _, _>(|_| async {
///     Err(OracleError::new(ErrorKind::Transient, "busy"))
/// });
/// let meter = Meter::new();
/// assert!(Retry::new(meter.wrap(busy), 3).probe(&[0]).await.is_err());
/// assert_eq!(meter.count(), 4);
/// # }
/// ```
#[derive(Debug)]
pub struct Retry<O> {
    oracle: O,
    retries: u32,
}

impl<O> Retry<O> {
    /// Asks up to `retries` more times for each probe. The last error is returned as it is.
    pub fn new(oracle: O, retries: u32) -> Self {
        Self { oracle, retries }
    }
}

#[async_trait]
impl<O: Oracle> Oracle for Retry<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        let backoff =
            ExponentialBuilder::new().with_min_delay(FIRST_WAIT).with_max_delay(LONGEST_WAIT);
        let mut waits = backoff.with_max_times(self.retries as usize).with_jitter().build();
        loop {
            let error = match self.oracle.probe(cell).await {
                Ok(answer) => return Ok(answer),
                Err(error) => error,
            };
            let asked = match (error.kind(), error.retry_after()) {
                (ErrorKind::Transient, asked) => asked.unwrap_or_default(),
                (ErrorKind::Crash | ErrorKind::Timeout, Some(asked)) => asked,
                _ => return Err(error),
            };
            if asked > LONGEST_ASKED_WAIT {
                let (asked_s, limit_s) = (asked.as_secs(), LONGEST_ASKED_WAIT.as_secs());
                let text = format!(
                    "{error}\nit asks for a wait of {asked_s} s, and the limit is {limit_s} s"
                );
                let longer = OracleError::new(error.kind(), text).with_retry_after(asked);
                return Err(error.advice().iter().cloned().fold(longer, OracleError::with_advice));
            }
            let Some(wait) = waits.next() else { return Err(error) };
            tokio::time::sleep(wait.max(asked)).await;
        }
    }
}
