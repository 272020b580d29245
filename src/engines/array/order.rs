//! The fixed orders of probes, and which of them a shape gets.

use super::frame::{Block, advance};
use super::trail::{Halt, Tally};
use super::walker::Walks;
use super::{peel, sweep};
use crate::count::saturate;
use crate::engines::threshold::strategy;
use crate::{Grid, Strategy};

/// A worst case above this is minutes of work, which a guided search may spare on so many axes.
const MOST_PROBES: u64 = 1 << 28;
/// Fewer probes than this take less time than starting a thread.
const PROBES_PER_THREAD: u64 = 1 << 14;
/// More threads would only wait for memory, and each has its own tables and buffers.
const MOST_THREADS: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Peel,
    /// Slice by slice in the order of storage, for as long as the worst case allows, and then peel.
    Sweep,
    /// A bisection of every line along the longest axis.
    Nested,
}

impl Order {
    /// An order that keeps to the strategy's worst case, if any is quick enough for `grid`.
    pub(super) fn choose(grid: &Grid, strategy: Strategy) -> Option<Self> {
        let cells = u64::try_from(grid.cells()).ok().filter(|&cells| cells > 1)?;
        let longest = *grid.shape().iter().max()?;
        let nested = cells / longest * u64::from(longest.ilog2() + 1);
        let peel = saturate(&strategy::bound(grid, false));
        let can_peel = peel <= MOST_PROBES && peel::fits_in_memory(grid.shape());
        if can_peel && (peel <= nested || strategy == Strategy::Peel) {
            return Some(if strategy == Strategy::Peel { Self::Peel } else { Self::Sweep });
        }
        (nested <= MOST_PROBES && (nested <= peel || strategy != Strategy::Peel))
            .then_some(Self::Nested)
    }

    /// How many threads should share `grid`. Peel's order is one of the whole array.
    pub(super) fn threads(self, grid: &Grid, jobs: usize) -> u64 {
        if self == Self::Peel || jobs == 1 {
            return 1;
        }
        let longest = grid.shape().iter().copied().max().unwrap_or(1);
        let worthwhile = saturate(&strategy::bound(grid, true)) / PROBES_PER_THREAD;
        (jobs as u64).min(MOST_THREADS).min(worthwhile).min(longest).max(1)
    }

    /// Gives every cell of `whole` a verdict, and counts them in `tally`. `by_stride` is the frame's.
    pub(super) fn run(
        self,
        whole: &Block,
        by_stride: &[usize],
        walks: &mut dyn Walks,
        tally: &mut Tally,
    ) -> Result<(), Halt> {
        let rest = match self {
            Self::Peel => peel::peel(whole, walks, tally)?,
            Self::Sweep => match sweep::sweep(whole, by_stride, walks, tally)? {
                Some(rest) => peel::peel(&rest, walks, tally)?,
                None => None,
            },
            Self::Nested => Some(whole.clone()),
        };
        rest.map_or(Ok(()), |block| bisect_every_line(&block, walks, tally))
    }
}

fn bisect_every_line(block: &Block, walks: &mut dyn Walks, tally: &mut Tally) -> Result<(), Halt> {
    let Block { sides, steps, .. } = block;
    let longest = (0..sides.len()).max_by_key(|&k| sides[k]);
    let (step, len) = longest.map_or((Default::default(), 1), |k| (steps[k], sides[k]));
    let others: Vec<_> = (0..sides.len()).filter(|&k| Some(k) != longest).collect();
    let mut cell = vec![0; sides.len()];
    loop {
        tally.add(len, walks.bisect(block.place(&cell), step, len)?);
        if !advance(&mut cell, sides, &others) {
            return Ok(());
        }
    }
}
