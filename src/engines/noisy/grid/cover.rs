//! Choosing anchors whose cones cover a set of cells for few draws.

use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use crate::order::Cell;

/// A claim that is worth trying to prove.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Anchor {
    pub(super) cell: Cell,
    pub(super) limit: usize,
    pub(super) passes: bool,
    /// About how many draws it takes.
    pub(super) draws: f64,
}

pub(super) struct Candidate {
    pub(super) anchor: Anchor,
    /// The cells that it would settle.
    pub(super) cone: FixedBitSet,
}

/// Some of the candidates, which are to cover the wanted cells.
#[derive(Clone)]
pub(super) struct AnchorCover<'a> {
    candidates: &'a [Candidate],
    wanted: FixedBitSet,
    chosen: Vec<usize>,
}

impl<'a> AnchorCover<'a> {
    /// It begins with the candidates that are among the `earlier` anchors.
    pub(super) fn new(
        candidates: &'a [Candidate],
        wanted: FixedBitSet,
        earlier: &[Anchor],
    ) -> Self {
        let was_chosen = |&i: &usize| {
            let Anchor { cell, limit, .. } = &candidates[i].anchor;
            earlier.iter().any(|anchor| anchor.cell == *cell && anchor.limit == *limit)
        };
        Self { candidates, wanted, chosen: (0..candidates.len()).filter(was_chosen).collect() }
    }

    pub(super) fn draws(&self) -> f64 {
        self.chosen.iter().map(|&i| self.candidates[i].anchor.draws).sum()
    }

    /// The wanted cells that no chosen anchor covers, but for the one at this place.
    fn uncovered_without(&self, place: Option<usize>) -> FixedBitSet {
        let mut rest = self.wanted.clone();
        let others = self.chosen.iter().enumerate().filter(|(at, _)| Some(*at) != place);
        others.for_each(|(_, &i)| rest.difference_with(&self.candidates[i].cone));
        rest
    }

    pub(super) fn uncovered(&self) -> FixedBitSet {
        self.uncovered_without(None)
    }

    /// Each chosen anchor, with the number of cells that only it covers.
    pub(super) fn anchors(&self) -> impl Iterator<Item = (&'a Anchor, usize)> {
        self.chosen.iter().enumerate().map(|(place, &i)| {
            let Candidate { anchor, cone } = &self.candidates[i];
            (anchor, cone.intersection_count(&self.uncovered_without(Some(place))))
        })
    }

    /// Adds the anchors that cover the most for each draw, while they cover more than `price` cells
    /// for each and the draws are at most `most`.
    fn extend(&mut self, price: f64, most: f64) {
        let (mut rest, mut draws) = (self.uncovered(), self.draws());
        // What a candidate covers can only shrink, so an old figure is looked at again only when it
        // comes to the top. The bits of positive numbers sort as the numbers do.
        let entry = |i: usize, rest: &FixedBitSet| {
            let Candidate { anchor, cone } = &self.candidates[i];
            let worth = cone.intersection_count(rest) as f64 / anchor.draws;
            (worth > price).then_some((worth.to_bits(), i))
        };
        let mut heap: BinaryHeap<_> =
            (0..self.candidates.len()).filter_map(|i| entry(i, &rest)).collect();
        while let Some((_, i)) = heap.pop().filter(|_| draws <= most) {
            match entry(i, &rest) {
                Some(entry) if Some(&entry) < heap.peek() => heap.push(entry),
                Some(_) => {
                    rest.difference_with(&self.candidates[i].cone);
                    draws += self.candidates[i].anchor.draws;
                    self.chosen.push(i);
                }
                None => {}
            }
        }
    }

    /// Swaps each anchor for the best one near it given the others, or drops it, if a draw is worth
    /// `price` cells.
    fn swap(&mut self, price: f64) {
        for place in (0..self.chosen.len()).rev() {
            let rest = self.uncovered_without(Some(place));
            let score = |cells: usize, anchor: &Anchor| cells as f64 - price * anchor.draws;
            let Candidate { anchor, cone } = &self.candidates[self.chosen[place]];
            let own = cone & &rest;
            let most = rest.count_ones(..);
            let mut best = (self.chosen[place], score(own.count_ones(..), anchor));
            for (i, Candidate { anchor, cone }) in self.candidates.iter().enumerate() {
                if score(most, anchor) > best.1 && !own.is_disjoint(cone) {
                    let score = score(cone.intersection_count(&rest), anchor);
                    best = if score > best.1 { (i, score) } else { best };
                }
            }
            if best.1 > 0.0 {
                self.chosen[place] = best.0;
            } else {
                self.chosen.remove(place);
            }
        }
    }

    /// Takes a step toward the most cells covered, less `price` for each draw.
    pub(super) fn improve(&mut self, price: f64) {
        self.swap(price);
        self.extend(price, f64::INFINITY);
    }

    /// Covers every wanted cell for few draws, unless that is impossible or takes more than `most`.
    pub(super) fn complete(mut self, most: f64) -> Option<Self> {
        // Swaps often save a third of the draws, and never all but a fourth.
        self.extend(0.0, 4.0 * most);
        if !self.uncovered().is_clear() {
            return None;
        }
        // At this price no saving of draws is worth a cell.
        let price = 0.5 / (1.0 + self.draws());
        self.swap(price);
        self.swap(price);
        (self.draws() <= most).then_some(self)
    }
}
