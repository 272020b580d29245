//! What the suites that run the binary share: a scratch folder, a process in it, and its result.
//!
//! Each suite includes this file as `shared`, and adds helpers of its own in its `support`.
#![allow(dead_code, unused_imports, reason = "each suite uses only a part")]

mod run;
mod running;
mod scratch;

pub use run::Run;
pub use running::{Running, wait_until};
pub use scratch::{BINARY, Scratch};
