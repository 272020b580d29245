//! The bytes that an array's entries are read from.

use std::ops::Range;

use crate::error::OracleError;

pub(crate) trait Bytes {
    /// The entry of `len` bytes that starts at `offset`.
    fn at(&mut self, offset: u64, len: usize) -> Result<&[u8], OracleError>;

    /// Says that the entry at `offset`, if there is one, may be read soon.
    fn expect(&self, _offset: u64) {}

    /// Says that an entry or two will be read from each of `rows` rows, which lie in `span`.
    fn expect_rows(&mut self, _span: Range<u64>, _rows: u64) {}

    /// Fails unless all that was read so far came from one version of the array.
    fn confirm(&self) -> Result<(), OracleError> {
        Ok(())
    }

    /// Another reader of the same bytes, if they outlive the search.
    fn lasting(&self) -> Option<Box<dyn Bytes + Send>> {
        None
    }
}

impl Bytes for &[u8] {
    #[inline]
    fn at(&mut self, offset: u64, len: usize) -> Result<&[u8], OracleError> {
        Ok(&self[offset as usize..][..len])
    }

    #[cfg(target_arch = "x86_64")]
    #[inline]
    fn expect(&self, offset: u64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 has the instruction. It is only a hint, and never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(self.as_ptr().wrapping_add(offset as usize).cast()) }
    }
}
