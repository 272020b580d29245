//! Mapping axis directions and the threshold's direction away, so that the core sees only "rises".

use crate::Grid;
use crate::order::Cell;

#[derive(Clone, Debug)]
pub(super) struct Orientation {
    /// For each axis along which cells stop passing, its last index.
    mirrors: Vec<Option<u64>>,
}

impl Orientation {
    pub(super) fn new(grid: &Grid, low_passes: bool) -> Self {
        let mirror = |axis: &crate::Axis| {
            (axis.is_falling() != low_passes).then(|| axis.len().saturating_sub(1))
        };
        Self { mirrors: grid.axes().iter().map(mirror).collect() }
    }

    pub(super) fn is_mirrored(&self, axis: usize) -> bool {
        self.mirrors[axis].is_some()
    }

    /// Takes an index on one axis from the user's to the core's, or back.
    pub(super) fn mirror_index(&self, axis: usize, index: u64) -> u64 {
        self.mirrors[axis].map_or(index, |last| last - index)
    }

    /// Takes a cell from the user's indexes to the core's, or back.
    pub(super) fn mirror(&self, cell: &[u64]) -> Cell {
        cell.iter().enumerate().map(|(k, &i)| self.mirror_index(k, i)).collect()
    }
}
