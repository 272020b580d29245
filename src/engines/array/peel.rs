//! Peel with no ledger: the recursion of the paper's Section 3, as `strategy::peel` explains it.
//!
//! What a layer's ridges showed is kept in tables, and nothing else is. So a cell may be probed
//! though its verdict follows from another walk. The worst case allows for that.

use std::cmp::Reverse;
use std::ops::Range;

use super::frame::{Block, advance};
use super::trail::{Halt, Tally};
use super::walker::{Plane, Walks};
use crate::Grid;
use crate::engines::threshold::strategy;
use crate::order::partition_point;

/// The most lines in one plane, or in the ridges of one layer. Their tables take 16 MiB.
const MOST_LINES: u64 = 1 << 22;

/// Whether the tables for a grid of this shape are small.
pub(super) fn fits_in_memory(shape: &[u64]) -> bool {
    let sides: Vec<_> = shape.iter().copied().filter(|&side| side > 1).collect();
    let lines =
        |k| ridge_axes(&sides, k).iter().skip(1).map(|&j| u128::from(sides[j])).product::<u128>();
    sides.len() < 2
        || sides.iter().all(|&side| side <= MOST_LINES)
            && 2 * (0..sides.len()).map(lines).sum::<u128>() <= MOST_LINES.into()
}

/// Settles `whole` from the outside in. It leaves a last box, if that is better bisected line by line.
pub(super) fn peel(
    whole: &Block,
    walks: &mut dyn Walks,
    tally: &mut Tally,
) -> Result<Option<Block>, Halt> {
    let mut block = whole.squeezed();
    let mut firsts = Vec::new();
    loop {
        if let [columns, rows] = block.sides[..] {
            firsts.resize(rows as usize, 0);
            walks.staircase(&plane(&block, &[0, 0], 0, 1), &mut firsts)?;
            count(&firsts, 0..columns, tally);
            return Ok(None);
        }
        if block.sides.len() < 2 || is_all_surface(&block) {
            return Ok(Some(block));
        }
        let mut layer = Layer { block: &block, walks, ridges: Vec::new(), inner_verdict: None };
        layer.walk_ridges()?;
        layer.walk_faces(&mut firsts, tally)?;
        match (block.inner(), layer.inner_verdict) {
            (Some(inner), None) => block = inner.squeezed(),
            (Some(inner), Some(passes)) => {
                tally.add(inner.cells(), if passes { 0 } else { inner.cells() });
                return Ok(None);
            }
            (None, _) => return Ok(None),
        }
    }
}

/// Whether the ridges and the faces overlap so much that their walks could outnumber the cells.
fn is_all_surface(block: &Block) -> bool {
    let is_swept = |grid: Grid| strategy::bound(&grid, false) >= grid.cells();
    block.sides.contains(&2) && Grid::from_shape(block.sides.iter().copied()).is_ok_and(is_swept)
}

/// The whole plane through `cell`, whose indexes on those two axes are 0.
fn plane(block: &Block, cell: &[u64], across: usize, up: usize) -> Plane {
    Plane {
        origin: block.place(cell),
        steps: [block.steps[across], block.steps[up]],
        columns: 0..block.sides[across] as u32,
        rows: 0..block.sides[up] as u32,
    }
}

/// Counts these columns of the rows whose first passes are given.
fn count(firsts: &[u32], columns: Range<u64>, tally: &mut Tally) {
    let (start, end) = (columns.start as u32, columns.end as u32);
    let failing = firsts.iter().map(|&first| u64::from(first.min(end).saturating_sub(start)));
    tally.add(firsts.len() as u64 * u64::from(end - start), failing.sum());
}

/// The axes that are free on the ridges of axis `k` and the axis after it, longest first.
fn ridge_axes(sides: &[u64], k: usize) -> Vec<usize> {
    let mut free: Vec<_> = (2..sides.len()).map(|j| (k + j) % sides.len()).collect();
    free.sort_by_key(|&j| Reverse(sides[j]));
    free
}

/// The verdicts of a ridge, as the first pass of each of its lines along one axis.
struct Ridge {
    across: usize,
    /// For each axis, how far apart in `firsts` its neighbouring lines are.
    weights: Vec<u64>,
    firsts: Vec<u32>,
}

impl Ridge {
    /// The first pass along `axis`, of `len` values, on the ridge's line that is nearest to `cell`.
    /// The cell's index on that axis is 0.
    fn first_pass(&self, cell: &[u64], axis: usize, len: u64) -> u32 {
        let line: u64 = cell.iter().zip(&self.weights).map(|(i, weight)| i * weight).sum();
        let first = |i: u64| self.firsts[(line + i * self.weights[axis]) as usize];
        match axis == self.across {
            true => first(0),
            false => partition_point(0..len, |i| cell[self.across] < first(i).into()) as u32,
        }
    }
}

/// The surface of a box of three or more axes.
struct Layer<'a> {
    block: &'a Block,
    walks: &'a mut dyn Walks,
    /// At 2k, the ridge with axis k low and the next axis high. At 2k + 1, the reverse.
    ridges: Vec<Ridge>,
    /// The verdict of the whole inner box, if a face implies it.
    inner_verdict: Option<bool>,
}

impl Layer<'_> {
    /// Step 1: the sets M_k and M*_k.
    fn walk_ridges(&mut self) -> Result<(), Halt> {
        let sides = &self.block.sides;
        for k in 0..sides.len() {
            for high_axis in [(k + 1) % sides.len(), k] {
                let mut cell = vec![0; sides.len()];
                cell[high_axis] = sides[high_axis] - 1;
                let ridge = self.walk_ridge(cell, &ridge_axes(sides, k))?;
                self.ridges.push(ridge);
            }
        }
        Ok(())
    }

    /// The ridge that starts at `cell`, and runs along the `free` axes.
    fn walk_ridge(&mut self, mut cell: Vec<u64>, free: &[usize]) -> Result<Ridge, Halt> {
        let (block, across) = (self.block, free[0]);
        let mut weights = vec![0; cell.len()];
        let Some(&up) = free.get(1) else {
            let first =
                self.walks.bisect(block.place(&cell), block.steps[across], block.sides[across])?;
            return Ok(Ridge { across, weights, firsts: vec![first as u32] });
        };
        let mut fixed = free[2..].to_vec();
        fixed.sort_unstable();
        let mut lines = 1;
        for &k in fixed.iter().chain([&up]).rev() {
            (weights[k], lines) = (lines, lines * block.sides[k]);
        }
        let mut firsts = vec![0; lines as usize];
        for slice in firsts.chunks_mut(block.sides[up] as usize) {
            self.walks.staircase(&plane(block, &cell, across, up), slice)?;
            advance(&mut cell, &block.sides, &fixed);
        }
        Ok(Ridge { across, weights, firsts })
    }

    /// Step 2: the sets Q_k, and then the sets Q*_k.
    fn walk_faces(&mut self, firsts: &mut Vec<u32>, tally: &mut Tally) -> Result<(), Halt> {
        for high in [false, true] {
            for k in 0..self.block.sides.len() {
                self.walk_face(k, high, firsts, tally)?;
            }
        }
        Ok(())
    }

    /// The face with axis `k` at its high or its low end, in planes over the axes beside `k`.
    fn walk_face(
        &mut self,
        k: usize,
        high: bool,
        firsts: &mut Vec<u32>,
        tally: &mut Tally,
    ) -> Result<(), Halt> {
        let (sides, dims) = (&self.block.sides, self.block.sides.len());
        let (across, up) = ((k + 1) % dims, (k + dims - 1) % dims);
        let fixed: Vec<_> = (0..dims).filter(|j| ![k, across, up].contains(j)).collect();
        // A cell that lies in several faces is counted with that of its first axis.
        let counted = |j: usize| if j < k { 1..sides[j] - 1 } else { 0..sides[j] };
        // The indexes of the inner box's corner that is next to this face.
        let corner = |j: usize| if high { sides[j] - 2 } else { 1 };
        let mut cell = vec![0; dims];
        cell[k] = if high { sides[k] - 1 } else { 0 };
        firsts.resize(sides[up] as usize, 0);
        loop {
            // A low face lies under its two ridges, so their fails settle part of it. A high face
            // lies over them, so their passes do.
            let mut plane = plane(self.block, &cell, across, up);
            let column =
                self.ridges[2 * up + usize::from(!high)].first_pass(&cell, across, sides[across]);
            let row = self.ridges[2 * k + usize::from(high)].first_pass(&cell, up, sides[up]);
            match high {
                true => (plane.columns.end, plane.rows.end) = (column, row),
                false => (plane.columns.start, plane.rows.start) = (column, row),
            }
            self.walks.staircase(&plane, firsts)?;

            if fixed.iter().all(|&j| counted(j).contains(&cell[j])) {
                let rows = counted(up);
                count(&firsts[rows.start as usize..rows.end as usize], counted(across), tally);
            }
            let passes = corner(across) >= firsts[corner(up) as usize].into();
            if passes != high && fixed.iter().all(|&j| cell[j] == corner(j)) {
                self.inner_verdict = Some(passes);
            }
            if !advance(&mut cell, sides, &fixed) {
                return Ok(());
            }
        }
    }
}
