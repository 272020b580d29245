//! The trait of every source and layer.

use std::sync::Arc;

use async_trait::async_trait;

use crate::Answer;
use crate::error::OracleError;

/// Gives the entry of one cell at a time.
///
/// # Contract
///
/// - A cell is one index per axis, counted from 0, in the order in which the values were given.
/// - Several probes may run at once.
/// - Dropping a probe's future cancels it. Whatever it started must stop.
/// - An error is never a verdict. A cell that cannot be tested is [`Answer::Skip`].
///
/// ```
/// use monoseek::oracle::{Oracle, OracleError, async_trait};
/// use monoseek::Answer;
///
/// struct Area;
///
/// #[async_trait]
/// impl Oracle for Area {
///     type Entry = u64;
///
///     async fn probe(&self, cell: &[u64]) -> Result<Answer<u64>, OracleError> {
///         Ok(Answer::Entry(cell[0] * cell[1]))
///     }
/// }
///
/// let answer = futures::executor::block_on(Area.probe(&[6, 7]))?;
/// assert_eq!(answer, Answer::Entry(42));
/// # Ok::<(), OracleError>(())
/// ```
#[async_trait]
pub trait Oracle: Send + Sync {
    /// The type of the array's entries.
    type Entry: Send;

    /// Evaluates one cell.
    async fn probe(&self, cell: &[u64]) -> Result<Answer<Self::Entry>, OracleError>;
}

macro_rules! forward_oracle {
    ($($pointer:ty),+) => {$(
        #[async_trait]
        impl<O: Oracle + ?Sized> Oracle for $pointer {
            type Entry = O::Entry;

            async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
                (**self).probe(cell).await
            }
        }
    )+};
}
forward_oracle!(&O, Box<O>, Arc<O>);
