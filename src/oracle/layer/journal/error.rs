//! Why a journal cannot be used.

use std::{io, path::Path, path::PathBuf};

use crate::text::printable;

/// Why a [`Journal`](super::Journal) cannot be opened, or brought to disk.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum JournalError {
    /// The file at `path` cannot be read or written, because of `error`.
    #[error("cannot use the journal {}: {error}", shown(path))]
    #[non_exhaustive]
    Io { path: PathBuf, error: io::Error },
    /// The file at `path` is something else. It has not been altered.
    #[error(
        "{} is not a monoseek journal: name a journal, or a file that does not exist yet",
        shown(path)
    )]
    #[non_exhaustive]
    NotAJournal { path: PathBuf },
    /// The journal at `path` has a `version` of the format that is newer than this release.
    #[error(
        "the journal {} has format version {version}, which is too new: upgrade monoseek, or name another file",
        shown(path)
    )]
    #[non_exhaustive]
    Newer { path: PathBuf, version: u64 },
    /// The journal at `path` cannot be read at `line`, counted from 1, for `reason`.
    #[error("the journal {} is damaged at line {line}: {reason}; {}", shown(path), remedy(*line))]
    #[non_exhaustive]
    Damaged { path: PathBuf, line: usize, reason: String },
    /// The journal at `path` holds the answers of another source.
    #[error(
        "the journal {} was made by another command, or one whose output was read in another way: \
         repeat that command exactly to resume, or name a new file to start afresh",
        shown(path)
    )]
    #[non_exhaustive]
    OtherSource { path: PathBuf },
    /// Another run has the journal at `path` open.
    #[error(
        "the journal {} is in use by another run: wait for that run, stop it, or name another file",
        shown(path)
    )]
    #[non_exhaustive]
    InUse { path: PathBuf },
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn remedy(line: usize) -> &'static str {
    if line == 1 {
        "restore the file as it was written, or name a new one"
    } else {
        "mend or delete that line to keep the others"
    }
}
