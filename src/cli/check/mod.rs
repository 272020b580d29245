//! `check`: whether a source is monotone as declared.

use super::UsageError;
use super::source::{SharedOracle, Source};
use crate::Grid;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) budget: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) json: bool,
}

/// What to print on standard output, with its last line end, and the exit status.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) text: String,
    pub(crate) exit: u8,
}

/// `grid` has `--falling` applied, and `oracle` has its layers.
pub(crate) async fn run(
    _source: &Source,
    _grid: &Grid,
    _oracle: &SharedOracle,
    _settings: Settings,
    _stop: impl Future<Output = ()>,
) -> Result<Report, UsageError> {
    Err(UsageError("`check` is not built yet".into()))
}
