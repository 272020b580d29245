//! Long runs: the binary with real processes.
#![cfg(all(feature = "cli", unix))]

mod asking;
mod commands;
mod counts;
mod environment;
mod formulas;
mod interrupts;
mod journal_runs;
mod measuring;
mod noise;
mod outputs;
mod processes;
mod searches;
#[path = "../support/mod.rs"]
mod shared;
mod slurm;
mod slurm_notices;
mod statuses;
mod support;
mod workers;
