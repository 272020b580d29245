//! An array as the walks see it: along every axis, cells come nearer to passing.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::{Add, Mul, Sub};

use super::layout::Layout;

/// A cell, or the step from one cell to another. Its arithmetic wraps, so a step may go back.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    /// Where the entry starts.
    pub(super) offset: u64,
    /// The cell as one number. A cell that is above another on every axis has the greater rank.
    pub(super) rank: u64,
}

impl Add for Place {
    type Output = Self;

    fn add(self, step: Self) -> Self {
        Self {
            offset: self.offset.wrapping_add(step.offset),
            rank: self.rank.wrapping_add(step.rank),
        }
    }
}

impl Sub for Place {
    type Output = Self;

    fn sub(self, step: Self) -> Self {
        Self {
            offset: self.offset.wrapping_sub(step.offset),
            rank: self.rank.wrapping_sub(step.rank),
        }
    }
}

impl Mul<u64> for Place {
    type Output = Self;

    fn mul(self, times: u64) -> Self {
        Self { offset: self.offset.wrapping_mul(times), rank: self.rank.wrapping_mul(times) }
    }
}

/// A box of cells.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// Its lowest cell.
    pub(super) origin: Place,
    pub(super) sides: Vec<u64>,
    /// For each axis, the step to the next cell.
    pub(super) steps: Vec<Place>,
}

impl Block {
    pub(super) fn cells(&self) -> u64 {
        self.sides.iter().product()
    }

    pub(super) fn place(&self, cell: &[u64]) -> Place {
        cell.iter().zip(&self.steps).fold(self.origin, |place, (&i, &step)| place + step * i)
    }

    /// The same cells, without the axes that have one value.
    pub(super) fn squeezed(&self) -> Self {
        let axes = self.sides.iter().copied().zip(self.steps.iter().copied());
        let (sides, steps) = axes.filter(|&(side, _)| side > 1).unzip();
        Self { origin: self.origin, sides, steps }
    }

    /// The same cells, with the axes in this order.
    pub(super) fn along(&self, axes: &[usize]) -> Self {
        let (sides, steps) = axes.iter().map(|&k| (self.sides[k], self.steps[k])).unzip();
        Self { origin: self.origin, sides, steps }
    }

    /// The same cells, from the highest one down.
    pub(super) fn mirrored(&self) -> Self {
        let highest: Vec<_> = self.sides.iter().map(|side| side - 1).collect();
        let steps = self.steps.iter().map(|&step| Place::default() - step).collect();
        Self { origin: self.place(&highest), sides: self.sides.clone(), steps }
    }

    /// The box one layer in, if anything is left: the paper's A_(n−2,d).
    pub(super) fn inner(&self) -> Option<Self> {
        let sides = self.sides.iter().map(|&side| (side > 2).then(|| side - 2));
        let (sides, steps) = (sides.collect::<Option<_>>()?, self.steps.clone());
        Some(Self { origin: steps.iter().copied().fold(self.origin, Add::add), sides, steps })
    }
}

/// Moves `cell` on along `axes`, the last of them fastest. After the last cell, it is back at 0 on
/// those axes, and the result is `false`.
pub(super) fn advance(cell: &mut [u64], sides: &[u64], axes: &[usize]) -> bool {
    axes.iter().rev().any(|&k| {
        cell[k] = if cell[k] + 1 < sides[k] { cell[k] + 1 } else { 0 };
        cell[k] > 0
    })
}

/// The whole array, with some axes read backward.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub(super) whole: Block,
    /// The axes, from the one whose entries lie farthest apart to the nearest.
    pub(super) by_stride: Vec<usize>,
    mirrored: Vec<bool>,
}

impl Frame {
    /// The array has at least one cell, and fewer than 2^64.
    pub(super) fn new(layout: &Layout, mirrored: Vec<bool>) -> Self {
        let sides = layout.grid.shape().to_vec();
        // Ranks choose among equal entries. With the mirrored axes last, they order the cells of an
        // edge in a plane as the user's indexes do.
        let mut by_weight = VecDeque::new();
        for k in (0..sides.len()).rev() {
            if mirrored[k] { by_weight.push_back(k) } else { by_weight.push_front(k) }
        }
        let mut origin = Place { offset: layout.first, rank: 0 };
        let (mut steps, mut rank) = (vec![Place::default(); sides.len()], 1);
        for k in by_weight.into_iter().rev() {
            let mut offset = layout.strides[k].cast_unsigned();
            if mirrored[k] {
                origin = origin + Place { offset, rank: 0 } * (sides[k] - 1);
                offset = offset.wrapping_neg();
            }
            steps[k] = Place { offset, rank };
            rank *= sides[k];
        }
        let mut by_stride: Vec<_> = (0..sides.len()).collect();
        by_stride.sort_by_key(|&k| Reverse(layout.strides[k].unsigned_abs()));
        Self { whole: Block { origin, sides, steps }, by_stride, mirrored }
    }

    /// One of `count` parts of `whole`, which is this frame's or [that by rank](Self::by_rank). They
    /// are cut across the longest axis, which has at least so many values.
    pub(super) fn part(&self, whole: &Block, part: u64, count: u64) -> Block {
        let longest = self.by_stride.iter().rev().max_by_key(|&&k| whole.sides[k]);
        let (mut block, k) = (whole.clone(), *longest.expect("it has several cells"));
        let [start, end] = [part, part + 1]
            .map(|i| (u128::from(whole.sides[k]) * u128::from(i) / u128::from(count)) as u64);
        (block.origin, block.sides[k]) = (whole.origin + whole.steps[k] * start, end - start);
        block
    }

    /// The same frame over an array in which each entry starts at its rank.
    pub(super) fn by_rank(&self) -> Block {
        let steps = self.whole.steps.iter().map(|&Place { rank, .. }| Place { offset: rank, rank });
        Block { origin: Place::default(), sides: self.whole.sides.clone(), steps: steps.collect() }
    }

    /// The index on axis `k` of the cell of this rank, counted toward passing.
    pub(super) fn index(&self, rank: u64, k: usize) -> u64 {
        rank / self.whole.steps[k].rank % self.whole.sides[k]
    }

    /// The cell of this rank, in the user's indexes.
    pub(super) fn cell(&self, rank: u64) -> Vec<u64> {
        let own = |(k, &mirrored): (usize, &bool)| match mirrored {
            true => self.whole.sides[k] - 1 - self.index(rank, k),
            false => self.index(rank, k),
        };
        self.mirrored.iter().enumerate().map(own).collect()
    }
}
