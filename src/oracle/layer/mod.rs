//! Oracles that wrap another oracle.

mod cache;
#[cfg(feature = "journal")]
pub(crate) mod journal;
mod meter;
mod recover;
mod repeat;
mod retry;
mod timeout;

pub use cache::Cache;
#[cfg(feature = "journal")]
pub use journal::{Journal, JournalEntry, JournalError};
pub use meter::{Meter, Metered};
pub use recover::{Recover, Recovery};
pub use repeat::{Repeat, Vote};
pub use retry::Retry;
pub use timeout::Timeout;
