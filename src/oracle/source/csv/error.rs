//! Why a table cannot be read.

use crate::GridError;

/// Why a CSV table cannot be read. Messages name the command line's flags, and
/// [`CsvOptions`](super::CsvOptions) has a method for each.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CsvError {
    /// The file cannot be read.
    #[error(transparent)]
    Read(#[from] std::io::Error),
    /// The table is past a limit.
    #[error("the table is larger than the limit of {0}; save it as a .npy array, which has none")]
    TooLarge(String),
    /// The file is empty, or is not text.
    #[error("it is not a table: {0}")]
    NotTable(String),
    /// A line cannot be read.
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Line {
        /// Its number, from 1.
        line: u32,
        /// What is wrong with it.
        reason: String,
    },
    /// Two lines give different entries for one cell.
    #[error("lines {} and {} give different entries for {cell}: {} and {}; if they are different cells, see --column, --axis-columns and --sort", lines[0], lines[1], entries[0], entries[1])]
    #[non_exhaustive]
    Conflict {
        /// Their numbers, from 1.
        lines: [u32; 2],
        /// The cell, as `batch=4 seq=640`.
        cell: String,
        /// What each gives.
        entries: [String; 2],
    },
    /// The table can be read in more than one way.
    #[error("{0}")]
    Ambiguous(String),
    /// An option does not fit the table.
    #[error("{0}")]
    Option(String),
    /// The labels do not form a grid.
    #[error(transparent)]
    Grid(#[from] GridError),
}
