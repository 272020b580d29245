//! Finding entries that are out of order, without trying every pair.

use std::cmp::Ordering;

use super::probes::Knowledge;
use super::relation::Relation;
use super::tree::{PackedCells, Tree};

/// A pair that lies more than this many times its own disorder from the bound says little of the
/// entries near the bound: sources wiggle more where their entries are larger.
const FAR_DISORDERS: f64 = 20.0;
/// A slack that is learnt is this many times the disorder seen, which is seldom the largest there is.
const SLACK_PER_DISORDER: f64 = 1.25;

/// Distinct cells, each with a rank. Ranks are in order if they never grow along an axis.
///
/// The rank is one more index of the cell, on an axis that the tree never forks. So each node's
/// box holds its least and greatest rank, and a query passes over the nodes that are in order.
#[derive(Clone, Debug)]
struct Ranked {
    cells: PackedCells,
    tree: Tree,
}

impl Ranked {
    fn new(shape: &[u64]) -> Self {
        Self { cells: PackedCells::new(&[shape, &[1]].concat()), tree: Tree::new(shape.len() + 1) }
    }

    /// Adds a cell that ends in its rank. Cells are numbered in the order in which they come.
    fn insert(&mut self, id: usize, ranked: &[u64]) {
        self.cells.push(ranked);
        self.tree.insert(&self.cells, id);
    }

    /// The cell that is furthest out of order with this one, from `BELOW` it or from above.
    fn worst<const BELOW: bool>(&self, ranked: &[u64]) -> Option<usize> {
        self.tree.furthest_past::<BELOW>(&self.cells, ranked, ranked.len() - 1)
    }
}

/// A greater and a lesser entry that should be the other way round, if entries never rise along
/// the axes that are `falling` and never fall along the others.
///
/// `entries` names entries at distinct cells, and `compare` orders two of them.
pub(crate) fn out_of_order<'a>(
    shape: &[u64],
    falling: &[bool],
    mut entries: Vec<usize>,
    cell: impl Fn(usize) -> &'a [u64],
    compare: impl Fn(usize, usize) -> Option<Ordering>,
) -> Option<(usize, usize)> {
    entries.sort_by(|&a, &b| compare(b, a).unwrap_or(Ordering::Equal));
    let (mut greater, mut ranked, mut rank) = (Ranked::new(shape), Vec::new(), 0);
    for (id, &entry) in entries.iter().enumerate() {
        rank += u64::from(id > 0 && compare(entry, entries[id - 1]) == Some(Ordering::Less));
        let rising = |(k, &i): (usize, &u64)| if falling[k] { shape[k] - 1 - i } else { i };
        ranked.clear();
        ranked.extend(cell(entry).iter().enumerate().map(rising).chain([rank]));
        if let Some(found) = greater.worst::<true>(&ranked) {
            return Some((entries[found], entry));
        }
        greater.insert(id, &ranked);
    }
    None
}

/// Two entries that are out of order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Inversion {
    /// The names of the two. The first should be no nearer to passing than the second, and is.
    pub(crate) pair: [usize; 2],
    /// By how much.
    pub(crate) size: f64,
}

/// How far the entries of one limit are out of order, kept up to date as they come.
#[derive(Clone, Debug)]
pub(crate) struct Disorders {
    relation: Relation,
    bound: f64,
    ranked: Ranked,
    /// The name and the value of each entry.
    entries: Vec<(usize, f64)>,
    largest: Option<Inversion>,
    near: Option<Inversion>,
    /// The least and the greatest entry.
    ends: [f64; 2],
}

impl Disorders {
    pub(crate) fn new(shape: &[u64], relation: Relation, bound: f64) -> Self {
        let (ranked, ends) = (Ranked::new(shape), [f64::INFINITY, f64::NEG_INFINITY]);
        Self { relation, bound, ranked, entries: Vec::new(), largest: None, near: None, ends }
    }

    /// Those of all the probes of `knowledge`, named by their ids.
    pub(crate) fn of(knowledge: &Knowledge, relation: Relation, bound: f64) -> Self {
        let mut disorders = Self::new(knowledge.shape(), relation, bound);
        (0..knowledge.len())
            .for_each(|id| disorders.add(id, knowledge.cell(id), knowledge.value(id)));
        disorders
    }

    /// Takes in the entry of a new cell, under any name. One that is not finite has no disorder.
    pub(crate) fn add(&mut self, name: usize, cell: &[u64], entry: f64) {
        if !entry.is_finite() {
            return;
        }
        let ranked = [cell, &[rank(self.relation.margin(entry, 0.0))]].concat();
        if let Some(lower) = self.ranked.worst::<true>(&ranked) {
            self.note([self.entries[lower], (name, entry)]);
        }
        if let Some(upper) = self.ranked.worst::<false>(&ranked) {
            self.note([(name, entry), self.entries[upper]]);
        }
        self.ranked.insert(self.entries.len(), &ranked);
        self.entries.push((name, entry));
        self.ends = [self.ends[0].min(entry), self.ends[1].max(entry)];
    }

    fn note(&mut self, pair: [(usize, f64); 2]) {
        let found =
            Inversion { pair: pair.map(|(name, _)| name), size: (pair[0].1 - pair[1].1).abs() };
        let [high, low] = pair.map(|(_, entry)| self.relation.margin(entry, self.bound));
        let distance = low.max(-high).max(0.0);
        let keep = |kept: &mut Option<Inversion>| {
            if kept.is_none_or(|kept| found.size > kept.size) {
                *kept = Some(found);
            }
        };
        keep(&mut self.largest);
        if distance <= FAR_DISORDERS * found.size {
            keep(&mut self.near);
        }
    }

    /// The greater size of the two entries of a disorder.
    pub(super) fn magnitude(&self, disorder: &Inversion) -> f64 {
        let both = self.entries.iter().filter(|(name, _)| disorder.pair.contains(name));
        both.map(|(_, entry)| entry.abs()).fold(0.0, f64::max)
    }

    /// The largest disorder of all.
    pub(crate) fn largest(&self) -> Option<Inversion> {
        self.largest
    }

    /// The largest disorder that is near enough to the bound to bear on verdicts.
    pub(crate) fn near(&self) -> Option<Inversion> {
        self.near
    }

    /// How far the greatest entry is from the least.
    pub(super) fn range(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// The slack that the entries call for: a little more than [`near`](Self::near), or 0.
    pub(crate) fn slack(&self) -> f64 {
        self.near.map_or(0.0, |near| SLACK_PER_DISORDER * near.size)
    }
}

/// A whole number that falls as `x` grows.
fn rank(x: f64) -> u64 {
    // Adding zero makes the two zeros one.
    let bits = (x + 0.0).to_bits();
    if x < 0.0 { bits } else { !bits & (u64::MAX >> 1) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::order::cell::{Cell, below};

    /// Distinct cells with entries that rise, but for a wiggle.
    fn scattered(rng: &mut fastrand::Rng) -> (Vec<u64>, Vec<(Cell, f64)>) {
        let shape: Vec<u64> = (0..rng.usize(1..7)).map(|_| rng.u64(1..30)).collect();
        let mut cells: Vec<Cell> =
            (0..rng.usize(..150)).map(|_| shape.iter().map(|&n| rng.u64(..n)).collect()).collect();
        cells.sort();
        cells.dedup();
        rng.shuffle(&mut cells);
        let wiggle = rng.u64(1..8);
        let mut entry = |cell: &Cell| (cell.iter().sum::<u64>() + rng.u64(..wiggle)) as f64 - 20.0;
        (shape, cells.into_iter().map(|cell| (cell.clone(), entry(&cell))).collect())
    }

    #[test]
    fn the_largest_disorder_is_that_of_trying_every_pair() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let ((shape, entries), bound) = (scattered(&mut rng), f64::from(rng.i32(-100..100)));
            let (relation, sign) =
                [(Relation::AtLeast, 1.0), (Relation::Below, -1.0)][rng.usize(..2)];
            let mut disorders = Disorders::new(&shape, relation, sign * bound);
            let (mut largest, mut near) = (0.0_f64, 0.0_f64);
            for (name, (cell, high)) in entries.iter().enumerate() {
                disorders.add(name, cell, sign * high);
                for (_, low) in entries.iter().filter(|(other, _)| below(cell, other)) {
                    largest = largest.max(high - low);
                    if (low - bound).max(bound - high) <= FAR_DISORDERS * (high - low) {
                        near = near.max(high - low);
                    }
                }
            }
            assert_eq!(disorders.largest().map_or(0.0, |found| found.size), largest, "{seed}");
            assert_eq!(disorders.slack(), SLACK_PER_DISORDER * near, "{seed}");
        }
    }

    #[test]
    fn a_pair_is_found_in_any_directions_if_there_is_one() {
        let mut pairs = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (shape, entries) = scattered(&mut rng);
            let falling: Vec<bool> = shape.iter().map(|_| rng.u8(..8) == 0).collect();
            let is_wrong = |greater: usize, lesser: usize| {
                let [(a, high), (b, low)] = [&entries[greater], &entries[lesser]];
                high > low && (0..a.len()).all(|k| a[k] == b[k] || (a[k] > b[k]) == falling[k])
            };
            let all: Vec<usize> = (0..entries.len()).collect();
            let compare = |a: usize, b: usize| entries[a].1.partial_cmp(&entries[b].1);
            match out_of_order(&shape, &falling, all.clone(), |at| &entries[at].0, compare) {
                Some((greater, lesser)) => {
                    assert!(is_wrong(greater, lesser));
                    pairs += 1;
                }
                None => assert!(all.iter().all(|&a| all.iter().all(|&b| !is_wrong(a, b)))),
            }
        }
        assert!((50..250).contains(&pairs), "{pairs}");
    }
}
