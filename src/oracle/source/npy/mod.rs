//! NumPy's .npy files as oracles.

mod error;
pub(super) mod header;
#[cfg(feature = "http")]
mod remote;
mod store;

use std::path::Path;

use futures::FutureExt;

pub use self::error::NpyError;
use self::header::Header;
pub(crate) use self::header::strides;
use self::store::{LocalFile, Store};
#[cfg(feature = "http")]
use super::http::{HttpOptions, RemoteFile};
use super::signature::SIGNATURE_LEN;
use crate::dtype::Dtype;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// An array in NumPy's .npy format, read one entry at a time. Its axes are `x0`, `x1` and so on.
///
/// A NaN entry is an error, and so is a change to the file: entries of two versions never mix.
///
/// ```no_run
/// use monoseek::{Driver, Options, Query, Search, Value, oracle::NpyArray};
///
/// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
/// let array = NpyArray::open("table.npy")?;
/// let grid = array.grid().clone().falling(["x1"])?;
/// let query = Query::find(array.round(Value::Float(0.1)));
/// let mut search = Search::new(&grid, query, &Options::new())?;
/// if let Some(found) = Driver::new(&array).run(&mut search).await.matched() {
///     println!("0.1 is at {:?}", found.index());
/// }
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct NpyArray {
    store: Box<dyn Store>,
    grid: Grid,
    dtype: Dtype,
    strides: Vec<u64>,
    /// Where the entries lie in the file.
    data: std::ops::Range<u64>,
}

impl NpyArray {
    /// Opens a local file, and checks its header and its length. Each probe makes one small
    /// blocking read, and needs no async runtime.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, NpyError> {
        let file = LocalFile::open(path.as_ref()).map_err(OracleError::fatal)?;
        Self::read_header(Box::new(file)).now_or_never().expect("local reads never wait")
    }

    /// Opens a file on a server that honours range requests. Probes fetch blocks of up to 4 KiB, through
    /// an LRU cache. Opening retries transient faults; for probes, wrap the array in
    /// [`Retry`](crate::oracle::Retry).
    ///
    /// ```no_run
    /// use monoseek::oracle::{HttpOptions, NpyArray, Retry};
    ///
    /// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
    /// let array = NpyArray::open_url("https://example.com/table.npy", &HttpOptions::new()).await?;
    /// let grid = array.grid().clone();
    /// let oracle = Retry::new(array, 3);
    /// # Ok(()) }
    /// ```
    #[cfg(feature = "http")]
    pub async fn open_url(url: &str, options: &HttpOptions) -> Result<Self, NpyError> {
        let file = RemoteFile::new(url, options).map_err(OracleError::fatal)?;
        Self::open_remote(file, remote::DEFAULT_BLOCKS).await
    }

    /// Keeps the last `blocks` blocks that were used.
    #[cfg(feature = "http")]
    pub(crate) async fn open_remote(file: RemoteFile, blocks: usize) -> Result<Self, NpyError> {
        Self::read_header(Box::new(remote::RemoteStore::open(file, blocks).await?)).await
    }

    async fn read_header(mut store: Box<dyn Store>) -> Result<Self, NpyError> {
        let found = store.len();
        let reach = |needed| {
            if found < needed { Err(NpyError::CutOff { found, needed }) } else { Ok(needed) }
        };
        let mut start = vec![0; found.min(SIGNATURE_LEN as u64) as usize];
        store.read_bulk(0, &mut start).await?;
        let span = header::span(&start)?;
        let data_start = reach(span.end as u64)?;
        let mut text = vec![0; span.len()];
        store.read_bulk(span.start as u64, &mut text).await?;
        let header = Header::parse(&text)?;
        let grid = Grid::from_shape(header.shape.iter().copied())?;
        let end = header.data_len().and_then(|len| len.checked_add(data_start));
        let end =
            end.ok_or_else(|| NpyError::Header("its shape is too large for any file".into()))?;
        let strides = strides(&header.shape, header.fortran_order);
        let data = data_start..reach(end)?;
        store.expect_len(end).await?;
        let row = header.shape.iter().zip(&strides).find(|&(&len, &stride)| len > 1 && stride == 1);
        store.expect_rows_of(
            row.map_or(1, |(&len, _)| len).saturating_mul(header.dtype.size() as u64),
        );
        Ok(Self { store, grid, dtype: header.dtype, strides, data })
    }

    /// The array's axes, all rising.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Rounds a target or a threshold with a fraction to the array's type of float, so that 0.1
    /// equals a float32 0.1. Whole numbers stay, and so does what would become zero or infinite.
    pub fn round(&self, target: Value) -> Value {
        self.dtype.rounder()(target)
    }

    pub(crate) fn dtype(&self) -> Dtype {
        self.dtype
    }

    /// How many entries apart the neighbours along each axis are stored.
    pub(crate) fn strides(&self) -> &[u64] {
        &self.strides
    }

    /// Where the entries lie in the file.
    pub(crate) fn data(&self) -> &std::ops::Range<u64> {
        &self.data
    }

    /// The file, if it is on this machine.
    pub(crate) fn local(&self) -> Option<&LocalFile> {
        self.store.local()
    }

    /// The file's length, and its time or tag if it has one.
    pub(crate) fn version(&self) -> (u64, Option<String>) {
        (self.store.len(), self.store.version())
    }

    /// Whether the file could change, keep its length, and not show it.
    pub(crate) fn may_change_unseen(&self) -> bool {
        self.store.may_change_unseen()
    }

    /// How many reads the cache of blocks has answered, if the file is remote.
    pub(crate) fn cache_hits(&self) -> Option<u64> {
        self.store.cache_hits()
    }

    pub(crate) fn trailing_bytes(&self) -> u64 {
        self.store.len() - self.data.end
    }

    /// Fills `into` with the bytes of the entries from position `first`, as they are stored.
    pub(crate) async fn read_entries(
        &self,
        first: u64,
        into: &mut [u8],
    ) -> Result<(), OracleError> {
        self.store.read_bulk(self.offset(first), into).await
    }

    fn offset(&self, position: u64) -> u64 {
        self.data.start + position * self.dtype.size() as u64
    }
}

#[async_trait]
impl Oracle for NpyArray {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        self.grid.check_cell(cell)?;
        let position = cell.iter().zip(&self.strides).map(|(i, stride)| i * stride).sum();
        let bytes = &mut [0; 8][..self.dtype.size()];
        self.store.read(self.offset(position), bytes).await?;
        self.dtype.entry(bytes, &self.grid, cell).map(Answer::Entry)
    }
}
