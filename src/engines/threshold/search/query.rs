//! What a search is asked.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::cost::Cost;
use super::numeric;
use crate::engine::QueryError;
use crate::order::Relation;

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
/// let optimum = Query::cheapest(Threshold::AtLeast(true), Cost::new(|cell| cell[0] as f64));
/// ```
#[derive(Clone, Debug)]
pub struct Query<T> {
    pub(super) relation: Relation,
    pub(super) bound: T,
    /// For `find`, the greatest entry that matches. The bound is the least.
    pub(super) match_up_to: Option<T>,
    pub(super) cost: Option<Cost>,
    pub(super) number: fn(&T) -> f64,
}

/// What one entry says.
pub(super) struct EntryVerdict {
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
        match threshold {
            Threshold::AtLeast(bound) => Self::meeting(Relation::AtLeast, bound, None),
            Threshold::AtMost(bound) => Self::meeting(Relation::AtMost, bound, None),
        }
    }

    /// The frontier of any relation to a bound, or with a cost its cheapest pass.
    pub(crate) fn meeting(relation: Relation, bound: T, cost: Option<Cost>) -> Self {
        Self { relation, bound, match_up_to: None, cost, number: numeric::built_in }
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

impl<T> Query<T> {
    /// The bound as a number, or NaN.
    pub(super) fn target(&self) -> f64 {
        (self.number)(&self.bound)
    }
}

impl<T: PartialOrd> Query<T> {
    /// `None` for an entry that has no order, such as NaN.
    pub(super) fn read(&self, entry: &T) -> Option<EntryVerdict> {
        let passes = self.relation.passes(entry, &self.bound)?;
        let matches = passes && self.match_up_to.as_ref().is_some_and(|greatest| entry <= greatest);
        Some(EntryVerdict { passes, matches })
    }

    pub(super) fn check(&self) -> Result<(), QueryError> {
        match self.bound.partial_cmp(self.match_up_to.as_ref().unwrap_or(&self.bound)) {
            None => Err(QueryError::UnorderedTarget),
            Some(Ordering::Greater) => Err(QueryError::EmptyRange),
            Some(_) => Ok(()),
        }
    }
}
