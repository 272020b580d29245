//! Working outward along axes that have no end, on a grid of several axes.
//!
//! The strategy takes such an axis for a very long one, and may name a cell far out on it. That
//! cell waits, and the same cell is probed at the *horizon*: twice as far out as the answers have
//! led so far. Either that settles the far cell, or the horizon doubles.

use crate::grid::long_axes;
use crate::order::{Cell, Orientation};
use crate::{Axis, Grid};

#[derive(Clone)]
pub(super) struct Horizon(Vec<OpenAxis>);

#[derive(Clone)]
struct OpenAxis {
    at: usize,
    axis: Axis,
    /// The verdict of the cells before the frontier, as seen from the axis's first value.
    passes_first: bool,
    /// The furthest index that may be probed, in the user's indexes.
    furthest: u64,
}

impl Horizon {
    /// Whether `grid` has such an axis beside others. The search of one line doubles by itself.
    pub(super) fn is_needed(grid: &Grid) -> bool {
        grid.is_open() && long_axes(grid.shape()).len() > 1
    }

    fn open_axes(grid: &Grid) -> impl Iterator<Item = (usize, &Axis)> {
        let is_needed = Self::is_needed(grid);
        grid.axes().iter().enumerate().filter(move |(_, axis)| is_needed && axis.is_open())
    }

    pub(super) fn new(grid: &Grid, orientation: &Orientation) -> Self {
        let open = |(at, axis): (usize, &Axis)| OpenAxis {
            at,
            axis: axis.clone(),
            passes_first: orientation.is_mirrored(at),
            furthest: 0,
        };
        Self(Self::open_axes(grid).map(open).collect())
    }

    /// The most probes at the horizon that do not settle the cell that they stand in for: one for
    /// each doubling, and for `cheapest` its first pass.
    pub(super) fn most_probes(grid: &Grid) -> u64 {
        Self::open_axes(grid).map(|(_, axis)| axis.doublings() + 1).sum()
    }

    /// Takes in the verdict of a cell in the user's indexes, or its skip.
    pub(super) fn record(&mut self, index: &[u64], passes: Option<bool>) {
        for open in self.0.iter_mut().filter(|open| passes != Some(!open.passes_first)) {
            open.furthest = open.furthest.max(open.axis.doubled(index[open.at]));
        }
    }

    /// `cell` brought back to the horizon, if it lies past it. Both are in the core's indexes.
    pub(super) fn clamp(&self, orientation: &Orientation, cell: &[u64]) -> Option<Cell> {
        let mut clamped = None;
        for OpenAxis { at, furthest, .. } in &self.0 {
            if orientation.mirror_index(*at, cell[*at]) > *furthest {
                clamped.get_or_insert_with(|| cell.to_vec())[*at] =
                    orientation.mirror_index(*at, *furthest);
            }
        }
        clamped
    }
}
