//! Programs as oracles: a run per probe, or a pool of long-lived workers.

mod child;
mod command;
mod idle;
mod launcher;
pub(crate) mod output;
mod program;
pub(crate) mod reply;
mod slurm;
pub(crate) mod sys;
mod tail;
mod worker;
mod workers;

pub use command::Command;
pub use program::ProcessError;
pub use workers::Workers;
