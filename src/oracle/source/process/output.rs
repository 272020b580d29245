//! The error for output that does not hold its answer.

/// Output that does not hold its number where it should.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct NoNumber {
    pub(super) message: String,
}
