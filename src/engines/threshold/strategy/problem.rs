//! What a strategy is told of a search.

use crate::Grid;

/// A search, as far as choosing its probes goes.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) grid: Grid,
    /// For each axis, whether the core's indexes run against the user's.
    pub(crate) mirrored: Vec<bool>,
    /// The threshold as a number, or NaN.
    pub(crate) target: f64,
    pub(crate) low_passes: bool,
    /// For `find`, the greatest entry that matches, as a number or NaN.
    pub(crate) match_up_to: Option<f64>,
    /// Whether the query is `cheapest`.
    pub(crate) priced: bool,
    pub(crate) budget: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) guided: bool,
}
