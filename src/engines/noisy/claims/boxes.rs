//! Questions about all of a grid's lines, answered by halving boxes of them.

use std::collections::BTreeMap;

use super::known::{Claims, length};
use crate::order::{Cell, Region, moved};

/// The boxes that one question may look into: a tenth of a second's work. An answer that is cut
/// short claims less, never more.
const MOST_BOXES: usize = 100_000;

impl Claims {
    /// The two halves of a box, unless it is one line.
    fn halves(&self, region: &Region) -> Option<[Region; 2]> {
        let across = (0..self.shape.len()).filter(|&k| k != self.axis && region.side(k) > 1);
        let k = across.max_by_key(|&k| region.side(k))?;
        let mut lower = region.clone();
        let upper = lower.halve(k);
        Some([lower, upper])
    }

    /// A cell on a line that may hold more than `within` unknown cells which are cheaper than the
    /// best. There is none once the search is complete.
    pub(in crate::engines::noisy) fn wide_line(&self, within: u64) -> Option<Cell> {
        let ceiling = self.best_cost();
        let width = |region: &Region| self.unknown(region, ceiling).iter().map(length).sum::<u64>();
        let mut stack: Vec<_> = self.bounds(ceiling).into_iter().map(|r| (width(&r), r)).collect();
        for boxes in 0.. {
            let (bound, region) = stack.pop()?;
            if bound <= within {
                continue;
            }
            let Some(halves) = self.halves(&region).filter(|_| boxes < MOST_BOXES) else {
                return Some(region.lo);
            };
            let mut halves = halves.map(|half| (width(&half), half));
            halves.sort_by_key(|(bound, _)| *bound);
            stack.extend(halves);
        }
        None
    }

    /// The cheapest cell that surely passes.
    pub(in crate::engines::noisy) fn best(&self) -> Option<Cell> {
        let price = self.price.as_ref()?;
        let claimed = self.drawn().iter().flat_map(|part| part.edge(true));
        let mut cells: Vec<_> = claimed.filter(|cell| self.verdict(cell) == Some(true)).collect();
        // One limit's edge holds the answer, unless the cost falls toward passing.
        if !matches!(&self.parts[..], [part] if *part.orientation() == price.orientation) {
            cells.extend(self.cheapest(true).filter(|cell| self.verdict(cell) == Some(true)));
        }
        cells.into_iter().min_by(|a, b| price.of(a).total_cmp(&price.of(b)).then(a.cmp(b)))
    }

    pub(in crate::engines::noisy) fn best_cost(&self) -> Option<f64> {
        Some(self.price.as_ref()?.of(&self.best()?))
    }

    /// A cell that costs no more than any that surely passes, or else than any that may pass.
    /// Unless the work was cut short, it is such a cell itself.
    pub(in crate::engines::noisy) fn cheapest(&self, surely: bool) -> Option<Cell> {
        let price = self.price.as_ref()?;
        // Boxes by the least cost that they may hold. Among equals, the newest comes first.
        let mut queue = BTreeMap::new();
        let mut fresh: Vec<_> = Region::whole(&self.shape).into_iter().collect();
        for boxes in 0..=MOST_BOXES {
            for (half, region) in fresh.drain(..).enumerate() {
                let mut range = self.passing(&region, self.axis, surely, true);
                let index = if price.orientation.is_mirrored(self.axis) {
                    range.last()
                } else {
                    range.next()
                };
                let Some(index) = index else { continue };
                let cell = moved(&price.orientation.corner(&region, false), self.axis, index);
                queue.insert((ordered(price.of(&cell)), MOST_BOXES - boxes, half), (cell, region));
            }
            let (cell, region) = queue.pop_first()?.1;
            let is_found = self.passing(&Region::of(&cell), self.axis, surely, true);
            match self.halves(&region) {
                Some(halves) if !is_found.contains(&cell[self.axis]) && boxes < MOST_BOXES => {
                    fresh.extend(halves);
                }
                _ => return Some(cell),
            }
        }
        None
    }

    /// A cell of each line of the box, or of `most` lines at random if there are more.
    pub(in crate::engines::noisy) fn lines(&self, region: &Region, most: u64) -> Vec<Cell> {
        let side = |k: usize| if k == self.axis { 1 } else { region.side(k) };
        let axes = || 0..self.shape.len();
        match axes().try_fold(1_u64, |lines, k| lines.checked_mul(side(k))) {
            Some(lines) if lines <= most => {
                let line = |mut number: u64| {
                    let index = |k| (region.lo[k] + number % side(k), number /= side(k)).0;
                    axes().map(index).collect()
                };
                (0..lines).map(line).collect()
            }
            _ => {
                let mut rng = fastrand::Rng::with_seed(0);
                let mut line = || axes().map(|k| region.lo[k] + rng.u64(..side(k))).collect();
                (0..most).map(|_| line()).collect()
            }
        }
    }
}

/// A whole number that sorts as `cost` does.
fn ordered(cost: f64) -> i64 {
    let bits = cost.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
