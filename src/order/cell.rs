//! A cell: one index for each axis.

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
