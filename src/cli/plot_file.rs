//! The file of `--plot`, which is claimed before the first probe and written after the last.

use std::fs::{self, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use super::exit::UsageError;

/// A path that could be written when the run began.
pub(super) struct PlotFile(PathBuf);

impl PlotFile {
    /// Leaves no trace, so that a run that is refused later keeps an old plot and adds no empty one.
    pub(super) fn claim(path: &Path, journal: Option<&Path>) -> Result<Self, UsageError> {
        let file = Self(path.to_owned());
        // This also keeps a slip of the hand from overwriting a table or a journal.
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(file.refusal("plots are SVG, so its name must end in .svg"));
        }
        let place = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        if journal.is_some_and(|journal| place(journal) == place(path)) {
            return Err(file.refusal("it is the journal"));
        }
        let tried = match OpenOptions::new().write(true).create_new(true).open(path) {
            Ok(_) => fs::remove_file(path),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                OpenOptions::new().append(true).open(path).map(drop)
            }
            Err(error) => Err(error),
        };
        tried.map_err(|error| file.refusal(error))?;
        Ok(file)
    }

    pub(super) fn write(&self, svg: &str) -> Result<(), UsageError> {
        fs::write(&self.0, svg).map_err(|error| self.refusal(error))
    }

    fn refusal(&self, why: impl std::fmt::Display) -> UsageError {
        UsageError(format!("cannot write the plot to `{}`: {why}", self.0.display()))
    }
}
