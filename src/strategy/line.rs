//! Searching a grid that has one axis.

use crate::Axis;

/// The index of an open axis at which its value is about twice that at `index`.
pub(crate) fn doubled(axis: &Axis, index: u64) -> u64 {
    let first = axis.coordinate(0).max(1.0) as u64;
    index.saturating_mul(2).saturating_add(first).min(axis.len() - 1)
}
