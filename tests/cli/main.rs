//! The binary, as scripts and people use it.
#![cfg(feature = "cli")]

mod advice;
mod axes;
mod best;
mod doubt;
#[cfg(unix)]
mod grounds;
mod groups;
mod help;
mod limits;
mod measured;
#[cfg(unix)]
mod noise;
mod output;
mod pareto;
mod plots;
#[cfg(unix)]
mod programs;
mod queries;
#[path = "../support/mod.rs"]
mod shared;
#[cfg(unix)]
mod since;
mod support;
mod usage;
