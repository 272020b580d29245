//! Sharing an array among threads. Each walks one part of it, as if that were the whole.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::bytes::Bytes;
use super::frame::Frame;
use super::order::Order;
use super::trail::{Halt, Tally, Trail};
use super::walker::{Sought, walker};

pub(crate) type Task<'a> = Box<dyn FnOnce() + Send + 'a>;
/// Starts a thread for each task that it can, calls the function meanwhile, and waits for them.
pub(crate) type Threads = fn(Vec<Task<'_>>, &mut dyn FnMut());

/// What the walks of one part, or of all, came to.
pub(super) struct Walk {
    pub(super) trail: Trail,
    pub(super) tally: Tally,
    pub(super) ended: Result<(), Halt>,
}

/// The walks of a whole array.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub(super) order: Order,
    pub(super) sought: Sought,
    pub(super) count: u64,
    pub(super) threads: Threads,
}

impl Parts {
    /// Walks every part, and keeps a copy of `trail` for each. The first to end early ends the
    /// others. Only this thread asks `stop`.
    pub(super) fn walk<B: Bytes + Clone + Send>(
        self,
        frame: &Frame,
        bytes: &mut B,
        trail: &Trail,
        stop: &mut dyn FnMut() -> bool,
    ) -> Vec<Walk> {
        let has_ended = AtomicBool::new(false);
        let walk = |part: u64, bytes: &mut B, stop: &mut dyn FnMut() -> bool| {
            let (mut trail, mut tally) = (trail.clone(), Tally::default());
            let stop = &mut || has_ended.load(Relaxed) || stop();
            let block = frame.part(&frame.whole, part, self.count);
            let mut walks = walker(bytes, self.sought, &mut trail, stop);
            let ended = self.order.run(&block, &frame.by_stride, &mut *walks, &mut tally);
            drop(walks);
            has_ended.fetch_or(ended.is_err(), Relaxed);
            Walk { trail, tally, ended }
        };
        let mut done: Vec<Option<Walk>> = (0..self.count).map(|_| None).collect();
        let (first, others) = done.split_at_mut(1);
        let tasks = (1..).zip(others).map(|(part, done)| -> Task<'_> {
            let mut bytes = bytes.clone();
            Box::new(move || *done = Some(walk(part, &mut bytes, &mut || false)))
        });
        (self.threads)(tasks.collect(), &mut || first[0] = Some(walk(0, bytes, stop)));
        (0..)
            .zip(done)
            .map(|(part, done)| done.unwrap_or_else(|| walk(part, bytes, stop)))
            .collect()
    }
}

impl Walk {
    /// What all parts came to together, and each one's count of probes and its log.
    pub(super) fn join(parts: Vec<Self>) -> (Self, Vec<(u64, Vec<u8>)>) {
        let mut all = Self { trail: Trail::new(1, 0), tally: Tally::default(), ended: Ok(()) };
        let mut logs = Vec::new();
        for Self { trail, tally, ended } in parts {
            let [below, above] = all.trail.nearest;
            all.trail.nearest = [below.max(trail.nearest[0]), above.min(trail.nearest[1])];
            all.trail.probes += trail.probes;
            all.trail.sample.extend(trail.sample);
            all.tally.add(tally.passing + tally.failing, tally.failing);
            // A part may have stopped only because another ended.
            if ended.is_err() && matches!(all.ended, Ok(()) | Err(Halt::Stopped)) {
                all.ended = ended;
            }
            logs.push((trail.probes, trail.log));
        }
        (all, logs)
    }
}
