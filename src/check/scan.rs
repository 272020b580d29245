//! Comparing every cell with its neighbours, in the order of storage and in bounded memory.

use std::ops::Range;

use super::finding::{AxisTrend, CheckFailure, CheckedEntry, End, Finding, Order, Pair};
use crate::count::saturate;
use crate::grid::long_axes;
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::{Grid, Oracle, Value};
#[cfg(feature = "npy")]
use crate::{dtype::nan_error, oracle::NpyArray};

/// Entries read at a time: 2 MiB of float64, which makes the cost of a request small.
const CHUNK: u64 = 1 << 18;

/// A grid with no gaps, whose entries have positions from 0.
pub(crate) trait Dense {
    /// Compares as its entry does.
    type Key: PartialOrd;

    /// How many positions apart the neighbours along each axis are.
    fn strides(&self) -> Vec<u64>;

    /// Appends the key of each of these positions.
    async fn load(&self, range: Range<u64>, keys: &mut Vec<Self::Key>) -> Result<(), CheckFailure>;

    async fn read(&self, cell: Vec<u64>) -> Result<CheckedEntry, CheckFailure>;
}

pub(super) fn cell_at(position: u64, grid: &Grid, strides: &[u64]) -> Vec<u64> {
    strides.iter().zip(grid.shape()).map(|(stride, len)| position / stride % len).collect()
}

async fn probe<O>(oracle: O, cell: Vec<u64>) -> Result<CheckedEntry, CheckFailure>
where
    O: Oracle<Entry: Into<Measurements>>,
{
    let entry = oracle.probe(&cell).await.and_then(|answer| {
        let entry = answer.map(Into::into).entry().and_then(Measurements::entry);
        entry.ok_or_else(|| OracleError::fatal("the cell has no entry"))
    });
    match entry {
        Ok(value) => Ok(CheckedEntry { cell, value }),
        Err(error) => Err(CheckFailure { cell: Some(cell), error }),
    }
}

#[cfg(feature = "npy")]
impl Dense for NpyArray {
    type Key = u64;

    fn strides(&self) -> Vec<u64> {
        self.strides().to_vec()
    }

    async fn load(&self, range: Range<u64>, keys: &mut Vec<u64>) -> Result<(), CheckFailure> {
        let mut bytes = vec![0; (range.end - range.start) as usize * self.dtype().size()];
        let read = self.read_entries(range.start, &mut bytes).await;
        read.map_err(|error| CheckFailure { cell: None, error })?;
        let Some(nan) = self.dtype().push_keys(&bytes, keys) else { return Ok(()) };
        let cell = cell_at(range.start + nan as u64, self.grid(), self.strides());
        Err(CheckFailure { error: nan_error(self.grid(), &cell), cell: Some(cell) })
    }

    async fn read(&self, cell: Vec<u64>) -> Result<CheckedEntry, CheckFailure> {
        probe(self, cell).await
    }
}

/// An oracle that is cheap enough to ask twice, and never skips.
pub(crate) struct Computed<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) oracle: &'a dyn Oracle<Entry = Measurements>,
}

impl Dense for Computed<'_> {
    type Key = Value;

    fn strides(&self) -> Vec<u64> {
        let shape = self.grid.shape();
        (1..=shape.len()).map(|k| shape[k..].iter().product()).collect()
    }

    async fn load(&self, range: Range<u64>, keys: &mut Vec<Value>) -> Result<(), CheckFailure> {
        let strides = self.strides();
        for position in range {
            keys.push(self.read(cell_at(position, self.grid, &strides)).await?.value);
        }
        Ok(())
    }

    async fn read(&self, cell: Vec<u64>) -> Result<CheckedEntry, CheckFailure> {
        probe(self.oracle, cell).await
    }
}

/// Reads all of `source`, unless `stop` comes first or an axis is seen to go both ways.
pub(crate) async fn scan(source: &impl Dense, grid: &Grid, stop: impl Future) -> Finding {
    scan_by(CHUNK, source, grid, stop).await
}

pub(super) async fn scan_by(
    chunk: u64,
    source: &impl Dense,
    grid: &Grid,
    stop: impl Future,
) -> Finding {
    let trends = vec![AxisTrend::default(); grid.axes().len()];
    let mut scan = Scan { source, grid, strides: source.strides(), trends, done: 0 };
    let end = tokio::select! {
        end = scan.run(chunk) => end.unwrap_or_else(End::Failed),
        _ = stop => End::Interrupted,
    };
    let order = Order::from_trends(grid, scan.trends);
    Finding { order, end, entries: scan.done, probes: scan.done, few_pairs: None }
}

struct Scan<'a, S> {
    source: &'a S,
    grid: &'a Grid,
    strides: Vec<u64>,
    trends: Vec<AxisTrend>,
    /// Every position below this has been compared with the neighbours before it.
    done: u64,
}

impl<S: Dense> Scan<'_, S> {
    async fn run(&mut self, chunk: u64) -> Result<End, CheckFailure> {
        let cells = saturate(&self.grid.cells());
        let axes = long_axes(self.grid.shape());
        // Near neighbours are kept from the last chunk, and far ones are read again.
        let near = axes.iter().map(|&k| self.strides[k]).filter(|&stride| stride <= chunk).max();
        let (mut window, mut far) = (Vec::new(), Vec::new());
        while self.done < cells {
            if self.trends.iter().any(AxisTrend::goes_both_ways) {
                return Ok(End::Early);
            }
            window.drain(..window.len().saturating_sub(near.unwrap_or(0) as usize));
            let window_start = self.done - window.len() as u64;
            let end = cells.min(self.done.saturating_add(chunk));
            self.source.load(self.done..end, &mut window).await?;
            for &k in &axes {
                let stride = self.strides[k];
                let first = self.done.max(stride);
                if first >= end {
                    continue;
                }
                let later = &window[(first - window_start) as usize..];
                let earlier = if stride <= chunk {
                    &window[(first - stride - window_start) as usize..]
                } else {
                    far.clear();
                    self.source.load(first - stride..end - stride, &mut far).await?;
                    &far
                };
                self.compare(k, first, earlier, later).await?;
            }
            self.done = end;
            // Local reads never wait, and Ctrl-C must be heard.
            tokio::task::yield_now().await;
        }
        Ok(End::Whole)
    }

    /// `later` starts at position `first`, and `earlier` one stride of axis `k` before it.
    async fn compare(
        &mut self,
        k: usize,
        first: u64,
        earlier: &[S::Key],
        later: &[S::Key],
    ) -> Result<(), CheckFailure> {
        let stride = self.strides[k];
        // The first stride of each period has index 0 along the axis, and so no earlier neighbour.
        let (period, end) = (stride * self.grid.shape()[k], first + later.len() as u64);
        let find = |lesser: &[S::Key], greater: &[S::Key]| {
            (first / period..end.div_ceil(period)).find_map(|n| {
                let from = ((n * period + stride).clamp(first, end) - first) as usize;
                let to = (((n + 1) * period).min(end) - first) as usize;
                let mut pairs = lesser[from..to].iter().zip(&greater[from..to]);
                Some(first + (from + pairs.position(|(a, b)| a < b)?) as u64)
            })
        };
        if self.trends[k].rise.is_none()
            && let Some(at) = find(earlier, later)
        {
            self.trends[k].rise = Some(self.pair(at, at - stride).await?);
        }
        if self.trends[k].fall.is_none()
            && let Some(at) = find(later, earlier)
        {
            self.trends[k].fall = Some(self.pair(at - stride, at).await?);
        }
        Ok(())
    }

    async fn pair(&self, greater: u64, lesser: u64) -> Result<Pair, CheckFailure> {
        let read = |position| self.source.read(cell_at(position, self.grid, &self.strides));
        Ok(Pair { greater: read(greater).await?, lesser: read(lesser).await? })
    }
}
