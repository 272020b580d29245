//! Oracles that wrap another oracle.

mod cache;
mod meter;
mod recover;
mod retry;
mod timeout;

pub use cache::Cache;
pub use meter::{Meter, Metered};
pub use recover::{Recover, Recovery};
pub use retry::Retry;
pub use timeout::Timeout;
