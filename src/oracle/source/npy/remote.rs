//! The bytes of a remote array, through an LRU cache of blocks.

use std::{fmt, sync::Arc};

use super::store::Store;
use crate::Answer;
use crate::oracle::source::http::{RemoteFile, Version};
use crate::oracle::{Cache, Oracle, OracleError, async_trait};

/// A search touches most rows once, so a block that is a large part of one moves bytes that are
/// never used.
const BLOCKS_PER_ROW: u64 = 8;

/// A smaller block would weigh less than the headers that come with it.
const MIN_BLOCK: u64 = 512;

/// Even in a long row, a search seldom uses more. Opening fetches this much.
const MAX_BLOCK: u64 = 4096;

/// Enough to keep the rows that a search comes back to.
const CACHED_BYTES: u64 = 16 << 20;

/// One version of a remote file, as an oracle whose cell is a block's offset and size.
#[derive(Debug)]
struct Blocks {
    file: RemoteFile,
    version: Version,
    /// The start of the file, which opening it fetched.
    first: Vec<u8>,
}

#[async_trait]
impl Oracle for Blocks {
    type Entry = Arc<[u8]>;

    async fn probe(&self, block: &[u64]) -> Result<Answer<Arc<[u8]>>, OracleError> {
        let (start, end) = (block[0], block[0].saturating_add(block[1]).min(self.version.len));
        if end <= self.first.len() as u64 {
            return Ok(Answer::Entry(self.first[start as usize..end as usize].into()));
        }
        Ok(Answer::Entry(self.file.range(start..end, &self.version).await?.into()))
    }
}

pub(super) struct RemoteStore {
    blocks: Arc<Blocks>,
    block_size: u64,
    cache: Cache<Arc<Blocks>>,
}

impl RemoteStore {
    pub(super) async fn open(file: RemoteFile) -> Result<Self, OracleError> {
        let (version, first) = file.retrying(|| file.first_range(MAX_BLOCK)).await?;
        Ok(Self::new(Arc::new(Blocks { file, version, first }), MAX_BLOCK))
    }

    fn new(blocks: Arc<Blocks>, block_size: u64) -> Self {
        let cache = Cache::new(blocks.clone(), (CACHED_BYTES / block_size) as usize);
        Self { blocks, block_size, cache }
    }
}

impl fmt::Debug for RemoteStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.blocks.file.fmt(f)
    }
}

#[async_trait]
impl Store for RemoteStore {
    fn len(&self) -> u64 {
        self.blocks.version.len
    }

    fn version(&self) -> Option<String> {
        self.blocks.version.validator.clone()
    }

    fn expect_rows_of(&mut self, bytes: u64) {
        let size = (bytes / BLOCKS_PER_ROW).clamp(MIN_BLOCK, MAX_BLOCK).next_power_of_two();
        *self = Self::new(self.blocks.clone(), size);
    }

    async fn read(&self, mut offset: u64, mut into: &mut [u8]) -> Result<(), OracleError> {
        while !into.is_empty() {
            let within = offset % self.block_size;
            let block = self.cache.probe(&[offset - within, self.block_size]).await?;
            let bytes = block.entry().and_then(|bytes| bytes.get(within as usize..));
            let bytes = bytes.filter(|bytes| !bytes.is_empty());
            let bytes =
                bytes.ok_or_else(|| OracleError::fatal("a read passed the end of the file"))?;
            let (filled, rest) = into.split_at_mut(bytes.len().min(into.len()));
            filled.copy_from_slice(&bytes[..filled.len()]);
            offset += filled.len() as u64;
            into = rest;
        }
        Ok(())
    }

    async fn read_bulk(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError> {
        let Blocks { file, version, .. } = &*self.blocks;
        let end = offset + into.len() as u64;
        if end <= MAX_BLOCK || into.is_empty() {
            return self.read(offset, into).await;
        }
        into.copy_from_slice(&file.retrying(|| file.range(offset..end, version)).await?);
        Ok(())
    }
}
