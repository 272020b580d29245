//! What a check learns.

use crate::oracle::OracleError;
use crate::{Axis, Grid, Value};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CheckedEntry {
    pub(super) cell: Vec<u64>,
    pub(super) value: Value,
}

/// Two cells whose entries differ.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pair {
    pub(super) greater: CheckedEntry,
    pub(super) lesser: CheckedEntry,
}

/// What was seen between cells that differ along one axis only.
#[derive(Clone, Debug, Default)]
pub(super) struct AxisTrend {
    pub(super) rise: Option<Pair>,
    pub(super) fall: Option<Pair>,
}

impl AxisTrend {
    /// Whether the axis is falling, if entries go exactly one way.
    pub(super) fn direction(&self) -> Option<bool> {
        (self.rise.is_some() != self.fall.is_some()).then_some(self.fall.is_some())
    }

    pub(super) fn goes_both_ways(&self) -> bool {
        self.rise.is_some() && self.fall.is_some()
    }
}

/// How entries compare with their declared order.
#[derive(Debug, Default)]
pub(super) struct Order {
    pub(super) trends: Vec<AxisTrend>,
    /// A pair whose greater entry is declared to be no greater.
    pub(super) violation: Option<Pair>,
    /// For each axis whether it falls, in directions that fit every entry that was read.
    pub(super) fit: Option<Vec<bool>>,
}

impl Order {
    /// What the trends show alone, which is all that there is to show of a grid with no gaps.
    pub(super) fn from_trends(grid: &Grid, trends: Vec<AxisTrend>) -> Self {
        let axes = || grid.axes().iter().zip(&trends);
        let against = |(axis, trend): (&Axis, &AxisTrend)| {
            if axis.is_falling() { trend.rise.clone() } else { trend.fall.clone() }
        };
        let direction = |(axis, trend): (&Axis, &AxisTrend)| {
            (!trend.goes_both_ways()).then(|| trend.direction().unwrap_or(axis.is_falling()))
        };
        Self { violation: axes().find_map(against), fit: axes().map(direction).collect(), trends }
    }
}

#[derive(Debug)]
pub(crate) struct CheckFailure {
    pub(crate) cell: Option<Vec<u64>>,
    pub(crate) error: OracleError,
}

/// Why the reading stopped.
#[derive(Debug)]
pub(crate) enum End {
    /// Every cell was read.
    Whole,
    /// The budget is spent, or a violation made further reading needless.
    Early,
    Interrupted,
    Failed(CheckFailure),
}

#[derive(Debug)]
pub(crate) struct Finding {
    pub(super) order: Order,
    pub(crate) end: End,
    /// How many cells gave an entry.
    pub(super) entries: u64,
    /// How many entries were fetched.
    pub(super) probes: u64,
    /// If gaps left so few pairs of cells comparable that their order shows nothing: how few.
    pub(super) few_pairs: Option<u64>,
}
