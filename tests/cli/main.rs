//! The binary, as scripts and people use it.
#![cfg(feature = "cli")]

mod axes;
mod help;
mod limits;
mod output;
mod plots;
#[cfg(unix)]
mod programs;
mod queries;
mod support;
mod usage;
