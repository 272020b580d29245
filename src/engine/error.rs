//! Why a search cannot start, and why it refuses an answer.

use crate::text::quoted;

/// Why a search cannot start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// The threshold or the value to find has no order, as NaN has none.
    #[error("the threshold or the value to find is NaN, or has no order")]
    UnorderedTarget,
    /// The range to find ends before it starts.
    #[error("the range to find ends before it starts")]
    EmptyRange,
    /// An axis with no upper end is not the only axis. A search takes such a grid, so it never
    /// gives this error.
    #[error("axis {} has no upper end, which works only in a search with one axis", quoted(.axis))]
    #[non_exhaustive]
    OpenAxis {
        /// The axis's name.
        axis: String,
    },
    /// The cost falls toward passing along an axis, so that no optimum could be proven.
    #[error(
        "the cost falls toward passing along axis {}: {cheaper} passes more easily than {dearer}, yet costs less",
        quoted(.axis)
    )]
    #[non_exhaustive]
    CostDirection {
        /// The axis's name.
        axis: String,
        /// The cell nearer to passing, in the axes' names and values.
        cheaper: String,
        /// The cell further from passing.
        dearer: String,
    },
    /// The cost of a cell is NaN.
    #[error("the cost is NaN at {at}")]
    #[non_exhaustive]
    CostNotANumber {
        /// The cell, in the axes' names and values.
        at: String,
    },
}

/// Why an answer was refused. The search is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TellError {
    /// The cell is not in the grid.
    #[error("cell {cell:?} is not in the grid")]
    #[non_exhaustive]
    OutOfRange {
        /// The cell's indexes.
        cell: Vec<u64>,
    },
    /// The entry cannot be compared with the threshold, as NaN cannot.
    #[error("the entry at {at} is NaN, or has no order")]
    #[non_exhaustive]
    Unordered {
        /// The cell, in the axes' names and values.
        at: String,
    },
    /// The answer is [`Fail`](crate::Answer::Fail), which does not say on which side of the value
    /// it lies.
    #[error("{at} failed without an entry, and `find` needs one")]
    #[non_exhaustive]
    FailInFind {
        /// The cell, in the axes' names and values.
        at: String,
    },
    /// The cell passes, and its cost is NaN.
    #[error("the cost is NaN at {at}")]
    #[non_exhaustive]
    CostNotANumber {
        /// The cell, in the axes' names and values.
        at: String,
    },
}
