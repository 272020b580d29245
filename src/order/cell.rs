//! A cell: one index for each axis.

use std::ops::Range;

pub(crate) type Cell = Vec<u64>;

/// Whether `low` is at or below `high` on every axis.
pub(crate) fn below(low: &[u64], high: &[u64]) -> bool {
    low.iter().zip(high).all(|(a, b)| a <= b)
}

pub(crate) fn differing_axes(a: &[u64], b: &[u64]) -> impl Iterator<Item = usize> {
    (0..a.len()).filter(|&k| a[k] != b[k])
}

/// `cell` with its index on `axis` replaced.
pub(crate) fn moved(cell: &[u64], axis: usize, index: u64) -> Cell {
    let mut cell = cell.to_vec();
    cell[axis] = index;
    cell
}

/// The cells of the grid that are one step from `cell`, the way that this verdict carries over.
pub(crate) fn next_in_cone(
    shape: &[u64],
    cell: &[u64],
    passes: bool,
) -> impl Iterator<Item = Cell> {
    (0..cell.len()).filter_map(move |k| {
        let index = if passes { cell[k] + 1 } else { cell[k].checked_sub(1)? };
        (index < shape[k]).then(|| moved(cell, k, index))
    })
}

/// The line through `cell`, as the longest stretches that each have one verdict. That can change
/// only at the `cuts`, which include both ends, and at cells that settle themselves `alone`.
pub(crate) fn stretches<'a>(
    (cell, axis): (&[u64], usize),
    mut cuts: Vec<u64>,
    alone: impl Iterator<Item = &'a [u64]>,
    verdict: impl Fn(&[u64]) -> Option<bool>,
) -> Vec<(Range<u64>, Option<bool>)> {
    let on_line = alone.filter(|other| differing_axes(cell, other).all(|k| k == axis));
    cuts.extend(on_line.flat_map(|other| [other[axis], other[axis] + 1]));
    cuts.sort_unstable();
    cuts.dedup();
    let mut stretches: Vec<(Range<u64>, Option<bool>)> = Vec::new();
    for pair in cuts.windows(2) {
        let verdict = verdict(&moved(cell, axis, pair[0]));
        match stretches.last_mut() {
            Some((stretch, last)) if *last == verdict => stretch.end = pair[1],
            _ => stretches.push((pair[0]..pair[1], verdict)),
        }
    }
    stretches
}
