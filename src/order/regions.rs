//! Finding the cells that are still unknown.
//!
//! The corners of the unknown part can far outnumber the probes, so they are not kept. Disjoint
//! boxes cover that part instead, and a box is cut around the probes only when its turn comes.

use std::{cmp::Reverse, ops::Range};

use super::cell::{Cell, moved};
use super::view::View;

/// The indexes that the waiting boxes may hold before they are cut in order, which adds few more.
const MOST_INDEXES: usize = 1 << 20;
/// The indexes that an [`Allowance`] may look at: a fraction of a second's work.
const MOST_WORK: usize = 200_000_000;
/// Making a box and pricing it costs about as much as looking at this many cells.
const CELLS_PER_BOX: usize = 256;

/// The work that is left for cutting boxes, where a looser figure will do.
pub(super) struct Allowance(usize);

impl Allowance {
    pub(super) fn new() -> Self {
        Self(MOST_WORK)
    }

    /// Counts a box that was examined and cut into so many `pieces`. False once nothing is left.
    pub(super) fn spend(&mut self, view: View<'_>, pieces: usize) -> bool {
        let work = view.knowledge.lookup_work() + pieces * view.shape().len() * CELLS_PER_BOX;
        self.0 = self.0.saturating_sub(work);
        self.0 > 0
    }
}

/// The cells from `lo` to `hi`, both included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) lo: Cell,
    pub(crate) hi: Cell,
}

impl Region {
    /// The whole grid, unless it is empty.
    pub(crate) fn whole(shape: &[u64]) -> Option<Self> {
        let hi = shape.iter().map(|n| n.checked_sub(1)).collect::<Option<_>>()?;
        Some(Self { lo: vec![0; shape.len()], hi })
    }

    /// The box that holds `cell` alone.
    pub(crate) fn of(cell: &[u64]) -> Self {
        Self { lo: cell.to_vec(), hi: cell.to_vec() }
    }

    /// Its cells, unless there are more than `most`.
    pub(crate) fn cells_up_to(&self, most: usize) -> Option<Vec<Cell>> {
        self.sides().try_fold(1_u64, u64::checked_mul).filter(|&count| count <= most as u64)?;
        Some((0..self.lo.len()).fold(vec![self.lo.clone()], |cells, k| {
            let along = |cell| (self.lo[k]..=self.hi[k]).map(move |i| moved(cell, k, i));
            cells.iter().map(Vec::as_slice).flat_map(along).collect()
        }))
    }

    pub(crate) fn side(&self, axis: usize) -> u64 {
        self.hi[axis] - self.lo[axis] + 1
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = u64> {
        (0..self.lo.len()).map(|k| self.side(k))
    }

    /// Keeps the lower half along `axis`, which must be longer than one cell, and gives the upper.
    pub(crate) fn halve(&mut self, axis: usize) -> Self {
        let middle = self.lo[axis].midpoint(self.hi[axis]);
        let upper = Self { lo: moved(&self.lo, axis, middle + 1), hi: self.hi.clone() };
        self.hi[axis] = middle;
        upper
    }

    /// Keeps what it shares with `other`, which it must meet. Hands `piece` the rest, as boxes.
    pub(crate) fn cut_to(&mut self, other: &Self, mut piece: impl FnMut(Self)) {
        for k in 0..self.lo.len() {
            if other.lo[k] > self.lo[k] {
                piece(Self { lo: self.lo.clone(), hi: moved(&self.hi, k, other.lo[k] - 1) });
                self.lo[k] = other.lo[k];
            }
            if other.hi[k] < self.hi[k] {
                piece(Self { lo: moved(&self.lo, k, other.hi[k] + 1), hi: self.hi.clone() });
                self.hi[k] = other.hi[k];
            }
        }
    }

    /// Disjoint boxes that hold the cells of this one that are not at or below `top`.
    pub(crate) fn above(mut self, top: &[u64], axes: &[usize], mut piece: impl FnMut(Self)) {
        for &k in axes {
            if top[k] < self.hi[k] {
                piece(Self { lo: moved(&self.lo, k, top[k] + 1), hi: self.hi.clone() });
                self.hi[k] = top[k];
            }
        }
    }

    /// Gives the box back if its least cell is unknown, and if so, askable unless `keep_blocked`.
    /// Otherwise hands `piece` smaller boxes that hold the rest of its unknown cells.
    pub(super) fn examine(
        self,
        view: View<'_>,
        axes: &[usize],
        keep_blocked: bool,
        piece: impl FnMut(Self),
    ) -> Option<Self> {
        let knowledge = view.knowledge;
        if view.too_dear(&self.lo) || knowledge.witness(&self.lo, true).is_some() {
            return None;
        }
        match knowledge.witness(&self.lo, false) {
            Some(_) if knowledge.witness(&self.hi, false).is_some() => {}
            Some(id) => self.above(knowledge.cell(id), axes, piece),
            None if !knowledge.is_blocked(&self.lo) => return Some(self),
            None if keep_blocked && !knowledge.alone.contains_key(&self.lo) => return Some(self),
            // A blocked cell is never askable again: it gets its answer, or stays skipped.
            None => {
                let lo = self.lo.clone();
                self.above(&lo, axes, piece);
            }
        }
        None
    }
}

/// The indexes that are in both ranges.
pub(crate) fn overlap(a: &Range<u64>, b: &Range<u64>) -> Range<u64> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// The axes from the shortest to the longest.
pub(crate) fn by_length(shape: &[u64]) -> Vec<usize> {
    let mut axes: Vec<_> = (0..shape.len()).collect();
    axes.sort_by_key(|&k| shape[k]);
    axes
}

/// A share of the askable cells, swept in order with the longest axis innermost.
#[derive(Debug)]
pub(crate) struct Regions {
    stack: Vec<Region>,
    axes: Vec<usize>,
}

impl Regions {
    pub(crate) fn whole(shape: &[u64]) -> Self {
        Self { stack: Region::whole(shape).into_iter().collect(), axes: by_length(shape) }
    }

    /// The next box whose least cell is askable.
    pub(crate) fn next(&mut self, view: View<'_>) -> Option<&Region> {
        self.first_open(view, |len| len - 1)
    }

    /// Any box whose least cell is askable.
    pub(crate) fn pick(&mut self, view: View<'_>, rng: &mut fastrand::Rng) -> Option<&Region> {
        let most = MOST_INDEXES / (2 * self.axes.len()).max(1);
        self.first_open(
            view,
            |len| if len > most { len - 1 } else { rng.u64(..len as u64) as usize },
        )
    }

    /// Cuts boxes until one has an askable least cell. `place` picks each among so many.
    fn first_open(
        &mut self,
        view: View<'_>,
        mut place: impl FnMut(usize) -> usize,
    ) -> Option<&Region> {
        while !self.stack.is_empty() {
            let region = self.stack.swap_remove(place(self.stack.len()));
            if let Some(open) =
                region.examine(view, &self.axes, false, |piece| self.stack.push(piece))
            {
                self.stack.push(open);
                break;
            }
        }
        self.stack.last()
    }

    /// The logarithm of the size of the box that `divide` would cut.
    pub(crate) fn spare_size(&self) -> Option<f64> {
        self.stack.first().map(|region| region.sides().map(|n| (n as f64).ln()).sum())
    }

    /// Gives away about half of the box whose turn is last.
    pub(crate) fn divide(&mut self) -> Self {
        let mut stack = Vec::new();
        if let Some(region) = self.stack.first_mut() {
            // The longest axis is cut last, since a search along it belongs to one prober.
            let (innermost, outer) =
                self.axes.split_last().map_or((None, &[][..]), |(k, rest)| (Some(*k), rest));
            let widest = outer
                .iter()
                .copied()
                .filter(|&k| region.side(k) > 1)
                .max_by_key(|&k| (region.side(k), Reverse(k)));
            match widest.or(innermost.filter(|&k| region.side(k) > 1)) {
                Some(k) => stack.push(region.halve(k)),
                None => stack.push(self.stack.remove(0)),
            }
        }
        Self { stack, axes: self.axes.clone() }
    }
}
