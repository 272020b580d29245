//! The entries of a local .npy file, read by offset through a cache of fixed size.
//!
//! The file is not mapped: mapped pages count as resident memory, and reading one that has been
//! cut from the file kills the process.

use std::{ops::Range, sync::Arc};

use crate::engines::array::{Bytes, Layout};
use crate::error::OracleError;
use crate::oracle::NpyArray;

/// Reading this many bytes takes hardly longer than reading one. Every type's size divides it.
const BLOCK: usize = 512;
/// The cache has 2^15 blocks, or 16 MiB, since peel comes back to a block in the next slice.
const SLOT_BITS: u32 = 15;
/// 2^64 over the golden ratio, which spreads blocks of any stride over the slots.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Each further thread's cache has 2^11 blocks, so that all stay small together.
const THREAD_SLOT_BITS: u32 = 11;
/// Copying a row of up to this many bytes is quicker than a system call for a part of it.
const SHORT_ROW: u64 = 4096;
/// Short rows are read this many bytes at a time, which stay in the CPU's cache.
const WINDOW: u64 = 128 << 10;

pub(super) struct FileBytes {
    array: Arc<NpyArray>,
    /// For each block that is kept, in order of first use, its number and its bytes.
    blocks: Vec<(u64, [u8; BLOCK])>,
    /// For each slot, its place in `blocks` plus 1, or 0 if it has none yet.
    slots: Vec<u32>,
    /// Short rows that will all be read, and the part of such rows that `window` holds.
    expected: Range<u64>,
    held: Range<u64>,
    window: Vec<u8>,
}

impl FileBytes {
    /// The layout and the bytes of an array, unless it is remote.
    pub(super) fn open(array: &Arc<NpyArray>) -> Option<(Layout, Self)> {
        array.local()?;
        let (dtype, grid) = (array.dtype(), array.grid().clone());
        let in_bytes = |&stride: &u64| i64::try_from(stride.checked_mul(dtype.size() as u64)?).ok();
        let strides = array.strides().iter().map(in_bytes).collect::<Option<_>>()?;
        let len = array.data().end - array.data().start;
        Some((Layout::new(dtype, grid, strides, 0, len).ok()?, Self::new(array.clone(), SLOT_BITS)))
    }

    fn new(array: Arc<NpyArray>, slot_bits: u32) -> Self {
        let (blocks, slots, window) =
            (Vec::new(), vec![0; 1 << slot_bits], vec![0; WINDOW as usize]);
        Self { array, blocks, slots, expected: 0..0, held: 0..0, window }
    }

    /// The bytes from `offset` to the end of its window or its block.
    #[inline(never)]
    fn read(&mut self, offset: u64) -> Result<&[u8], OracleError> {
        let (file, data) = (self.array.local().expect("it is local"), self.array.data());
        if self.expected.contains(&offset) {
            let start = offset - (offset - self.expected.start) % WINDOW;
            let (end, window) = (self.expected.end.min(start + WINDOW), &mut self.window);
            self.held = 0..0;
            let into = &mut window[..(end - start) as usize];
            file.read_unconfirmed(data.start + start, into).map_err(OracleError::fatal)?;
            self.held = start..end;
            return Ok(&window[(offset - start) as usize..]);
        }
        let (number, spare_bits) = (offset / BLOCK as u64, 64 - self.slots.len().ilog2());
        let slot = &mut self.slots[(number.wrapping_mul(SCATTER) >> spare_bits) as usize];
        if *slot == 0 {
            self.blocks.push((u64::MAX, [0; BLOCK]));
            *slot = self.blocks.len() as u32;
        }
        let (kept, block) = &mut self.blocks[*slot as usize - 1];
        if *kept != number {
            let start = data.start + number * BLOCK as u64;
            let into = &mut block[..(data.end - start).min(BLOCK as u64) as usize];
            *kept = u64::MAX;
            file.read_unconfirmed(start, into).map_err(OracleError::fatal)?;
            *kept = number;
        }
        Ok(&block[offset as usize % BLOCK..])
    }
}

/// Another reader, with an empty cache.
impl Clone for FileBytes {
    fn clone(&self) -> Self {
        Self::new(self.array.clone(), THREAD_SLOT_BITS)
    }
}

impl Bytes for FileBytes {
    #[inline]
    fn at(&mut self, offset: u64, len: usize) -> Result<&[u8], OracleError> {
        match self.held.contains(&offset) {
            true => Ok(&self.window[(offset - self.held.start) as usize..][..len]),
            false => Ok(&self.read(offset)?[..len]),
        }
    }

    fn expect_rows(&mut self, span: Range<u64>, rows: u64) {
        self.expected = if span.end - span.start <= rows * SHORT_ROW { span } else { 0..0 };
    }

    fn confirm(&self) -> Result<(), OracleError> {
        self.array.local().map_or(Ok(()), |file| file.confirm().map_err(OracleError::fatal))
    }

    fn lasting(&self) -> Option<Box<dyn Bytes + Send>> {
        Some(Box::new(self.clone()))
    }
}
