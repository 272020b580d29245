//! Settling a box slice by slice, in the order in which its entries are stored.
//!
//! Peel's walks cross the rows, so each of their reads waits for memory. A sweep walks along the
//! rows instead. Each row starts from where the rows beneath it first passed, and asks for the same
//! row of the next plane in good time.
//!
//! A sweep has a greater worst case than peel. So, like the guided strategy, it runs on credit: it
//! takes a slice only if peel could still do the rest within the bound. Slices come off both ends
//! in turn, which lowers peel's bound about as fast as they cost probes.

use super::frame::{Block, advance};
use super::rows::Rows;
use super::trail::{Halt, Tally};
use super::walker::Walks;
use crate::Grid;
use crate::count::saturate;
use crate::engines::threshold::strategy;

/// The most rows in one slice. The tables of both ends then take 16 MiB.
const MOST_ROWS: u64 = 1 << 22;

/// Settles `whole`, whose axes go from the longest stride to the shortest in `by_stride`. Returns
/// the box that is left when the credit runs out.
pub(super) fn sweep(
    whole: &Block,
    by_stride: &[usize],
    walks: &mut dyn Walks,
    tally: &mut Tally,
) -> Result<Option<Block>, Halt> {
    let mut axes: Vec<_> = by_stride.iter().copied().filter(|&k| whole.sides[k] > 1).collect();
    let Some((&across, others @ [_, _, ..])) = axes.split_last() else {
        return Ok(Some(whole.clone()));
    };
    // Slices are cut across the longest other axis, since the smallest need the least credit.
    let longest = (0..others.len()).rev().max_by_key(|&i| whole.sides[others[i]]).unwrap_or(0);
    axes[..=longest].rotate_right(1);
    let (cut, columns) = (axes[0], whole.sides[across]);
    let rows = whole.cells() / whole.sides[cut] / columns;
    // A row's last cell may be read on the way in. Then each row has one fail, and each column of a
    // plane one pass.
    let slice_bound = 2 * rows + rows / whole.sides[axes[axes.len() - 2]] * columns;
    let Some(columns) = u16::try_from(columns).ok().filter(|_| rows <= MOST_ROWS) else {
        return Ok(Some(whole.clone()));
    };
    let allowed = bound(whole, true).min(whole.cells());
    let (mut rest, mut ends, mut peel_bound) = (whole.clone(), [Vec::new(), Vec::new()], u64::MAX);
    for is_high in (0..whole.sides[cut]).map(|taken| taken % 2 == 1) {
        let mut after = rest.clone();
        after.sides[cut] -= 1;
        after.origin = after.origin + after.steps[cut] * u64::from(!is_high);
        let spent = walks.probes() + slice_bound;
        // The bound of an earlier, larger box mostly does, and takes no time.
        if peel_bound.saturating_add(spent) > allowed {
            peel_bound = bound(&after, false);
        }
        if peel_bound.saturating_add(spent) > allowed {
            return Ok(Some(rest));
        }
        let firsts = &mut ends[usize::from(is_high)];
        firsts.resize(rows as usize, columns);
        let from_end = if is_high { rest.mirrored() } else { rest };
        sweep_slice(&from_end.along(&axes), is_high, firsts, walks)?;
        let (cells, before) =
            (rows * u64::from(columns), firsts.iter().map(|&i| u64::from(i)).sum());
        tally.add(cells, if is_high { cells - before } else { before });
        rest = after;
    }
    Ok(None)
}

fn bound(block: &Block, is_guided: bool) -> u64 {
    let grid = Grid::from_shape(block.sides.iter().copied());
    grid.map_or(u64::MAX, |grid| saturate(&strategy::bound(&grid, is_guided)))
}

/// Walks each plane of the first slice of `block`. `firsts` has the first pass of each row of the
/// slice before it, and gets those of this one. If it `is_mirrored`, they are the first fails.
fn sweep_slice(
    block: &Block,
    is_mirrored: bool,
    firsts: &mut [u16],
    walks: &mut dyn Walks,
) -> Result<(), Halt> {
    let Block { sides, steps, .. } = block;
    let (up, across) = (sides.len() - 2, sides.len() - 1);
    let (outer, len): (Vec<_>, _) = ((1..up).collect(), sides[up] as usize);
    let mut cell = vec![0; sides.len()];
    for start in (0..firsts.len()).step_by(len) {
        let (earlier, own) = firsts.split_at_mut(start);
        let (own, mut distance) = (&mut own[..len], len);
        for &k in outer.iter().rev() {
            if cell[k] > 0 {
                let beneath = &earlier[start - distance..];
                own.iter_mut().zip(beneath).for_each(|(first, &other)| *first = other.min(*first));
            }
            distance *= sides[k] as usize;
        }
        let rows = Rows {
            origin: block.place(&cell),
            steps: [steps[across], steps[up]],
            columns: sides[across] as u16,
            next: steps[up - 1],
            is_first: up > 1 && cell[up - 1] == 0,
            is_mirrored,
        };
        walks.rows(&rows, own)?;
        advance(&mut cell, sides, &outer);
    }
    Ok(())
}
