//! Where entries come from: the [`Oracle`] trait, sources of entries, and layers that wrap them.
//!
//! Layers nest in this order, from the source outward. Leave out those that you do not need.
//!
//! | layer | what it does |
//! | --- | --- |
//! | [`Meter`] | counts the evaluations that really start |
//! | [`Timeout`] | limits each of them |
//! | [`Retry`] | asks again after a fault that may pass |
//! | `Journal` | records answers in a file, and reuses them |
//! | [`Recover`] | reads crashes and timeouts as fails or skips |
//! | [`Repeat`] | puts a noisy cell to a vote |
//! | [`Cache`] | remembers answers, also across searches |

mod contract;
pub(crate) mod evaluation;
pub(crate) mod layer;
#[cfg(feature = "mock")]
mod mock;
pub(crate) mod source;
pub(crate) mod usage;

/// The attribute that an implementation of [`Oracle`] needs.
pub use async_trait::async_trait;
pub use contract::Oracle;
pub use layer::{Cache, Meter, Metered, Recover, Recovery, Repeat, Retry, Timeout, Vote};
#[cfg(feature = "journal")]
pub use layer::{Journal, JournalEntry, JournalError};
#[cfg(feature = "mock")]
pub use mock::MockOracle;
#[cfg(feature = "csv")]
pub use source::csv::{CsvDecimal, CsvError, CsvLabels, CsvLayout, CsvOptions, CsvSort, CsvTable};
pub use source::function::{from_async_fn, from_fn};
#[cfg(feature = "http")]
pub use source::http::{HttpError, HttpOptions, HttpOracle};
#[cfg(feature = "npy")]
pub use source::npy::{NpyArray, NpyError};
#[cfg(feature = "process")]
pub use source::process::{Command, ProcessError, Workers};

pub use crate::error::{ErrorKind, OracleError};
