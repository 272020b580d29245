//! Two answers that contradict each other.

use crate::Probe;

/// A pass and a fail that cannot both be right if the array is monotone as declared.
///
/// Where every probe has one verdict, it may instead be two entries that are further out of order
/// than the nearest entry is from the threshold. That all cells have the verdict is then not to be
/// believed.
#[derive(Clone, Debug, PartialEq)]
pub struct Contradiction<T> {
    pub(super) passing: Probe<T>,
    pub(super) failing: Probe<T>,
    pub(super) axes: Vec<usize>,
}

impl<T> Contradiction<T> {
    /// The cell that passes, or is nearer to passing. For `find`, it has the greater entry.
    pub fn passing(&self) -> &Probe<T> {
        &self.passing
    }

    /// The cell that fails, or is further from passing, though it should pass at least as easily.
    pub fn failing(&self) -> &Probe<T> {
        &self.failing
    }

    /// The axes on which the two differ, the likeliest to be wrongly declared first. There are
    /// none if one cell was given both verdicts.
    pub fn axes(&self) -> &[usize] {
        &self.axes
    }
}
