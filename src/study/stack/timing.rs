//! How long probes took, and for how long this process stood still meanwhile.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often a thread looks at the clock, to notice a stop.
const HEARTBEAT: Duration = Duration::from_millis(50);
/// A longer gap between two looks is a stop, as by Ctrl-Z. A busy machine makes shorter ones.
const SHORTEST_STOP: Duration = Duration::from_millis(400);

/// For each of the source's cells, the time of each of its answers in turn, where that is known.
pub(crate) type CellTimes = HashMap<Vec<u64>, Vec<Option<Duration>>>;

#[derive(Default)]
struct Times {
    total: Duration,
    by_cell: CellTimes,
    /// Present while a thread looks out for stops.
    last_beat: Option<Instant>,
    stopped: Duration,
}

pub(crate) struct Timing {
    times: Arc<Mutex<Times>>,
    is_costly: bool,
}

/// The time that reads of a file or a formula are said to take: whole seconds, so that a quick
/// search always prints the same.
pub(crate) fn of_cheap_reads(time: Duration) -> Duration {
    Duration::from_secs(time.as_secs())
}

impl Timing {
    pub(super) fn new(is_costly: bool, minds_stops: bool) -> Self {
        let timing = Self { times: Arc::default(), is_costly };
        let times = Arc::downgrade(&timing.times);
        let keep_beating = move || {
            while times.upgrade().map(|times| Self { times, is_costly }.stopped()).is_some() {
                std::thread::sleep(HEARTBEAT);
            }
        };
        if minds_stops && std::thread::Builder::new().spawn(keep_beating).is_ok() {
            timing.times().last_beat = Some(Instant::now());
        }
        timing
    }

    fn times(&self) -> MutexGuard<'_, Times> {
        self.times.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For how long this process has been stopped so far.
    pub(super) fn stopped(&self) -> Duration {
        let Times { last_beat, stopped, .. } = &mut *self.times();
        if let Some(last) = last_beat {
            let gap = std::mem::replace(last, Instant::now()).elapsed();
            *stopped += if gap >= SHORTEST_STOP { gap } else { Duration::ZERO };
        }
        *stopped
    }

    /// Counts an evaluation of this run.
    pub(super) fn spend(&self, time: Duration) {
        let total = &mut self.times().total;
        *total = total.saturating_add(time);
    }

    /// Keeps the time of a cell's next answer, which rests on evaluations of these times.
    pub(super) fn answered(&self, cell: &[u64], times: &[Option<Duration>]) {
        if self.is_costly {
            let sum = times.iter().try_fold(Duration::ZERO, |sum, &time| sum.checked_add(time?));
            self.times().by_cell.entry(cell.to_vec()).or_default().push(sum);
        }
    }

    /// The sum of the times of this run's evaluations.
    pub(crate) fn total(&self) -> Duration {
        let total = self.times().total;
        if self.is_costly { total } else { of_cheap_reads(total) }
    }

    pub(crate) fn take_cell_times(&self) -> CellTimes {
        std::mem::take(&mut self.times().by_cell)
    }
}
