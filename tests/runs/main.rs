//! Long runs: the layers in virtual time, and the binary with real processes.
#![cfg(all(feature = "cli", unix))]

mod cache;
mod commands;
mod embedding;
mod interrupts;
mod journal_format;
mod journal_runs;
mod layers;
#[cfg(feature = "mock")]
mod mock;
mod noise;
mod processes;
mod searches;
mod slurm;
mod support;
mod workers;
