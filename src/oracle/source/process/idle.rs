//! The workers that have no request.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use super::worker::Worker;

#[derive(Debug, Default)]
pub(super) struct Idle {
    /// Those that have yet to start are at the front, and warm ones at the back.
    workers: Mutex<VecDeque<Worker>>,
    returned: Notify,
}

impl Idle {
    fn workers(&self) -> MutexGuard<'_, VecDeque<Worker>> {
        self.workers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn put(&self, worker: Worker) {
        if worker.warm {
            self.workers().push_back(worker);
            self.returned.notify_waiters();
        } else {
            self.workers().push_front(worker);
        }
    }

    /// A warm worker, or else one that is starting.
    pub(super) fn take(&self) -> Option<Worker> {
        self.take_if(|_| true)
    }

    /// Waits for a warm worker.
    pub(super) async fn take_warm(&self) -> Worker {
        loop {
            let returned = self.returned.notified();
            if let Some(worker) = self.take_if(|worker| worker.warm) {
                return worker;
            }
            returned.await;
        }
    }

    pub(super) fn take_all(&self) -> VecDeque<Worker> {
        std::mem::take(&mut *self.workers())
    }

    /// One that died while idle is no cell's fault. Dropping it ends what it left behind.
    fn take_if(&self, fits: impl Fn(&Worker) -> bool) -> Option<Worker> {
        let mut workers = self.workers();
        while workers.back().is_some_and(&fits) {
            let mut worker = workers.pop_back()?;
            if !worker.child.has_exited() {
                return Some(worker);
            }
        }
        None
    }
}
