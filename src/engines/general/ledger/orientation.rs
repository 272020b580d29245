//! The way toward passing along each axis, and the cones that follow from it.

use crate::order::{Cell, Region, moved};

/// The way along an axis in which cells come nearer to passing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// Toward the last index.
    Up,
    /// Toward the first index.
    Down,
    /// The axis makes no difference.
    Level,
}

/// The way toward passing on each axis of a grid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Orientation {
    ways: Vec<Way>,
    shape: Vec<u64>,
}

impl Orientation {
    /// An axis with one value is level, whatever `way` says of it.
    pub(super) fn new(shape: &[u64], way: impl Fn(usize) -> Way) -> Self {
        let ways = (0..shape.len()).map(|k| if shape[k] > 1 { way(k) } else { Way::Level });
        Self { ways: ways.collect(), shape: shape.to_vec() }
    }

    /// The orientation that suits all of `each`, unless two of them oppose each other or there
    /// are none.
    pub(super) fn common<'a>(mut each: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let mut common = each.next()?.clone();
        for other in each {
            for (way, &other) in common.ways.iter_mut().zip(&other.ways) {
                match (*way, other) {
                    (Way::Up, Way::Down) | (Way::Down, Way::Up) => return None,
                    (Way::Level, _) => *way = other,
                    _ => {}
                }
            }
        }
        Some(common)
    }

    pub(crate) fn way(&self, axis: usize) -> Way {
        self.ways[axis]
    }

    /// Whether a verdict carries toward the last index of `axis`. `None` if it carries both ways.
    pub(crate) fn carries_up(&self, axis: usize, passes: bool) -> Option<bool> {
        (self.ways[axis] != Way::Level).then(|| (self.ways[axis] == Way::Up) == passes)
    }

    /// The shape in which every axis rises, and a level axis has one index.
    pub(super) fn turned_shape(&self) -> Vec<u64> {
        let len = |(&way, &len)| if way == Way::Level { 1 } else { len };
        self.ways.iter().zip(&self.shape).map(len).collect()
    }

    /// Where `cell` lies in the turned shape.
    pub(super) fn turn(&self, cell: &[u64]) -> Cell {
        let index = |k: usize| match self.ways[k] {
            Way::Up => cell[k],
            Way::Down => self.shape[k] - 1 - cell[k],
            Way::Level => 0,
        };
        (0..cell.len()).map(index).collect()
    }

    pub(super) fn len(&self, axis: usize) -> u64 {
        self.shape[axis]
    }

    /// Whether this verdict at `from` implies the same at `to`.
    pub(crate) fn implies(&self, from: &[u64], to: &[u64], passes: bool) -> bool {
        self.ways.iter().zip(from.iter().zip(to)).all(|(way, (from, to))| match way {
            Way::Level => true,
            _ if (*way == Way::Up) == passes => from <= to,
            _ => from >= to,
        })
    }

    /// The cells at which this verdict at `cell` implies the same.
    pub(crate) fn cone(&self, cell: &[u64], passes: bool) -> Region {
        let ends = |k: usize| match self.carries_up(k, passes) {
            Some(true) => (cell[k], self.shape[k] - 1),
            Some(false) => (0, cell[k]),
            None => (0, self.shape[k] - 1),
        };
        let (lo, hi) = (0..cell.len()).map(ends).unzip();
        Region { lo, hi }
    }

    /// The cells that are one step from `cell`, into the cone of this verdict.
    pub(crate) fn steps_into_cone(&self, cell: &[u64], passes: bool) -> impl Iterator<Item = Cell> {
        (0..cell.len()).filter_map(move |k| {
            let index = match self.carries_up(k, passes)? {
                true => Some(cell[k] + 1).filter(|&index| index < self.shape[k]),
                false => cell[k].checked_sub(1),
            };
            Some(moved(cell, k, index?))
        })
    }

    /// The corner of `region` that is likeliest to have this verdict.
    pub(crate) fn corner(&self, region: &Region, passes: bool) -> Cell {
        let index = |k: usize| match self.carries_up(k, passes) {
            Some(true) => region.hi[k],
            _ => region.lo[k],
        };
        (0..self.ways.len()).map(index).collect()
    }
}
