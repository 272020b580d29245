//! An array in memory, as a scan reads it.

use std::ops::Range;

use super::finding::{CheckFailure, CheckedEntry};
use super::scan::{Dense, cell_at};
use crate::dtype::nan_error;
use crate::engines::array::Layout;

/// Its positions follow the order of storage, whatever the strides.
pub(crate) struct InMemory<'a> {
    layout: &'a Layout,
    bytes: &'a [u8],
    /// The axis whose neighbours are stored nearest each other.
    fastest: usize,
    strides: Vec<u64>,
}

impl<'a> InMemory<'a> {
    /// There is none unless the array has from 2 to 2^64 − 1 cells.
    pub(crate) fn new(layout: &'a Layout, bytes: &'a [u8]) -> Option<Self> {
        u64::try_from(layout.grid.cells()).ok().filter(|&cells| cells > 1)?;
        let shape = layout.grid.shape();
        let mut axes: Vec<_> = (0..shape.len()).rev().collect();
        axes.sort_by_key(|&k| (shape[k] == 1, layout.strides[k].unsigned_abs()));
        let (mut strides, mut stride) = (vec![0; shape.len()], 1);
        for &k in &axes {
            (strides[k], stride) = (stride, stride * shape[k]);
        }
        Some(Self { layout, bytes, fastest: axes[0], strides })
    }

    fn cell_at(&self, position: u64) -> Vec<u64> {
        cell_at(position, &self.layout.grid, &self.strides)
    }
}

impl Dense for InMemory<'_> {
    type Key = u64;

    fn strides(&self) -> Vec<u64> {
        self.strides.clone()
    }

    async fn load(&self, range: Range<u64>, keys: &mut Vec<u64>) -> Result<(), CheckFailure> {
        let Layout { dtype, grid, strides, .. } = self.layout;
        let (size, step) = (dtype.size(), strides[self.fastest] as isize);
        let (mut gathered, mut position) = (Vec::new(), range.start);
        while position < range.end {
            let cell = self.cell_at(position);
            let len = (grid.shape()[self.fastest] - cell[self.fastest]).min(range.end - position);
            let row = self.layout.offset(&cell) as usize;
            if step == size as isize {
                gathered.extend_from_slice(&self.bytes[row..][..len as usize * size]);
            } else {
                let starts = (0..len as isize).map(|i| row.wrapping_add_signed(i * step));
                starts.for_each(|start| gathered.extend_from_slice(&self.bytes[start..][..size]));
            }
            position += len;
        }
        let Some(nan) = dtype.push_keys(&gathered, keys) else { return Ok(()) };
        let cell = self.cell_at(range.start + nan as u64);
        Err(CheckFailure { error: nan_error(grid, &cell), cell: Some(cell) })
    }

    async fn read(&self, cell: Vec<u64>) -> Result<CheckedEntry, CheckFailure> {
        match self.layout.entry(&mut { self.bytes }, &cell) {
            Ok(value) => Ok(CheckedEntry { cell, value }),
            Err(error) => Err(CheckFailure { cell: Some(cell), error }),
        }
    }
}
