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
    let allowed = bound(whole, true).min(whole.cells());
    let Some((axes, slice_bound)) = slicing(whole, by_stride, allowed) else {
        return Ok(Some(whole.clone()));
    };
    let (cut, columns) = (axes[0], whole.sides[axes[axes.len() - 1]] as u16);
    let rows = whole.cells() / whole.sides[cut] / u64::from(columns);
    let (mut rest, mut ends, mut peel_bound) = (whole.clone(), [Vec::new(), Vec::new()], u64::MAX);
    for is_high in (0..whole.sides[cut]).map(|taken| taken % 2 == 1) {
        let (after, spent) = (without_slice(&rest, cut, is_high), walks.probes() + slice_bound);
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

/// The axes in the order of the sweep, and the most probes that a slice takes. Slices are cut across
/// the first axis, which is that of the longest stride whose slices there is credit for.
fn slicing(whole: &Block, by_stride: &[usize], allowed: u64) -> Option<(Vec<usize>, u64)> {
    let sides = &whole.sides;
    let long: Vec<_> = by_stride.iter().copied().filter(|&k| sides[k] > 1).collect();
    let last = long.len().checked_sub(1).filter(|&last| last > 1)?;
    let columns = u64::from(u16::try_from(sides[long[last]]).ok()?);
    (0..last).find_map(|cut| {
        let mut axes = long.clone();
        axes[..=cut].rotate_right(1);
        let rows = Some(whole.cells() / sides[axes[0]] / columns).filter(|&n| n <= MOST_ROWS)?;
        // A row's last cell may be read on the way in. Then each row has one fail, and each column
        // of a plane one pass.
        let most = 2 * rows + rows / sides[axes[last - 1]] * columns;
        let rest = bound(&without_slice(whole, axes[0], false), false);
        (rest.saturating_add(most) <= allowed).then_some((axes, most))
    })
}

fn without_slice(block: &Block, axis: usize, is_high: bool) -> Block {
    let mut rest = block.clone();
    rest.sides[axis] -= 1;
    rest.origin = rest.origin + rest.steps[axis] * u64::from(!is_high);
    rest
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
