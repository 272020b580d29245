//! The index space of an array: its axes, their values and their direction.

mod axis;
mod decimal;
mod error;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod geometric;
mod labels;
mod list;
mod mistakes;
mod range;
pub(crate) mod spec;
mod steps;
mod suffix;
#[cfg(test)]
mod tests;
mod text_order;
mod words;

use std::sync::Arc;

pub use axis::Axis;
pub(crate) use decimal::Decimal;
pub use error::GridError;
pub(crate) use error::{MAX_AXES, MAX_LIST};
use num_bigint::BigUint;

use crate::count::product;
use crate::error::OracleError;

/// The axes of an array. A cell is one index per axis, counted from 0. Clones are cheap.
///
/// ```
/// use monoseek::Grid;
///
/// let grid = Grid::from_shape([8, 16])?.falling(["x1"])?;
/// assert_eq!(grid.shape(), [8, 16]);
/// assert!(grid.axes()[1].is_falling());
/// # Ok::<(), monoseek::GridError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grid {
    axes: Arc<[Axis]>,
    shape: Arc<[u64]>,
}

impl Grid {
    /// A grid with these axes.
    pub fn new(axes: impl IntoIterator<Item = Axis>) -> Result<Self, GridError> {
        let axes: Arc<[Axis]> = axes.into_iter().collect();
        if axes.len() > MAX_AXES {
            return Err(GridError::TooManyAxes(axes.len()));
        }
        for (k, axis) in axes.iter().enumerate() {
            if axes[..k].iter().any(|other| other.name() == axis.name()) {
                return Err(GridError::DuplicateAxis(axis.name().to_owned()));
            }
        }
        let shape = axes.iter().map(Axis::len).collect();
        Ok(Self { axes, shape })
    }

    /// A grid whose axes are named `x0`, `x1` and so on, and whose values are their indexes.
    pub fn from_shape(shape: impl IntoIterator<Item = u64>) -> Result<Self, GridError> {
        let lengths = shape.into_iter().enumerate();
        Self::new(lengths.map(|(k, len)| Axis::new(format!("x{k}"), len)))
    }

    /// Declares that entries never rise along the named axes. Along the others they never fall.
    pub fn falling(self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, GridError> {
        let mut axes = self.axes.to_vec();
        for name in names {
            let name = name.as_ref();
            let axis = axes.iter_mut().find(|axis| axis.name() == name);
            let axis = axis.ok_or_else(|| GridError::UnknownAxis(name.to_owned()))?;
            *axis = axis.clone().falling();
        }
        Self::new(axes)
    }

    /// The same axes, of which exactly those fall for whose place `falls` holds.
    pub(crate) fn directed(&self, falls: impl Fn(usize) -> bool) -> Self {
        let mut axes = self.axes.to_vec();
        axes.iter_mut().enumerate().for_each(|(k, axis)| axis.falling = falls(k));
        Self { axes: axes.into(), shape: self.shape.clone() }
    }

    /// The axes, in order.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[u64] {
        &self.shape
    }

    /// Whether `cell` has one index per axis, each in range.
    pub fn contains(&self, cell: &[u64]) -> bool {
        cell.len() == self.shape.len() && cell.iter().zip(self.shape()).all(|(i, n)| i < n)
    }

    /// The error that an oracle gives for a cell that the grid does not contain.
    pub(crate) fn check_cell(&self, cell: &[u64]) -> Result<(), OracleError> {
        let outside = || OracleError::fatal(format!("the cell {cell:?} is outside the grid"));
        self.contains(cell).then_some(()).ok_or_else(outside)
    }

    /// How many cells it has.
    pub(crate) fn cells(&self) -> BigUint {
        product(self.shape().iter().copied())
    }

    /// Whether an axis was given with no upper end.
    pub(crate) fn is_open(&self) -> bool {
        self.axes.iter().any(Axis::is_open)
    }

    /// A cell in the axes' names and values, safe to print. Panics if an index is out of range.
    ///
    /// ```
    /// use monoseek::{Axis, Grid};
    ///
    /// let grid = Grid::new([Axis::parse("batch=1..256")?, Axis::parse("seq=128..8192:128")?])?;
    /// assert_eq!(grid.describe(&[3, 4]), "batch=4 seq=640");
    /// # Ok::<(), monoseek::GridError>(())
    /// ```
    pub fn describe(&self, cell: &[u64]) -> String {
        let parts = self.axes.iter().zip(cell);
        let parts: Vec<_> =
            parts.map(|(axis, &i)| format!("{}={}", axis.name(), axis.text(i))).collect();
        crate::text::printable(&parts.join(" "))
    }
}

/// The axes of more than one cell. An empty grid has none.
pub(crate) fn long_axes(shape: &[u64]) -> Vec<usize> {
    (0..shape.len()).filter(|&k| shape[k] > 1 && !shape.contains(&0)).collect()
}
