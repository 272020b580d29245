//! Reading crashes and timeouts as answers.

use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};

/// What a crash or a timeout means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recovery {
    /// The cell fails, with the cause `"crash"` or `"timeout"`. A search for a value has no fail.
    Fail,
    /// The cell cannot be tested.
    Skip,
    /// It stays an error, which stops the search.
    #[default]
    Stop,
}

/// Turns [`ErrorKind::Crash`] and [`ErrorKind::Timeout`] into fails or skips. Running out of memory
/// or time is often the very fail that a search looks for.
///
/// ```
/// use monoseek::oracle::{self, ErrorKind, Oracle, OracleError, Recover, Recovery};
/// use monoseek::Answer;
///
/// let dies = oracle::from_async_fn::<f64, _, _>(|_| async {
///     Err(OracleError::new(ErrorKind::Crash, "out of memory"))
/// });
/// let oracle = Recover::new(dies).on_crash(Recovery::Fail);
/// assert_eq!(futures::executor::block_on(oracle.probe(&[0]))?, Answer::Fail("crash".into()));
/// # Ok::<(), OracleError>(())
/// ```
#[derive(Debug)]
pub struct Recover<O> {
    oracle: O,
    on_crash: Recovery,
    on_timeout: Recovery,
}

impl<O> Recover<O> {
    /// Leaves both as errors, until told otherwise.
    pub fn new(oracle: O) -> Self {
        Self { oracle, on_crash: Recovery::Stop, on_timeout: Recovery::Stop }
    }

    /// Says what a crash means.
    #[must_use]
    pub fn on_crash(mut self, recovery: Recovery) -> Self {
        self.on_crash = recovery;
        self
    }

    /// Says what a timeout means.
    #[must_use]
    pub fn on_timeout(mut self, recovery: Recovery) -> Self {
        self.on_timeout = recovery;
        self
    }

    /// The answer that `error` stands for, or else the error.
    pub(crate) fn read<T>(&self, error: OracleError) -> Result<Answer<T>, OracleError> {
        let (recovery, cause) = match error.kind() {
            ErrorKind::Crash => (self.on_crash, "crash"),
            ErrorKind::Timeout => (self.on_timeout, "timeout"),
            _ => return Err(error),
        };
        match recovery {
            Recovery::Fail => Ok(Answer::Fail(cause.to_owned())),
            Recovery::Skip => Ok(Answer::Skip),
            Recovery::Stop => Err(error),
        }
    }
}

#[async_trait]
impl<O: Oracle> Oracle for Recover<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        self.oracle.probe(cell).await.or_else(|error| self.read(error))
    }
}
