//! Why a formula cannot be read.

use crate::text::{printable, quoted};

/// The longest formula, in bytes: room for a polynomial with thousands of terms.
pub(super) const MAX_LENGTH: usize = 65_536;
/// The characters shown on each side of a mistake, so that the excerpt fits a terminal.
const CONTEXT: usize = 35;

/// Why text is not a formula of a grid's axes.
///
/// ```
/// use monoseek::{Formula, FormulaError, Grid};
///
/// let error = Formula::parse("x0 + * 2", &Grid::from_shape([8])?).unwrap_err();
/// assert!(matches!(error, FormulaError::Syntax { offset: 5, .. }));
/// # Ok::<(), monoseek::GridError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormulaError {
    /// It has this many bytes, which is more than the limit of 65,536.
    #[error("the formula has {0} bytes: the limit is {MAX_LENGTH}")]
    TooLong(usize),
    /// It has a mistake. The message shows the place.
    #[error("{reason}\n{}", excerpt(text, *offset))]
    #[non_exhaustive]
    Syntax {
        /// The formula.
        text: String,
        /// Where the mistake is, in bytes.
        offset: usize,
        /// What is wrong.
        reason: String,
    },
    /// It names an axis whose values are not all numbers.
    #[error("the axis {} has the value {}, which is not a number", quoted(axis), quoted(value))]
    #[non_exhaustive]
    NotNumeric {
        /// The name of the axis.
        axis: String,
        /// Its first value that is not a number.
        value: String,
    },
}

impl FormulaError {
    pub(super) fn at(text: &str, offset: usize, reason: impl Into<String>) -> Self {
        Self::Syntax { text: text.to_owned(), offset, reason: reason.into() }
    }
}

/// The text around `offset`, and a caret beneath it.
fn excerpt(text: &str, offset: usize) -> String {
    let (before, after) = text.split_at_checked(offset).unwrap_or((text, ""));
    let flat = |part: &str| printable(&part.replace(char::is_whitespace, " "));
    let before = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("…{}", flat(&before[cut..])),
        None => flat(before),
    };
    let after = match after.char_indices().nth(CONTEXT) {
        Some((cut, _)) => format!("{}…", flat(&after[..cut])),
        None => flat(after),
    };
    format!("    {before}{after}\n    {}^", " ".repeat(before.chars().count()))
}
