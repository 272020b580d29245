//! `--file`: a .npy array, local or remote, or a CSV table.

use super::url::UrlArgs;
use super::{Needs, Source};
use crate::cli::UsageError;

#[derive(Debug, clap::Args)]
pub(crate) struct FileArgs {}

impl FileArgs {
    /// How many sources these arguments name.
    pub(crate) fn given(&self) -> usize {
        0
    }

    pub(crate) async fn open(&self, _http: &UrlArgs, _needs: Needs) -> Result<Source, UsageError> {
        Err(UsageError("no source".into()))
    }
}
