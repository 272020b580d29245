//! A cell: one index for each axis.

pub(crate) type Cell = Vec<u64>;

/// Whether `low` is at or below `high` on every axis.
pub(crate) fn below(low: &[u64], high: &[u64]) -> bool {
    low.iter().zip(high).all(|(a, b)| a <= b)
}

/// `cell` with its index on `axis` replaced.
pub(crate) fn moved(cell: &[u64], axis: usize, index: u64) -> Cell {
    let mut cell = cell.to_vec();
    cell[axis] = index;
    cell
}
