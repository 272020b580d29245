//! Why requests cannot be made.

use crate::text::quoted;

/// Why requests cannot be made as described. It never holds a credential.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HttpError {
    /// The URL is not valid, for this reason.
    #[error("the URL is not valid: {0}")]
    Url(String),
    /// A header cannot be sent, for this reason.
    #[error("a header cannot be sent: {0}")]
    Header(String),
    /// This is not a JSON Pointer.
    #[error("{} is not a JSON Pointer, such as /result/0/latency", quoted(.0))]
    Pointer(String),
}
