//! Why a .npy file cannot be opened.

use crate::GridError;
use crate::oracle::OracleError;

/// Why a .npy file cannot be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NpyError {
    /// The file or the server gave an error.
    #[error(transparent)]
    Read(#[from] OracleError),
    /// The file has another format.
    #[error("it is not a .npy file: it is {0}")]
    NotNpy(String),
    /// The header is damaged, or past a limit.
    #[error("its .npy header cannot be read: {0}")]
    Header(String),
    /// Entries of this type cannot be searched.
    #[error("its type is {0}; save an array of bools, integers or 16- to 64-bit floats instead")]
    UnsupportedType(String),
    /// The file ends too soon.
    #[error("it is cut off: it has {found} bytes, and needs at least {needed}")]
    #[non_exhaustive]
    CutOff {
        /// The file's length in bytes.
        found: u64,
        /// The length that its header calls for.
        needed: u64,
    },
    /// The shape is not that of a grid.
    #[error(transparent)]
    Grid(#[from] GridError),
}
