//! The order of entries at any set of cells: a sample, or a table with gaps.

use super::dominance::Tree;
use super::finding::{Order, Pair, Reading, Trend};
use crate::{Axis, Grid, Value};

/// Both directions are tried for this many axes that show no trend, which takes up to 64 passes.
const MAX_OPEN_AXES: usize = 6;

/// Entries at distinct cells.
#[derive(Debug)]
pub(super) struct Scattered {
    pub(super) grid: Grid,
    /// The cells, end to end.
    indexes: Vec<u64>,
    pub(super) values: Vec<Value>,
}

impl Scattered {
    pub(super) fn new(grid: &Grid) -> Self {
        Self { grid: grid.clone(), indexes: Vec::new(), values: Vec::new() }
    }

    pub(super) fn push(&mut self, cell: impl IntoIterator<Item = u64>, value: Value) {
        self.indexes.extend(cell);
        self.values.push(value);
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn cell(&self, entry: usize) -> &[u64] {
        let dims = self.grid.axes().len();
        &self.indexes[entry * dims..][..dims]
    }

    /// Whether all entries are in the declared order.
    pub(super) fn is_monotone(&self) -> bool {
        Tree::new(self).violation(&self.declared()).is_none()
    }

    pub(super) fn order(&self) -> Order {
        let trends = (0..self.grid.axes().len()).map(|k| self.trend(k)).collect();
        let mut order = Order::from_trends(&self.grid, trends);
        if self.len() as u64 == super::cells(&self.grid) {
            return order;
        }
        // Across a gap, two cells may be out of order that share no line.
        let Some(likely) = order.fit.take() else { return order };
        let tree = Tree::new(self);
        if order.violation.is_none() {
            let Some((greater, lesser)) = tree.violation(&likely) else {
                return Order { fit: Some(likely), ..order };
            };
            order.violation = Some(self.pair(greater, lesser));
        }
        let is_open =
            |&k: &usize| self.grid.shape()[k] > 1 && order.trends[k].direction().is_none();
        let open: Vec<_> = (0..likely.len()).filter(is_open).take(MAX_OPEN_AXES).collect();
        let mut candidates = (0..1 << open.len()).map(|flips: u32| {
            let mut falling = likely.clone();
            open.iter().enumerate().for_each(|(bit, &k)| falling[k] ^= flips >> bit & 1 == 1);
            falling
        });
        order.fit = candidates.find(|falling| tree.violation(falling).is_none());
        order
    }

    fn declared(&self) -> Vec<bool> {
        self.grid.axes().iter().map(Axis::is_falling).collect()
    }

    fn trend(&self, k: usize) -> Trend {
        let line = |entry| (&self.cell(entry)[..k], &self.cell(entry)[k + 1..]);
        let mut entries: Vec<_> = (0..self.len()).collect();
        entries.sort_by_key(|&entry| (line(entry), self.cell(entry)[k]));
        let steps = entries.windows(2).map(|step| (step[0], step[1]));
        let steps = steps.filter(|&(a, b)| line(a) == line(b));
        let is_greater = |&(a, b): &(usize, usize)| self.values[a] > self.values[b];
        let pair = |(greater, lesser)| self.pair(greater, lesser);
        Trend {
            rise: steps.clone().map(|(a, b)| (b, a)).find(is_greater).map(pair),
            fall: steps.clone().find(is_greater).map(pair),
        }
    }

    fn pair(&self, greater: usize, lesser: usize) -> Pair {
        let read = |entry| Reading { cell: self.cell(entry).to_vec(), value: self.values[entry] };
        Pair { greater: read(greater), lesser: read(lesser) }
    }
}
