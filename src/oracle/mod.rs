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
pub use layer::*;
#[cfg(feature = "mock")]
pub use mock::MockOracle;
pub use source::*;

pub use crate::error::{ErrorKind, OracleError};
