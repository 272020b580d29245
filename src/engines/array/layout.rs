//! Where the entries of an array lie among its bytes.

use super::bytes::Bytes;
use crate::dtype::Dtype;
use crate::error::OracleError;
use crate::{Grid, Value};

/// The type, the shape and the strides of an array. Every entry lies within its bytes.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) dtype: Dtype,
    pub(crate) grid: Grid,
    /// How many bytes apart the neighbours along each axis are.
    pub(crate) strides: Vec<i64>,
    /// Where the entry with all indexes 0 starts.
    pub(super) first: u64,
}

impl Layout {
    /// Checks that the entries lie within `len` bytes.
    pub(crate) fn new(
        dtype: Dtype,
        grid: Grid,
        strides: Vec<i64>,
        first: u64,
        len: u64,
    ) -> Result<Self, String> {
        let shape = grid.shape();
        if strides.len() != shape.len() {
            return Err(format!("the shape is {shape:?}, and the strides are {strides:?}"));
        }
        if !shape.contains(&0) {
            let (mut start, mut end) =
                (i128::from(first), i128::from(first) + dtype.size() as i128);
            for (&side, &stride) in shape.iter().zip(&strides) {
                let reach = i128::from(side - 1) * i128::from(stride);
                (start, end) =
                    (start.saturating_add(reach.min(0)), end.saturating_add(reach.max(0)));
            }
            if start < 0 || end > len.into() {
                return Err(format!("its entries lie from byte {start} to {end}, of {len} bytes"));
            }
        }
        Ok(Self { dtype, grid, strides, first })
    }

    /// The entry of a cell of the grid. A NaN is an error.
    pub(crate) fn entry(&self, bytes: &mut dyn Bytes, cell: &[u64]) -> Result<Value, OracleError> {
        self.dtype.entry(bytes.at(self.offset(cell), self.dtype.size())?, &self.grid, cell)
    }

    /// Where the entry of a cell of the grid starts.
    pub(crate) fn offset(&self, cell: &[u64]) -> u64 {
        let steps = cell.iter().zip(&self.strides).map(|(&i, &stride)| i as i64 * stride);
        steps.fold(self.first, u64::wrapping_add_signed)
    }
}
