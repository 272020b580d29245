//! Choosing anchors whose cones cover a set of cells for few draws.

use std::collections::BinaryHeap;

use crate::order::Cell;

/// A set of a field's cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Set(Vec<u64>);

impl Set {
    pub(super) fn new(len: usize, holds: impl Fn(usize) -> bool) -> Self {
        let mut words = vec![0; len.div_ceil(64)];
        (0..len).filter(|&i| holds(i)).for_each(|i| words[i / 64] |= 1 << (i % 64));
        Self(words)
    }

    pub(super) fn holds(&self, i: usize) -> bool {
        self.0[i / 64] >> (i % 64) & 1 == 1
    }

    pub(super) fn insert(&mut self, i: usize) {
        self.0[i / 64] |= 1 << (i % 64);
    }

    pub(super) fn len(&self) -> u32 {
        self.shared(self)
    }

    pub(super) fn shared(&self, other: &Self) -> u32 {
        let words = self.0.iter().zip(&other.0).map(|(a, b)| a & b);
        words.map(u64::count_ones).sum()
    }

    pub(super) fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
    }

    pub(super) fn remove(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= !b);
    }
}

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
    pub(super) cone: Set,
}

/// Some of the candidates, which are to cover the wanted cells.
#[derive(Clone)]
pub(super) struct Cover<'a> {
    candidates: &'a [Candidate],
    wanted: Set,
    chosen: Vec<usize>,
}

impl<'a> Cover<'a> {
    /// It begins with the candidates that are among the `earlier` anchors.
    pub(super) fn new(candidates: &'a [Candidate], wanted: Set, earlier: &[Anchor]) -> Self {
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
    fn uncovered_without(&self, place: Option<usize>) -> Set {
        let mut rest = self.wanted.clone();
        let others = self.chosen.iter().enumerate().filter(|(at, _)| Some(*at) != place);
        others.for_each(|(_, &i)| rest.remove(&self.candidates[i].cone));
        rest
    }

    pub(super) fn uncovered(&self) -> Set {
        self.uncovered_without(None)
    }

    /// Each chosen anchor, with the number of cells that only it covers.
    pub(super) fn anchors(&self) -> impl Iterator<Item = (&'a Anchor, u32)> {
        self.chosen.iter().enumerate().map(|(place, &i)| {
            let Candidate { anchor, cone } = &self.candidates[i];
            (anchor, cone.shared(&self.uncovered_without(Some(place))))
        })
    }

    /// Adds the anchors that cover the most for each draw, while they cover more than `price` cells
    /// for each and the draws are at most `most`.
    fn extend(&mut self, price: f64, most: f64) {
        let (mut rest, mut draws) = (self.uncovered(), self.draws());
        // What a candidate covers can only shrink, so an old figure is looked at again only when it
        // comes to the top. The bits of positive numbers sort as the numbers do.
        let entry = |i: usize, rest: &Set| {
            let Candidate { anchor, cone } = &self.candidates[i];
            let worth = f64::from(cone.shared(rest)) / anchor.draws;
            (worth > price).then_some((worth.to_bits(), i))
        };
        let mut heap: BinaryHeap<_> =
            (0..self.candidates.len()).filter_map(|i| entry(i, &rest)).collect();
        while let Some((_, i)) = heap.pop().filter(|_| draws <= most) {
            match entry(i, &rest) {
                Some(entry) if Some(&entry) < heap.peek() => heap.push(entry),
                Some(_) => {
                    rest.remove(&self.candidates[i].cone);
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
            let score = |cells: u32, anchor: &Anchor| f64::from(cells) - price * anchor.draws;
            let Candidate { anchor, cone } = &self.candidates[self.chosen[place]];
            let own = cone.0.iter().zip(&rest.0).map(|(a, b)| a & b).enumerate();
            let own: Vec<_> = own.filter(|(_, word)| *word != 0).collect();
            let (most, mut best) =
                (rest.len(), (self.chosen[place], score(cone.shared(&rest), anchor)));
            for (i, Candidate { anchor, cone }) in self.candidates.iter().enumerate() {
                let is_near = || own.iter().any(|&(at, word)| cone.0[at] & word != 0);
                if score(most, anchor) > best.1 && is_near() {
                    let score = score(cone.shared(&rest), anchor);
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
        if self.uncovered().len() > 0 {
            return None;
        }
        // At this price no saving of draws is worth a cell.
        let price = 0.5 / (1.0 + self.draws());
        self.swap(price);
        self.swap(price);
        (self.draws() <= most).then_some(self)
    }
}
