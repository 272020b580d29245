//! The numbers that tell workers apart, so that each can take a GPU or a port.

use std::sync::{Arc, Mutex, PoisonError, Weak};

/// A number that is taken for as long as this is held.
pub(super) type WorkerSlot = Arc<usize>;

#[derive(Debug)]
pub(super) struct Slots {
    count: usize,
    given: Mutex<Vec<Weak<usize>>>,
}

impl Slots {
    pub(super) fn new(count: usize) -> Self {
        Self { count, given: Mutex::default() }
    }

    /// The least number below the count that nothing holds.
    pub(super) fn take(&self) -> Option<WorkerSlot> {
        let mut given = self.given.lock().unwrap_or_else(PoisonError::into_inner);
        let free = given.iter().position(|slot| slot.strong_count() == 0).unwrap_or(given.len());
        let slot = (free < self.count).then(|| Arc::new(free))?;
        if free == given.len() {
            given.push(Weak::new());
        }
        given[free] = Arc::downgrade(&slot);
        Some(slot)
    }
}
