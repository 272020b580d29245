//! What all engines have in common: the [`Question`] that they take, the [`Engine`] trait, the
//! [`Scheduler`] that drives them, and the [`Findings`] that a report shows.

mod compatibility;
mod error;
mod findings;
mod front;
mod near_check;
mod options;
mod probe;
mod progress;
mod question;
mod scheduled;
mod scheduler;
mod seen;
mod since;
mod solution;
mod status;

pub(crate) use compatibility::{EngineKind, Feature, Features};
pub use error::{QueryError, TellError};
pub(crate) use findings::*;
pub(crate) use front::ParetoFront;
pub(crate) use near_check::NearCheck;
pub(crate) use options::PROBE_LIMIT;
pub use options::{Options, Plan, Strategy};
pub use probe::Probe;
pub(crate) use progress::Spending;
pub use progress::{Counts, Progress};
pub(crate) use question::*;
pub(crate) use scheduled::{Engine, Scheduled};
pub(crate) use scheduler::{Caps, Choice, Proposer, Role, Scheduler};
pub(crate) use seen::Seen;
pub(crate) use solution::{Optimum, Solution, ValueLookup};
pub use status::{Status, Step};
