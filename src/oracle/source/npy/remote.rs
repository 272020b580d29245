//! The bytes of a remote array, through an LRU cache of blocks.

use std::{fmt, sync::Arc};

use super::store::Store;
use crate::Answer;
use crate::oracle::source::http::{RemoteFile, Version};
use crate::oracle::{Cache, Oracle, OracleError, async_trait};

/// A search touches most rows once, so a larger block mostly moves bytes that are never used.
const BLOCK_SIZE: u64 = 4096;

/// 16 MiB of blocks, which keeps the rows that a search comes back to.
const CACHED_BLOCKS: usize = 4096;

/// One version of a remote file, as an oracle whose cell is the number of a block.
#[derive(Debug)]
struct Blocks {
    file: RemoteFile,
    version: Version,
    /// Opening the file fetched it.
    first: Arc<[u8]>,
}

#[async_trait]
impl Oracle for Blocks {
    type Entry = Arc<[u8]>;

    async fn probe(&self, block: &[u64]) -> Result<Answer<Arc<[u8]>>, OracleError> {
        let start = block[0] * BLOCK_SIZE;
        if start == 0 {
            return Ok(self.first.clone().into());
        }
        let end = start.saturating_add(BLOCK_SIZE).min(self.version.len);
        Ok(Answer::Entry(self.file.range(start..end, &self.version).await?.into()))
    }
}

pub(super) struct RemoteStore {
    blocks: Arc<Blocks>,
    cache: Cache<Arc<Blocks>>,
}

impl RemoteStore {
    pub(super) async fn open(file: RemoteFile) -> Result<Self, OracleError> {
        let (version, first) = file.retrying(|| file.first_range(BLOCK_SIZE)).await?;
        let blocks = Arc::new(Blocks { file, version, first: first.into() });
        Ok(Self { cache: Cache::new(blocks.clone(), CACHED_BLOCKS), blocks })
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

    async fn read(&self, mut offset: u64, mut into: &mut [u8]) -> Result<(), OracleError> {
        while !into.is_empty() {
            let block = self.cache.probe(&[offset / BLOCK_SIZE]).await?;
            let bytes = block.entry().and_then(|bytes| bytes.get((offset % BLOCK_SIZE) as usize..));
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
        if end <= BLOCK_SIZE || into.is_empty() {
            return self.read(offset, into).await;
        }
        into.copy_from_slice(&file.retrying(|| file.range(offset..end, version)).await?);
        Ok(())
    }
}
