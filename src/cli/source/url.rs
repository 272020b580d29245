//! `--url`: an HTTP service.

use super::{Needs, Source};
use crate::Grid;
use crate::cli::UsageError;

#[derive(Debug, clap::Args)]
pub(crate) struct UrlArgs {}

impl UrlArgs {
    /// How many sources these arguments name.
    pub(crate) fn given(&self) -> usize {
        0
    }

    pub(crate) async fn open(&self, _grid: Grid, _needs: Needs) -> Result<Source, UsageError> {
        Err(UsageError("no source".into()))
    }
}
