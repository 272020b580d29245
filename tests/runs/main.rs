//! Long runs: the binary with real processes.
#![cfg(all(feature = "cli", unix))]

mod commands;
mod interrupts;
mod journal_runs;
mod noise;
mod processes;
mod searches;
mod slurm;
mod support;
mod workers;
