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

/// Blocks to keep: enough for the rows that a search comes back to, and at most 64 MiB.
pub(super) const DEFAULT_BLOCKS: usize = 16_384;

/// One version of a remote file, as an oracle whose cell is the start and the end of a block.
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
        let (start, end) = (block[0], block[1]);
        if end <= self.first.len() as u64 {
            return Ok(Answer::Entry(self.first[start as usize..end as usize].into()));
        }
        Ok(Answer::Entry(self.file.range(start..end, &self.version).await?.into()))
    }
}

pub(super) struct RemoteStore {
    blocks: Arc<Blocks>,
    len: u64,
    block_size: u64,
    cache: Cache<Arc<Blocks>>,
}

impl RemoteStore {
    pub(super) async fn open(file: RemoteFile, kept: usize) -> Result<Self, OracleError> {
        let (version, first) = file.retrying(|| file.first_range(MAX_BLOCK)).await?;
        let len = version.len.unwrap_or(u64::MAX);
        let blocks = Arc::new(Blocks { file, version, first });
        Ok(Self { cache: Cache::new(blocks.clone(), kept), blocks, len, block_size: MAX_BLOCK })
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
        self.len
    }

    fn version(&self) -> Option<String> {
        self.blocks.version.validator().map(str::to_owned)
    }

    fn may_change_unseen(&self) -> bool {
        !self.blocks.version.shows_changes()
    }

    fn cache_hits(&self) -> Option<u64> {
        Some(self.cache.hits())
    }

    async fn expect_len(&mut self, len: u64) -> Result<(), OracleError> {
        let Blocks { file, version, .. } = &*self.blocks;
        if version.len.is_none() {
            if !file.retrying(|| file.has_byte(len - 1, version)).await? {
                let reason = format!("it is cut off: it needs at least {len} bytes, and has fewer");
                return Err(OracleError::fatal(reason));
            }
            self.len = len;
        }
        Ok(())
    }

    fn expect_rows_of(&mut self, bytes: u64) {
        self.block_size = (bytes / BLOCKS_PER_ROW).clamp(MIN_BLOCK, MAX_BLOCK).next_power_of_two();
    }

    async fn read(&self, mut offset: u64, mut into: &mut [u8]) -> Result<(), OracleError> {
        while !into.is_empty() {
            let within = offset % self.block_size;
            let start = offset - within;
            let end = start.saturating_add(self.block_size).min(self.len);
            let block = self.cache.probe(&[start, end]).await?;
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
        let Blocks { file, version, first } = &*self.blocks;
        let end = offset + into.len() as u64;
        if end <= first.len() as u64 {
            into.copy_from_slice(&first[offset as usize..end as usize]);
        } else if !into.is_empty() {
            into.copy_from_slice(&file.retrying(|| file.range(offset..end, version)).await?);
        }
        Ok(())
    }
}
