//! The walks that settle the surface of a box: Steps 1 and 2 of the paper's Section 3.

use super::walk::{AxisStretch, StaircaseWalk};
use crate::order::{Cell, Region, View, moved};

/// Parallel lines or planes that together fill a box.
#[derive(Debug)]
pub(super) struct BoxSlices {
    region: Region,
    across: usize,
    down: Option<usize>,
    /// For a face, whether it is the high one on its axis.
    high_face: Option<bool>,
    next: Option<Cell>,
}

impl BoxSlices {
    pub(super) fn new(region: Region, across: usize, down: Option<usize>) -> Self {
        Self { next: Some(region.lo.clone()), region, across, down, high_face: None }
    }

    /// The next walk, and the share of the bound that pays for it.
    pub(super) fn next(&mut self, view: View<'_>) -> Option<(StaircaseWalk, u128)> {
        let cell = self.next.take()?;
        self.next = self.after(&cell);
        let walk = match (self.down, self.high_face) {
            (None, _) => StaircaseWalk::bisection(cell, self.stretch(self.across)),
            (Some(down), None) => {
                StaircaseWalk::staircase(cell, self.stretch(self.across), self.stretch(down))
            }
            (Some(down), Some(high)) => {
                let across = self.restricted(view, &cell, high, self.across, down);
                let down = self.restricted(view, &cell, high, down, self.across);
                // Lemma 2.1: an m × n matrix, which may be empty, takes at most m + n probes.
                let share = u128::from(across.len()) + u128::from(down.len());
                return Some((StaircaseWalk::staircase(cell, across, down), share));
            }
        };
        let share = walk.worst_case();
        Some((walk, share))
    }

    fn after(&self, cell: &[u64]) -> Option<Cell> {
        let mut cell = cell.to_vec();
        for k in (0..cell.len()).rev().filter(|&k| k != self.across && Some(k) != self.down) {
            if cell[k] < self.region.hi[k] {
                cell[k] += 1;
                return Some(cell);
            }
            cell[k] = self.region.lo[k];
        }
        None
    }

    fn stretch(&self, axis: usize) -> AxisStretch {
        AxisStretch { axis, range: self.region.lo[axis]..self.region.hi[axis] + 1 }
    }

    /// What a ridge leaves open of one axis of a face's slice. A low face lies under its ridges,
    /// so their fails settle it; a high face lies over its ridges, so their passes do.
    ///
    /// In Step 2 this is the restriction of a slice of Q_1 to an (n − u) × (n − v) matrix.
    fn restricted(
        &self,
        view: View<'_>,
        cell: &[u64],
        high: bool,
        axis: usize,
        other: usize,
    ) -> AxisStretch {
        let AxisStretch { mut range, .. } = self.stretch(axis);
        if high {
            range.end =
                range.end.min(view.first_passed(&moved(cell, other, self.region.lo[other]), axis));
        } else {
            range.start = range
                .start
                .max(view.first_unfailed(&moved(cell, other, self.region.hi[other]), axis));
        }
        AxisStretch { axis, range }
    }
}

/// `region` with `axis` held at its high or its low end.
fn held(region: &Region, axis: usize, high: bool) -> Region {
    let end = if high { region.hi[axis] } else { region.lo[axis] };
    Region { lo: moved(&region.lo, axis, end), hi: moved(&region.hi, axis, end) }
}

/// The axes that are free on the ridges of `axes[k]` and the axis after it, longest first. A ridge
/// is walked over the first two, which takes the fewest probes.
pub(super) fn ridge_axes(sides: &[u64], k: usize) -> Vec<usize> {
    let mut free: Vec<_> = (2..sides.len()).map(|j| (k + j) % sides.len()).collect();
    free.sort_by_key(|&j| std::cmp::Reverse(sides[j]));
    free
}

/// The 2d ridges: one axis at its low end and the next at its high end, or the reverse.
///
/// These are Step 1's sets M_k, in which i_(k−2) = 1 and i_(k−1) = n, and M*_k, the reverse. The
/// loop's `k` is the paper's k − 2.
pub(super) fn ridges(region: &Region, axes: &[usize]) -> Vec<BoxSlices> {
    let sides: Vec<_> = axes.iter().map(|&k| region.side(k)).collect();
    let mut ridges = Vec::new();
    for k in 0..axes.len() {
        let free = ridge_axes(&sides, k);
        for high in [false, true] {
            let ridge = held(&held(region, axes[k], high), axes[(k + 1) % axes.len()], !high);
            ridges.push(BoxSlices::new(ridge, axes[free[0]], free.get(1).map(|&j| axes[j])));
        }
    }
    ridges
}

/// The 2d faces: Step 2's sets Q_k, in which i_k = 1, and Q*_k, in which i_k = n. Face k is walked
/// over axes k + 1 and k − 1.
///
/// The low faces come first. They are paid for by the ridges' passes and the high faces by the
/// ridges' fails, and in `cheapest` a cell may come to read as passing later, but never the reverse.
pub(super) fn faces(region: &Region, axes: &[usize]) -> Vec<BoxSlices> {
    let d = axes.len();
    let face = |high: bool, k: usize| BoxSlices {
        high_face: Some(high),
        ..BoxSlices::new(
            held(region, axes[k], high),
            axes[(k + 1) % d],
            Some(axes[(k + d - 1) % d]),
        )
    };
    [false, true].into_iter().flat_map(|high| (0..d).map(move |k| face(high, k))).collect()
}

/// The box one layer in, if anything is left: the paper's A_(n−2,d).
pub(super) fn inner(region: &Region, axes: &[usize]) -> Option<Region> {
    let mut inner = region.clone();
    for &k in axes {
        inner.lo[k] += 1;
        inner.hi[k] -= 1;
    }
    axes.iter().all(|&k| region.side(k) > 2).then_some(inner)
}
