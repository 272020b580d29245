//! Closures as oracles.

use crate::Answer;
use crate::oracle::{Oracle, OracleError, async_trait};

/// An oracle that calls a plain function. The function holds up the driver while it runs, so use
/// [`from_async_fn`] for work that should run in parallel, or that can fail or skip.
///
/// ```
/// use monoseek::{Answer, Oracle, oracle};
///
/// let area = oracle::from_fn(|cell| cell[0] * cell[1]);
/// assert_eq!(futures::executor::block_on(area.probe(&[6, 7]))?, Answer::Entry(42));
/// # Ok::<(), oracle::OracleError>(())
/// ```
pub fn from_fn<T, F>(function: F) -> impl Oracle<Entry = T>
where
    T: Send,
    F: Fn(&[u64]) -> T + Send + Sync,
{
    Plain(function)
}

/// An oracle that calls an async function.
///
/// ```
/// use monoseek::{Answer, Oracle, oracle};
///
/// let odd_only = oracle::from_async_fn(|cell| async move {
///     Ok(if cell[0] % 2 == 1 { Answer::Entry(cell[0]) } else { Answer::Skip })
/// });
/// assert_eq!(futures::executor::block_on(odd_only.probe(&[4]))?, Answer::Skip);
/// # Ok::<(), oracle::OracleError>(())
/// ```
pub fn from_async_fn<T, F, P>(function: F) -> impl Oracle<Entry = T>
where
    T: Send,
    F: Fn(Vec<u64>) -> P + Send + Sync,
    P: Future<Output = Result<Answer<T>, OracleError>> + Send,
{
    Async(function)
}

struct Plain<F>(F);

#[async_trait]
impl<T: Send, F: Fn(&[u64]) -> T + Send + Sync> Oracle for Plain<F> {
    type Entry = T;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<T>, OracleError> {
        Ok(Answer::Entry(self.0(cell)))
    }
}

struct Async<F>(F);

#[async_trait]
impl<T, F, P> Oracle for Async<F>
where
    T: Send,
    F: Fn(Vec<u64>) -> P + Send + Sync,
    P: Future<Output = Result<Answer<T>, OracleError>> + Send,
{
    type Entry = T;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<T>, OracleError> {
        self.0(cell.to_vec()).await
    }
}
