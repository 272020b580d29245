//! The manual is true: its commands, examples and recipes run, and its links and rules hold.
#![cfg(all(feature = "cli", unix))]

mod examples;
mod guides;
mod imports;
mod names;
mod pages;
mod pairs;
#[path = "../support/mod.rs"]
mod shared;
mod support;
