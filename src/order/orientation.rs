//! The way toward passing along each axis, and the cones that follow from it.

use std::ops::Range;

use super::cell::{Cell, moved};
use super::regions::Region;
use super::view::partition_point;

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

/// The way toward passing on each axis of a grid. In *mirrored* indexes, every way is up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Orientation {
    ways: Vec<Way>,
    shape: Vec<u64>,
}

impl Orientation {
    /// An axis with one value is level, whatever `way` says of it.
    pub(crate) fn new(shape: &[u64], way: impl Fn(usize) -> Way) -> Self {
        let ways = (0..shape.len()).map(|k| if shape[k] > 1 { way(k) } else { Way::Level });
        Self { ways: ways.collect(), shape: shape.to_vec() }
    }

    /// One that is mirrored on just these axes.
    pub(crate) fn mirroring(shape: &[u64], is_mirrored: impl Fn(usize) -> bool) -> Self {
        Self::new(shape, |k| if is_mirrored(k) { Way::Down } else { Way::Up })
    }

    /// The orientation that suits all of `each`, unless two of them oppose each other or there
    /// are none.
    pub(crate) fn common<'a>(mut each: impl Iterator<Item = &'a Self>) -> Option<Self> {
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
    pub(crate) fn mirrored_shape(&self) -> Vec<u64> {
        (0..self.shape.len()).map(|k| self.mirrored_len(k)).collect()
    }

    fn mirrored_len(&self, axis: usize) -> u64 {
        if self.ways[axis] == Way::Level { self.shape[axis].min(1) } else { self.shape[axis] }
    }

    pub(crate) fn is_mirrored(&self, axis: usize) -> bool {
        self.ways[axis] == Way::Down
    }

    /// Takes an index from the user's to the mirrored ones, or back.
    pub(crate) fn mirror_index(&self, axis: usize, index: u64) -> u64 {
        match self.ways[axis] {
            Way::Up => index,
            Way::Down => self.shape[axis] - 1 - index,
            Way::Level => 0,
        }
    }

    pub(crate) fn mirror(&self, cell: &[u64]) -> Cell {
        cell.iter().enumerate().map(|(k, &index)| self.mirror_index(k, index)).collect()
    }

    /// Likewise for a range. The one mirrored index of a level axis stands for all the user's.
    pub(crate) fn mirror_range(&self, axis: usize, range: Range<u64>) -> Range<u64> {
        let len = self.shape[axis];
        match self.ways[axis] {
            Way::Up => range,
            Way::Down => len - range.end..len - range.start,
            Way::Level => range.start * len..range.end * len,
        }
    }

    /// The user's indexes from this mirrored one on, toward passing.
    pub(crate) fn onward(&self, axis: usize, first: u64) -> Range<u64> {
        self.mirror_range(axis, first..self.mirrored_len(axis))
    }

    /// The first mirrored index on the line through `cell` at which a monotone function `passes`.
    pub(crate) fn first_pass(
        &self,
        cell: &[u64],
        axis: usize,
        passes: impl Fn(&[u64]) -> bool,
    ) -> u64 {
        let mut cell = cell.to_vec();
        partition_point(0..self.mirrored_len(axis), |index| {
            cell[axis] = self.mirror_index(axis, index);
            !passes(&cell)
        })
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
