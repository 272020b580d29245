//! Programs as oracles: a run per probe, or a pool of long-lived workers.

mod answer;
mod child;
mod clock;
pub(crate) mod command;
pub(crate) mod environment;
mod idle;
mod launcher;
pub(crate) mod program;
pub(crate) mod reply;
mod run;
mod slots;
mod slurm;
pub(crate) mod sys;
mod tail;
mod worker;
mod workers;

pub use command::Command;
pub use program::ProcessError;
pub use workers::Workers;
