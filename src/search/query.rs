//! What a search is asked.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::{Cost, numeric};
use crate::text::quoted;

/// Which entries pass. For an oracle of verdicts, use `AtLeast(true)`.
///
/// ```
/// use monoseek::{Query, Threshold};
/// use std::time::Duration;
///
/// let fast_enough = Query::frontier(Threshold::AtMost(Duration::from_millis(200)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threshold<T> {
    /// Entries from this one up pass.
    AtLeast(T),
    /// Entries up to this one pass.
    AtMost(T),
}

/// A question about an array whose entries are of type `T`.
///
/// `T` may be any ordered type. The built-in numbers, [`Duration`](std::time::Duration) and
/// [`Value`](crate::Value) also guide the search by their size; for others, see
/// [`numeric_view`](Self::numeric_view).
///
/// ```
/// use monoseek::{Cost, Query, Threshold};
///
/// let word = Query::find(String::from("pear"));
/// let boundary = Query::frontier(Threshold::AtLeast(0.8));
/// let bargain = Query::cheapest(Threshold::AtLeast(true), Cost::new(|cell| cell[0] as f64));
/// ```
#[derive(Clone, Debug)]
pub struct Query<T> {
    pub(super) threshold: Threshold<T>,
    /// For `find`, the greatest entry that matches. The threshold holds the least.
    pub(super) match_up_to: Option<T>,
    pub(super) cost: Option<Cost>,
    pub(super) number: fn(&T) -> f64,
}

/// What one entry says.
pub(super) struct Reading {
    pub(super) passes: bool,
    pub(super) matches: bool,
}

impl<T: PartialOrd + Clone + 'static> Query<T> {
    /// Finds a cell whose entry equals `value`, or else the nearest entries on each side.
    pub fn find(value: T) -> Self {
        Self::find_within(value.clone()..=value)
    }

    /// Finds a cell whose entry is in `range`, or else the nearest entries on each side.
    pub fn find_within(range: RangeInclusive<T>) -> Self {
        let (least, greatest) = range.into_inner();
        Self { match_up_to: Some(greatest), ..Self::frontier(Threshold::AtLeast(least)) }
    }

    /// Finds the whole boundary between pass and fail, and so how many cells pass.
    pub fn frontier(threshold: Threshold<T>) -> Self {
        Self { threshold, match_up_to: None, cost: None, number: numeric::built_in }
    }

    /// Finds the cheapest passing cell, and proves that none is cheaper.
    pub fn cheapest(threshold: Threshold<T>, cost: Cost) -> Self {
        Self { cost: Some(cost), ..Self::frontier(threshold) }
    }

    /// Lets entries of your own type guide the search. `view` should rise with the entry, and give
    /// NaN where there is no number. It only chooses probes: a poor view cannot change the answer.
    #[must_use]
    pub fn numeric_view(mut self, view: fn(&T) -> f64) -> Self {
        self.number = view;
        self
    }
}

impl<T: PartialOrd> Query<T> {
    pub(super) fn target(&self) -> &T {
        let (Threshold::AtLeast(target) | Threshold::AtMost(target)) = &self.threshold;
        target
    }

    pub(super) fn low_passes(&self) -> bool {
        matches!(self.threshold, Threshold::AtMost(_))
    }

    /// How `a` compares with `b`, where greater means further toward passing.
    pub(super) fn compare(&self, a: &T, b: &T) -> Option<Ordering> {
        if self.low_passes() { b.partial_cmp(a) } else { a.partial_cmp(b) }
    }

    /// `None` for an entry that has no order, such as NaN.
    pub(super) fn read(&self, entry: &T) -> Option<Reading> {
        let passes = self.compare(entry, self.target())?.is_ge();
        let matches = passes && self.match_up_to.as_ref().is_some_and(|greatest| entry <= greatest);
        Some(Reading { passes, matches })
    }

    pub(super) fn check(&self) -> Result<(), QueryError> {
        match self.target().partial_cmp(self.match_up_to.as_ref().unwrap_or(self.target())) {
            None => Err(QueryError::UnorderedTarget),
            Some(Ordering::Greater) => Err(QueryError::EmptyRange),
            Some(_) => Ok(()),
        }
    }
}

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
    /// An axis with no upper end is not the only axis.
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
