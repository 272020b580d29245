//! The entries of a local .npy file, read by offset through a cache of fixed size.
//!
//! The file is not mapped: mapped pages count as resident memory, and reading one that has been
//! cut from the file kills the process.

use std::sync::Arc;

use super::bytes::Bytes;
use super::layout::Layout;
use crate::error::OracleError;
use crate::oracle::NpyArray;

/// Reading this many bytes takes hardly longer than reading one. Every type's size divides it.
const BLOCK: usize = 512;
/// The cache has 2^15 blocks, or 16 MiB, since peel comes back to a block in the next slice.
const SLOT_BITS: u32 = 15;
/// 2^64 over the golden ratio, which spreads blocks of any stride over the slots.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

pub(crate) struct FileBytes {
    array: Arc<NpyArray>,
    /// For each block that is kept, in order of first use, its number and its bytes.
    blocks: Vec<(u64, [u8; BLOCK])>,
    /// For each slot, its place in `blocks` plus 1, or 0 if it has none yet.
    slots: Vec<u32>,
}

impl FileBytes {
    /// The layout and the bytes of an array, unless it is remote.
    pub(crate) fn open(array: &Arc<NpyArray>) -> Option<(Layout, Self)> {
        array.local()?;
        let (dtype, grid) = (array.dtype(), array.grid().clone());
        let in_bytes = |&stride: &u64| i64::try_from(stride.checked_mul(dtype.size() as u64)?).ok();
        let strides = array.strides().iter().map(in_bytes).collect::<Option<_>>()?;
        let len = array.data().end - array.data().start;
        Some((Layout::new(dtype, grid, strides, 0, len).ok()?, Self::new(array.clone())))
    }

    fn new(array: Arc<NpyArray>) -> Self {
        Self { array, blocks: Vec::new(), slots: vec![0; 1 << SLOT_BITS] }
    }
}

impl Bytes for FileBytes {
    fn at(&mut self, offset: u64, len: usize) -> Result<&[u8], OracleError> {
        let number = offset / BLOCK as u64;
        let slot = &mut self.slots[(number.wrapping_mul(SCATTER) >> (64 - SLOT_BITS)) as usize];
        if *slot == 0 {
            self.blocks.push((u64::MAX, [0; BLOCK]));
            *slot = self.blocks.len() as u32;
        }
        let (kept, block) = &mut self.blocks[*slot as usize - 1];
        if *kept != number {
            let (file, data) = (self.array.local().expect("it is local"), self.array.data());
            let start = data.start + number * BLOCK as u64;
            let into = &mut block[..(data.end - start).min(BLOCK as u64) as usize];
            *kept = u64::MAX;
            file.read_unconfirmed(start, into).map_err(OracleError::fatal)?;
            *kept = number;
        }
        Ok(&block[offset as usize % BLOCK..][..len])
    }

    fn confirm(&self) -> Result<(), OracleError> {
        self.array.local().map_or(Ok(()), |file| file.confirm().map_err(OracleError::fatal))
    }

    fn lasting(&self) -> Option<Box<dyn Bytes + Send>> {
        Some(Box::new(Self::new(self.array.clone())))
    }
}
