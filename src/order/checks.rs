//! How many inferred cells are checked, and what shows that an axis needs a check.

use std::collections::HashMap;

use super::cell::moved;

/// How many more checks than the others an axis gets when entries ran the wrong way along it.
pub(crate) const SUSPECT_HEAD_START: i64 = 3;
/// More checks by default if every probe has one verdict. They find most bands of an eighth of the
/// grid.
const SOLE_VERDICT_CHECKS: u64 = 12;
/// One in this many of the checks that are spread over the grid is placed on a log scale, since
/// what happens at small values takes up few cells.
const CHECKS_PER_LOG_SCALE: u64 = 3;
/// The latest probes that are compared along an axis: plenty to show its direction.
const COMPARED_PROBES: usize = 2048;
/// The indexes that comparing them along every axis may read, so that it stays quick on many axes.
const COMPARED_INDEXES: usize = 1 << 19;

#[derive(Debug, Default)]
pub(crate) struct CheckBudget {
    pub(crate) allowed: u64,
    /// Whether the user left that number to the default.
    pub(crate) is_default: bool,
    /// The most probes that the plan allows the whole search.
    pub(crate) worst_case: u64,
}

impl CheckBudget {
    /// The most checks if every probe has one verdict, and so many cells were `asked` for.
    pub(crate) fn for_sole_verdict(&self, asked: usize) -> u64 {
        let has_room = self.is_default && (asked as u64) < self.worst_case;
        self.allowed.saturating_add(if has_room { SOLE_VERDICT_CHECKS } else { 0 })
    }
}

/// Whether the check with this number is placed on a log scale, if it is spread over the grid.
pub(crate) fn is_log_scale_turn(number: u64) -> bool {
    number.is_multiple_of(CHECKS_PER_LOG_SCALE)
}

/// Pairs among the latest of `count` probes that differ on `axis` alone, the lower index first.
/// `cell` gives the cell of each probe that has an entry.
pub(crate) fn pairs_on_lines<'a>(
    shape: &[u64],
    count: usize,
    axis: usize,
    cell: impl Fn(usize) -> Option<&'a [u64]>,
) -> impl Iterator<Item = [usize; 2]> {
    let compared = COMPARED_PROBES.min(COMPARED_INDEXES / shape.len().pow(2));
    let mut latest_on_line = HashMap::new();
    (count.saturating_sub(compared)..count).filter_map(move |id| {
        let cell = cell(id)?;
        let (index, other) = latest_on_line.insert(moved(cell, axis, 0), (cell[axis], id))?;
        Some(if index < cell[axis] { [other, id] } else { [id, other] })
    })
}
