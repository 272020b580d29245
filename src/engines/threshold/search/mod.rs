//! The state machine that users hold: a query, `ask`, `tell` and an outcome.
//!
//! `machine` puts the `prover` under a scheduler. `requests` gets cells from the strategy, from
//! `horizon` and `window` for axes with no end, from `sweep` for slack, and from `verify` for
//! checks. Answers go into the `ledger`, and an `outcome` reads a `snapshot` of it.

mod band;
mod contradiction;
mod cost;
mod doubt;
mod horizon;
mod ledger;
mod log;
mod machine;
mod numeric;
mod outcome;
mod plan;
mod progress;
mod prover;
mod query;
mod requests;
mod setup;
mod snapshot;
mod spread;
mod sweep;
mod verify;
mod window;

pub use contradiction::Contradiction;
pub use cost::Cost;
pub use machine::Search;
pub use outcome::Outcome;
pub use plan::plan;
pub(crate) use prover::Prover;
pub use query::{Query, Threshold};
pub(crate) use setup::Extras;
