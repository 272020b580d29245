//! The command line.

mod check;
mod source;
mod stack;

use std::process::ExitCode;

/// Bad usage or an input that cannot be read: exit status 2. The text is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct UsageError(pub(crate) String);

/// Runs the command line.
pub fn main() -> ExitCode {
    ExitCode::from(2)
}
