//! A sample of open cells, indexed so that those in a cone are found at once.

use std::collections::HashMap;

use crate::engines::general::ledger::Orientation;
use crate::order::Cell;

/// The most cells in a pool.
pub(super) const POOL_SIZE: usize = 256;

/// Some of a pool's cells, with a bit for each.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Subset([u64; POOL_SIZE / 64]);

impl Subset {
    const EMPTY: Self = Self([0; POOL_SIZE / 64]);

    pub(super) fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub(super) fn within(self, other: Self) -> Self {
        self.keep(other, true)
    }

    fn with(mut self, member: usize) -> Self {
        self.0[member / 64] |= 1 << (member % 64);
        self
    }

    /// The members that are in `other`, or those that are not.
    fn keep(self, other: Self, inside: bool) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & if inside { other.0[i] } else { !other.0[i] }))
    }

    pub(super) fn for_each(self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

pub(super) struct Pool<'a> {
    pub(super) cells: Vec<&'a Cell>,
    places: HashMap<&'a [u64], usize>,
    /// For each axis: the cells' indexes in order, and the cells that come before each place.
    axes: Vec<(Vec<u64>, Vec<Subset>)>,
}

impl<'a> Pool<'a> {
    pub(super) fn new(cells: Vec<&'a Cell>) -> Self {
        let sorted = |k: usize| {
            let mut order: Vec<_> = cells.iter().map(|cell| cell[k]).zip(0..).collect();
            order.sort_unstable();
            let mut before = vec![Subset::EMPTY];
            for &(_, member) in &order {
                before.push(before[before.len() - 1].with(member));
            }
            (order.into_iter().map(|(index, _)| index).collect(), before)
        };
        let places = cells.iter().map(|&cell| &cell[..]).zip(0..).collect();
        Self { places, axes: (0..cells[0].len()).map(sorted).collect(), cells }
    }

    pub(super) fn subset(&self, holds: impl Fn(&[u64]) -> bool) -> Subset {
        (0..self.cells.len()).filter(|&at| holds(self.cells[at])).fold(Subset::EMPTY, Subset::with)
    }

    /// The place of `cell` among the cells, if it is one.
    pub(super) fn place(&self, cell: &[u64]) -> Option<usize> {
        self.places.get(cell).copied()
    }

    /// The cells at which this verdict at `cell` implies the same.
    pub(super) fn cone(&self, orientation: &Orientation, cell: &[u64], passes: bool) -> Subset {
        let mut cone = self.axes[0].1[self.cells.len()];
        for (k, (indexes, before)) in self.axes.iter().enumerate() {
            if let Some(up) = orientation.carries_up(k, passes) {
                let end = cell[k] + u64::from(!up);
                cone = cone.keep(before[indexes.partition_point(|&index| index < end)], !up);
            }
        }
        cone
    }
}
