//! What release 4647545 promised. Later builds may add to it, and must pass these tests as they are.
#![cfg(all(feature = "cli", unix))]

mod flags;
mod journals;
mod results;
#[path = "../support/mod.rs"]
mod shared;
mod support;
mod workers;
