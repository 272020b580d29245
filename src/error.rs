//! Why a probe gave no answer.

use std::{error::Error, fmt, sync::Arc, time::Duration};

use crate::advice::Advice;

/// What went wrong with a probe, which decides what the layers do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Asking again would not help.
    Fatal,
    /// Asking again may help.
    Transient,
    /// The program under test died.
    Crash,
    /// The probe ran out of time.
    Timeout,
    /// The probe was not started, because the budget is spent.
    Budget,
}

/// A probe that gave no answer. Clones are cheap.
///
/// ```
/// use monoseek::oracle::{ErrorKind, OracleError};
///
/// let error = OracleError::new(ErrorKind::Transient, "the queue is full");
/// assert_eq!(error.kind(), ErrorKind::Transient);
/// assert_eq!(error.to_string(), "the queue is full");
/// ```
#[derive(Clone, Debug)]
pub struct OracleError {
    kind: ErrorKind,
    cause: Arc<dyn Error + Send + Sync>,
    retry_after: Option<Duration>,
    advice: Vec<Advice>,
    shows_misreading: bool,
}

impl OracleError {
    /// An error of this kind, from a message or another error.
    pub fn new(kind: ErrorKind, cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        let cause = cause.into().into();
        Self { kind, cause, retry_after: None, advice: Vec::new(), shows_misreading: false }
    }

    /// An error that stops the search.
    pub fn fatal(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::new(ErrorKind::Fatal, cause)
    }

    /// Asks that a retry wait at least this long.
    #[must_use]
    pub fn with_retry_after(mut self, wait: Duration) -> Self {
        self.retry_after = Some(wait);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The error that this one was made from, for downcasting.
    pub fn get_ref(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.cause
    }

    /// Adds the way on, which may name options. The message itself never does.
    #[must_use]
    pub(crate) fn with_advice(mut self, advice: Advice) -> Self {
        self.advice.push(advice);
        self
    }

    /// Marks it as a sign that earlier answers were misread. It then ends the run wherever it comes.
    #[must_use]
    pub(crate) fn showing_misreading(mut self) -> Self {
        self.shows_misreading = true;
        self
    }

    pub(crate) fn shows_misreading(&self) -> bool {
        self.shows_misreading
    }

    pub(crate) fn advice(&self) -> &[Advice] {
        &self.advice
    }

    pub(crate) fn retry_after(&self) -> Option<Duration> {
        self.retry_after
    }
}

/// Lets an oracle use `?` on I/O. The error is [fatal](ErrorKind::Fatal).
impl From<std::io::Error> for OracleError {
    fn from(error: std::io::Error) -> Self {
        Self::fatal(error)
    }
}

impl fmt::Display for OracleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl Error for OracleError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.cause.source()
    }
}
