//! A list that only grows, and so can share all its items with its clones.

use std::sync::{Arc, OnceLock};

/// The slots of the first block. Each further block has twice as many, so there are few.
const FIRST_BLOCK: usize = 16;

/// A clone keeps its length, and does not see later items. Of a log and its clones, only one may
/// be added to.
pub(super) struct SharedLog<T> {
    blocks: Vec<Arc<[OnceLock<T>]>>,
    len: usize,
}

/// The block of the item at `place`, and its slot there.
fn locate(place: usize) -> (usize, usize) {
    let block = (place / FIRST_BLOCK + 1).ilog2() as usize;
    (block, place + FIRST_BLOCK - (FIRST_BLOCK << block))
}

impl<T> SharedLog<T> {
    pub(super) fn new() -> Self {
        Self { blocks: Vec::new(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn push(&mut self, item: T) {
        let (block, slot) = locate(self.len);
        if slot == 0 {
            self.blocks.push((0..FIRST_BLOCK << block).map(|_| OnceLock::new()).collect());
        }
        assert!(self.blocks[block][slot].set(item).is_ok(), "a clone of this log was added to");
        self.len += 1;
    }

    pub(super) fn get(&self, place: usize) -> &T {
        let (block, slot) = locate(place);
        self.blocks[block][slot].get().expect("every place below the length is filled")
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        (0..self.len).map(|place| self.get(place))
    }
}

impl<T> Clone for SharedLog<T> {
    fn clone(&self) -> Self {
        Self { blocks: self.blocks.clone(), len: self.len }
    }
}
