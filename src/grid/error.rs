//! Why an axis or a grid cannot be built.

use crate::text::quoted;

/// The most values of a list: far more than any history of commits or column of a table.
pub(crate) const MAX_LIST: usize = 10_000_000;
/// The most axes that a grid may have.
pub(crate) const MAX_AXES: usize = 64;

/// Why an axis or a grid cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// There are more axes than the limit of 64.
    #[error("{0} axes are too many: the limit is {MAX_AXES}")]
    TooManyAxes(usize),
    /// Two axes have this name.
    #[error("two axes are named {}", quoted(.0))]
    DuplicateAxis(String),
    /// No axis has this name.
    #[error("no axis is named {}", quoted(.0))]
    UnknownAxis(String),
    /// A list holds a value twice.
    #[error("the axis {} has the value {} twice", quoted(axis), quoted(value))]
    #[non_exhaustive]
    DuplicateValue {
        /// The name of the axis.
        axis: String,
        /// The value.
        value: String,
    },
    /// The list of the axis with this name has more values than the limit of ten million.
    #[error("the axis {} lists too many values: the limit is {}", quoted(.0), MAX_LIST)]
    TooManyValues(String),
    /// Text does not describe an axis.
    #[error("cannot read the axis {}: {reason}", quoted(text))]
    #[non_exhaustive]
    Unreadable {
        /// The text.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
}
