//! The layers that wrap an oracle, in virtual time.

mod cache;
mod embedding;
mod faults;
#[cfg(feature = "journal")]
mod journal;
#[cfg(feature = "mock")]
mod mock;
#[cfg(feature = "journal")]
mod resuming;
mod support;
mod votes;
