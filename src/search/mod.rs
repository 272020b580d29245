//! The state machine that users hold: a query, `ask`, `tell` and an outcome.
//!
//! `machine` keeps to the jobs and the budget. `requests` gets cells from the strategy, from
//! `horizon` and `window` for axes with no end, from `sweep` for slack, and from `verify` for
//! checks. Answers go into the `ledger`, and an `outcome` reads a `snapshot` of it.

mod band;
mod cost;
mod doubt;
mod error;
mod horizon;
mod ledger;
mod log;
mod machine;
mod numeric;
mod options;
mod orientation;
mod outcome;
mod probe;
mod progress;
mod query;
mod requests;
mod setup;
mod snapshot;
mod spread;
mod status;
mod sweep;
mod verify;
mod window;

pub use cost::Cost;
pub use error::{QueryError, TellError};
pub use machine::{Search, Step};
pub(crate) use options::PROBE_LIMIT;
pub use options::{Options, Plan, Strategy, plan};
pub use outcome::{Counts, Outcome};
pub use probe::{Contradiction, Probe};
pub use progress::Progress;
pub use query::{Query, Threshold};
pub(crate) use setup::{Extras, Slack};
pub(crate) use status::Halt;
pub use status::Status;
