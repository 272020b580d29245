//! The most that a search can spend.

use super::horizon::Horizon;
use crate::engines::threshold::strategy;
use crate::{Count, Grid, Options, Plan, Strategy};

pub(super) fn is_guided(grid: &Grid, options: &Options) -> bool {
    options.strategy == Strategy::Guided || Horizon::is_needed(grid)
}

/// What a search of `grid` could cost, without any probe. The budget is left out of it.
///
/// ```
/// use monoseek::{Grid, Options, Strategy};
///
/// let options = Options::new().strategy(Strategy::Peel).verify(0);
/// let plan = monoseek::plan(&Grid::from_shape([100, 100])?, &options);
/// assert_eq!(plan.worst_case().to_u128(), Some(199));
/// # Ok::<(), monoseek::GridError>(())
/// ```
pub fn plan(grid: &Grid, options: &Options) -> Plan {
    let cells = grid.cells();
    // Beside other axes, one with no end may be searched in two parts: near its start, and beyond.
    let parts = 1 + u8::from(Horizon::is_needed(grid));
    let search =
        strategy::bound(grid, is_guided(grid, options)) * parts + Horizon::most_probes(grid);
    let bound = search + options.checks(grid);
    Plan { worst_case: Count(bound.min(cells.clone())), cells: Count(cells) }
}
