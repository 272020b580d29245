//! Oracles that wrap another oracle.

mod cache;
pub(crate) mod disk;
#[cfg(feature = "journal")]
pub(crate) mod journal;
mod meter;
pub(crate) mod record;
mod recover;
mod repeat;
mod retry;
pub(crate) mod store;
mod timeout;

pub use cache::Cache;
#[cfg(feature = "journal")]
pub use journal::{Journal, JournalEntry, JournalError};
pub use meter::{Meter, Metered};
pub use recover::{Recover, Recovery};
pub use repeat::{Repeat, Vote};
pub use retry::Retry;
pub use timeout::Timeout;
