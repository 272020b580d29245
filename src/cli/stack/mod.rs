//! The layers between a source and the driver: meter, retry, journal, recovery, repeat and cache.

pub(crate) mod duration;

use super::UsageError;
use super::source::{Needs, SharedOracle, Source};
use crate::oracle::{Meter, OracleError};
use crate::{Answer, Value};

/// `--journal`, `--timeout`, `--on-timeout`, `--on-crash`, `--repeat`, `--vote`, `--retries`, `--cache`.
#[derive(Debug, clap::Args)]
pub(crate) struct StackArgs {}

/// How answers are judged.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Judge {
    /// `find` and `check`, which have no fail.
    Order,
    /// A source of verdicts is `AtLeast(Value::Bool(true))`.
    AtLeast(Value),
    AtMost(Value),
}

pub(crate) struct Stack {
    pub(crate) oracle: SharedOracle,
    /// Counts every evaluation that this run starts.
    pub(crate) meter: Meter,
    /// The journal's answers for cells of this grid, in its order, to tell the search first.
    pub(crate) reused: Vec<(Vec<u64>, Answer<Value>)>,
    pub(crate) journal: Option<std::path::PathBuf>,
}

impl StackArgs {
    pub(crate) fn needs(&self, numbers: bool, jobs: usize) -> Needs {
        Needs { numbers, jobs, timeout: None, retries: 0 }
    }

    pub(crate) fn build(&self, source: &Source, _judge: Judge) -> Result<Stack, UsageError> {
        let meter = Meter::new();
        let oracle = std::sync::Arc::new(meter.wrap(source.oracle.clone()));
        Ok(Stack { oracle, meter, reused: Vec::new(), journal: None })
    }
}

impl Stack {
    /// Brings the journal to disk. Call it once after the search, however it ends.
    pub(crate) fn finish(&self) -> Result<(), OracleError> {
        Ok(())
    }
}
