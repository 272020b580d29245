//! Counting the cells that an edge settles, without visiting them.
//!
//! Take the probe that covers most of a box, count what it covers, and cut the rest of the box into
//! smaller ones, each with the probes that reach into it. On many axes the boxes multiply past all
//! bounds, so the work is limited, and the boxes that promise most come first.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::cell::below;
use super::probes::Knowledge;
use super::regions::Region;
use crate::count::product;

/// The indexes that any count may look at: about a tenth of a second's work.
const BASE_WORK: usize = 40_000_000;
/// It may look at this many more for each cell of the edge, which is enough on few axes.
const WORK_PER_CELL: usize = 1000;
/// But at no more than this many in all, so that an interrupt is soon answered.
const MOST_WORK: usize = 200_000_000;
/// Making a box costs about as much as looking at this many cells.
const CELLS_PER_BOX: usize = 64;
/// At most this many boxes wait in order of size, to bound memory. Others are cut at once.
const RANKED_BOXES: usize = 1 << 13;

/// A number of cells.
pub(super) struct Volume {
    pub(super) cells: BigUint,
    /// If not, there may be more.
    pub(super) is_exact: bool,
}

/// How many cells the edge with this verdict settles, or fewer if counting all would take too long.
pub(crate) fn settled_cells(knowledge: &Knowledge, passes: bool) -> BigUint {
    settled_volume(knowledge, passes).cells
}

pub(super) fn settled_volume(knowledge: &Knowledge, passes: bool) -> Volume {
    let counter = Counter::new(knowledge, passes);
    let most_work = MOST_WORK.min(BASE_WORK + WORK_PER_CELL * counter.count);
    counter.count(most_work)
}

/// How many cells pass and how many fail, exactly, if every cell is known to do one or the other.
/// `alone` counts the cells of each verdict that neither edge settles.
pub(crate) fn complete_counts(knowledge: &Knowledge, alone: [u64; 2]) -> [BigUint; 2] {
    let passes = knowledge.edge(true).count() <= knowledge.edge(false).count();
    let counted =
        Counter::new(knowledge, passes).count(usize::MAX).cells + alone[usize::from(!passes)];
    let rest = product(knowledge.shape().iter().copied()) - &counted;
    if passes { [counted, rest] } else { [rest, counted] }
}

/// A box, of which only the part under its pivot is counted so far.
struct CountedBox {
    region: Region,
    /// The probes that reach into it.
    tops: Vec<usize>,
    pivot: usize,
}

struct Counter<'a> {
    shape: &'a [u64],
    /// The edge's cells, end to end. Passes are mirrored, so that they cover downward as fails do.
    tops: Vec<u64>,
    count: usize,
    total: BigUint,
    work: usize,
    /// The boxes to cut, by the size of their pivot and then by age.
    ranked: BTreeMap<(u64, usize), CountedBox>,
    stack: Vec<CountedBox>,
}

impl<'a> Counter<'a> {
    fn new(knowledge: &'a Knowledge, passes: bool) -> Self {
        let shape = knowledge.shape();
        let indexes = knowledge.edge(passes).flat_map(|id| knowledge.cell(id).iter().zip(shape));
        Self {
            shape,
            tops: indexes.map(|(&i, &n)| if passes { n - 1 - i } else { i }).collect(),
            count: knowledge.edge(passes).count(),
            total: BigUint::ZERO,
            work: 0,
            ranked: BTreeMap::new(),
            stack: Vec::new(),
        }
    }

    fn top(&self, at: usize) -> &[u64] {
        &self.tops[at * self.shape.len()..][..self.shape.len()]
    }

    fn count(mut self, most_work: usize) -> Volume {
        let axes: Vec<usize> = (0..self.shape.len()).collect();
        if let Some(whole) = Region::whole(self.shape) {
            self.open(whole, &Vec::from_iter(0..self.count));
        }
        while let Some(part) = self.stack.pop().or_else(|| Some(self.ranked.pop_last()?.1)) {
            if self.work > most_work {
                return Volume { cells: self.total, is_exact: false };
            }
            let pivot = self.top(part.pivot).to_vec();
            part.region.above(&pivot, &axes, |piece| self.open(piece, &part.tops));
        }
        Volume { cells: self.total, is_exact: true }
    }

    /// Counts the most that one of `tops` covers of `region`, and keeps the rest for later.
    fn open(&mut self, region: Region, tops: &[usize]) {
        let dims = self.shape.len();
        self.work = self.work.saturating_add((tops.len() + CELLS_PER_BOX) * dims.max(1));
        let tops: Vec<usize> =
            tops.iter().copied().filter(|&at| below(&region.lo, self.top(at))).collect();
        let sides = |at: usize| {
            let ends = self.top(at).iter().zip(&region.hi).zip(&region.lo);
            ends.map(|((top, hi), lo)| top.min(hi) - lo + 1)
        };
        let sizes = tops.iter().map(|&at| (sides(at).map(|n| n as f64).product::<f64>(), at));
        let Some((size, pivot)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let covered = product(sides(pivot));
        self.total += covered;
        if tops.len() == 1 {
            return;
        }
        let part = CountedBox { region, tops, pivot };
        if self.ranked.len() < RANKED_BOXES {
            self.ranked.insert((size.to_bits(), self.work), part);
        } else {
            self.stack.push(part);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_is_cut_short_is_too_low_and_holds_the_largest_cone() {
        let (mut knowledge, mut rng) = (Knowledge::new(&[6; 8]), fastrand::Rng::with_seed(0));
        for _ in 0..60 {
            let cell: Vec<u64> = (0..8).map(|_| rng.u64(1..6)).collect();
            knowledge.learn(&cell, false, f64::NAN);
        }
        let cone = |id| product(knowledge.cell(id).iter().map(|i| i + 1));
        let largest = (0..knowledge.len()).map(cone).max().unwrap();
        let [none, some, all] =
            [0, 20_000, usize::MAX].map(|work| Counter::new(&knowledge, false).count(work));
        assert_eq!([none.is_exact, some.is_exact, all.is_exact], [false, false, true]);
        assert!(none.cells == largest && none.cells < some.cells && some.cells < all.cells);
    }
}
