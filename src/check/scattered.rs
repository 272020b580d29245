//! The order of entries at any set of cells: a sample, or a table with gaps.

use futures::channel::oneshot;

use super::finding::{AxisTrend, CheckedEntry, End, Finding, Order, Pair};
use crate::count::saturate;
use crate::order::out_of_order;
use crate::{Axis, Grid, Value};

/// Both directions are tried for this many axes that show no trend, which takes up to 64 passes.
const MAX_OPEN_AXES: usize = 6;

/// Up to this many entries are compared in a moment, with no need to listen for a stop.
const QUICK_ENTRIES: usize = 4096;

/// Entries at distinct cells.
#[derive(Debug)]
pub(crate) struct Scattered {
    grid: Grid,
    /// The cells, end to end.
    indexes: Vec<u64>,
    values: Vec<Value>,
}

impl Scattered {
    pub(crate) fn new(grid: &Grid) -> Self {
        Self { grid: grid.clone(), indexes: Vec::new(), values: Vec::new() }
    }

    pub(crate) fn push(&mut self, cell: impl IntoIterator<Item = u64>, value: Value) {
        self.indexes.extend(cell);
        self.values.push(value);
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    fn cell(&self, entry: usize) -> &[u64] {
        let dims = self.grid.axes().len();
        &self.indexes[entry * dims..][..dims]
    }

    /// Whether all entries are in the declared order.
    pub(super) fn is_monotone(&self) -> bool {
        self.violation(&self.declared()).is_none()
    }

    pub(super) fn order(&self) -> Order {
        let trends = (0..self.grid.axes().len()).map(|k| self.trend(k)).collect();
        let mut order = Order::from_trends(&self.grid, trends);
        if self.len() as u64 == saturate(&self.grid.cells()) {
            return order;
        }
        // Across a gap, two cells may be out of order that share no line.
        let Some(likely) = order.fit.take() else { return order };
        if order.violation.is_none() {
            let Some((greater, lesser)) = self.violation(&likely) else {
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
        order.fit = candidates.find(|falling| self.violation(falling).is_none());
        order
    }

    /// Compares the entries. Millions take a while, and `stop` is still heard.
    pub(crate) async fn conclude(self, end: End, probes: u64, stop: impl Future) -> Finding {
        let (entries, few_pairs) = (self.len() as u64, self.few_pairs());
        if self.len() <= QUICK_ENTRIES {
            return Finding { order: self.order(), end, entries, probes, few_pairs };
        }
        let (sender, compared) = oneshot::channel();
        std::thread::spawn(move || drop(sender.send(self.order())));
        let (order, end) = tokio::select! {
            order = compared => (order.expect("comparing does not panic"), end),
            _ = stop => (Order::default(), End::Interrupted),
        };
        Finding { order, end, entries, probes, few_pairs }
    }

    /// The pairs of cells that have an order, if they are under half of all pairs, and fewer than
    /// a grid of two axes has between neighbours. Of many entries, an even sample is judged.
    fn few_pairs(&self) -> Option<u64> {
        let step = self.len().div_ceil(QUICK_ENTRIES).max(1);
        let sample: Vec<_> = (0..self.len()).step_by(step).map(|entry| self.cell(entry)).collect();
        let falling = self.declared();
        let precedes = |a: &[u64], b: &[u64]| {
            (0..a.len()).all(|k| if falling[k] { a[k] >= b[k] } else { a[k] <= b[k] })
        };
        let pairs = sample.iter().enumerate().flat_map(|(i, a)| {
            sample[..i].iter().filter(move |b| precedes(a, b) || precedes(b, a))
        });
        let enough =
            (2 * sample.len()).min((sample.len() * sample.len().saturating_sub(1)).div_ceil(4));
        let ordered = pairs.take(enough).count();
        (ordered < enough && (self.len() as u64) < saturate(&self.grid.cells()))
            .then_some(ordered as u64)
    }

    /// A greater and a lesser entry that these directions would put the other way round.
    fn violation(&self, falling: &[bool]) -> Option<(usize, usize)> {
        let compare = |a: usize, b: usize| self.values[a].partial_cmp(&self.values[b]);
        let entries = (0..self.len()).collect();
        out_of_order(self.grid.shape(), falling, entries, |entry| self.cell(entry), compare)
    }

    fn declared(&self) -> Vec<bool> {
        self.grid.axes().iter().map(Axis::is_falling).collect()
    }

    fn trend(&self, k: usize) -> AxisTrend {
        let line = |entry| (&self.cell(entry)[..k], &self.cell(entry)[k + 1..]);
        let mut entries: Vec<_> = (0..self.len()).collect();
        entries.sort_by_key(|&entry| (line(entry), self.cell(entry)[k]));
        let steps = entries.windows(2).map(|step| (step[0], step[1]));
        let steps = steps.filter(|&(a, b)| line(a) == line(b));
        let is_greater = |&(a, b): &(usize, usize)| self.values[a] > self.values[b];
        let pair = |(greater, lesser)| self.pair(greater, lesser);
        AxisTrend {
            rise: steps.clone().map(|(a, b)| (b, a)).find(is_greater).map(pair),
            fall: steps.clone().find(is_greater).map(pair),
        }
    }

    fn pair(&self, greater: usize, lesser: usize) -> Pair {
        let read =
            |entry| CheckedEntry { cell: self.cell(entry).to_vec(), value: self.values[entry] };
        Pair { greater: read(greater), lesser: read(lesser) }
    }
}
