//! The file of `--plot`, which is claimed before the first probe and written after the last.

use std::fs::{self, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::UsageError;
use crate::text::quoted;

/// A path that could be written when the run began.
pub(in crate::cli) struct PlotFile(PathBuf);

impl PlotFile {
    /// Leaves no trace, so that a run that is refused later keeps an old plot and adds no empty one.
    pub(in crate::cli) fn claim(path: &Path) -> Result<Self, UsageError> {
        let file = Self(path.to_owned());
        // This also keeps a slip of the hand from overwriting a table or a journal.
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(file.refusal("plots are SVG, so its name must end in .svg"));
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

    pub(in crate::cli) fn refuse_if_same(&self, journal: &Path) -> Result<(), UsageError> {
        match (self.0.canonicalize(), journal.canonicalize()) {
            (Ok(plot), Ok(journal)) if plot == journal => Err(self.refusal("it is the journal")),
            _ => Ok(()),
        }
    }

    pub(in crate::cli::report) fn write(&self, svg: &str) -> Result<(), UsageError> {
        fs::write(&self.0, svg).map_err(|error| self.refusal(error))
    }

    fn refusal(&self, why: impl std::fmt::Display) -> UsageError {
        UsageError(format!("cannot write the plot to {}: {why}", quoted(&self.0.to_string_lossy())))
    }
}
