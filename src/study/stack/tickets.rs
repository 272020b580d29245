//! Giving each evaluation a seed and a slot.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::{Semaphore, SemaphorePermit};

const SEED_MASK: u32 = u32::MAX >> 1;

/// Seeds of 31 bits. None comes twice until all have come, and each run starts at a random one.
pub(super) struct Seeds(AtomicU32);

impl Seeds {
    pub(super) fn new() -> Self {
        Self(AtomicU32::new(RandomState::new().hash_one(()) as u32))
    }

    /// The next seed that no earlier run has `used`.
    pub(super) fn next(&self, used: impl Fn(u32) -> bool) -> u32 {
        let mut seeds = std::iter::repeat_with(|| scatter(self.0.fetch_add(1, Relaxed)));
        seeds.find(|&seed| !used(seed)).expect("the seeds never end")
    }
}

/// A permutation of the numbers of 31 bits. Seeds in a row would give simple generators, and
/// programs that add a rank to the seed, draws that depend on each other.
fn scatter(count: u32) -> u32 {
    // Each step can be undone: a product with an odd number, and an xor with the upper bits.
    [0x2c1b_3c6d, 0x297a_2d39, 0x45d9_f3b5].iter().fold(count, |x, &odd| {
        let x = x.wrapping_mul(odd) & SEED_MASK;
        x ^ (x >> 15)
    })
}

/// The numbers from 0 to the jobs less one, each held by one evaluation at a time.
pub(super) struct JobSlots {
    room: Semaphore,
    taken: Mutex<Vec<bool>>,
}

/// A slot, which is free again when this is dropped.
pub(super) struct JobSlot<'a> {
    pub(super) number: usize,
    slots: &'a JobSlots,
    _room: SemaphorePermit<'a>,
}

impl JobSlots {
    pub(super) fn new(jobs: usize) -> Self {
        let room = Semaphore::new(jobs.clamp(1, Semaphore::MAX_PERMITS));
        Self { room, taken: Mutex::default() }
    }

    /// Takes the lowest free slot, and waits for one if need be.
    pub(super) async fn take(&self) -> JobSlot<'_> {
        let room = self.room.acquire().await.expect("it is never closed");
        let mut taken = self.taken();
        let number = taken.iter().position(|taken| !taken).unwrap_or(taken.len());
        match taken.get_mut(number) {
            Some(taken) => *taken = true,
            None => taken.push(true),
        }
        JobSlot { number, slots: self, _room: room }
    }

    fn taken(&self) -> MutexGuard<'_, Vec<bool>> {
        self.taken.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for JobSlot<'_> {
    fn drop(&mut self) {
        self.slots.taken()[self.number] = false;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn seeds_never_repeat_and_pass_over_those_of_earlier_runs() {
        let from = |count: u32| Seeds(count.into());
        let first = from(u32::MAX - 9);
        let used: HashSet<_> = (0..200_000).map(|_| first.next(|_| false)).collect();
        assert_eq!(used.len(), 200_000);
        assert!(used.iter().all(|&seed| i32::try_from(seed).is_ok()));
        assert!(!used.contains(&from(0).next(|seed| used.contains(&seed))));
    }
}
