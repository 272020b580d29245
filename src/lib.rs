//! Search a monotone array whose entries are costly to get.
// Some crate-private items serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

#[cfg(feature = "cli")]
mod cli;
mod count;
mod driver;
mod error;
mod formula;
mod grid;
mod knowledge;
pub mod oracle;
mod search;
mod strategy;
mod text;
mod value;

pub use count::Count;
pub use driver::{Driver, Event};
pub use formula::{Formula, FormulaError};
pub use grid::{Axis, Grid, GridError};
pub use oracle::Oracle;
pub use search::{
    Contradiction, Cost, Counts, Options, Outcome, Plan, Probe, Progress, Query, QueryError,
    Search, Status, Step, Strategy, TellError, Threshold, plan,
};
pub use value::{Answer, ParseValueError, Value};

/// The entry point of the binary. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;
