//! Why a table cannot be read.

use super::hint;
use crate::GridError;
use crate::advice::{Advice, Refusal};

/// Why a CSV table cannot be read. Messages name the methods of
/// [`CsvOptions`](crate::oracle::CsvOptions) that settle a doubt.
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
    #[error("lines {} and {} give different entries for {cell}: {} and {}", lines[0], lines[1], entries[0], entries[1])]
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

/// A [`CsvError`], with its message as advice that each front end words in its own terms.
#[derive(Debug)]
pub(crate) struct TableFault {
    error: Box<CsvError>,
    message: Advice,
}

impl TableFault {
    fn new(error: CsvError, message: Advice) -> Self {
        Self { error: Box::new(error), message }
    }

    pub(super) fn line(line: u32, reason: Advice) -> Self {
        let error = CsvError::Line { line, reason: reason.to_string() };
        Self::new(error, Advice::error(format!("line {line}: ")).then(reason))
    }

    pub(super) fn not_table(reason: Advice) -> Self {
        let error = CsvError::NotTable(reason.to_string());
        Self::new(error, Advice::error("it is not a table: ").then(reason))
    }

    pub(super) fn ambiguous(message: Advice) -> Self {
        Self::new(CsvError::Ambiguous(message.to_string()), message)
    }

    pub(super) fn option(message: Advice) -> Self {
        Self::new(CsvError::Option(message.to_string()), message)
    }

    pub(super) fn conflict(lines: [u32; 2], cell: String, entries: [String; 2]) -> Self {
        let error = CsvError::Conflict { lines, cell, entries };
        let way_on = "; if they are different cells, see {column}, {axis_columns} and {sort}";
        let message = hint::error(error.to_string(), way_on);
        Self::new(error, message)
    }
}

impl From<CsvError> for TableFault {
    fn from(error: CsvError) -> Self {
        let message = Advice::error(error.to_string());
        Self::new(error, message)
    }
}

impl From<GridError> for TableFault {
    fn from(error: GridError) -> Self {
        CsvError::from(error).into()
    }
}

impl From<TableFault> for CsvError {
    fn from(fault: TableFault) -> Self {
        *fault.error
    }
}

impl From<TableFault> for Refusal {
    fn from(fault: TableFault) -> Self {
        fault.message.into()
    }
}
