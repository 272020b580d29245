//! The raw answers of earlier runs by cell, and the log to which new ones go. Resuming, repeats and
//! groups all go through it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::record::{Raw, Record, Stamp, TimeLimits};
use crate::Answer;
use crate::measurements::Measurements;
use crate::oracle::{ErrorKind, OracleError};

pub(crate) type Evaluated = Result<Answer<Measurements>, OracleError>;

/// Where records go, to outlive the run.
pub(crate) trait RecordLog: Send + Sync {
    fn append(&self, record: &Record);

    /// Fails if a record could not be kept.
    fn check(&self) -> Result<(), OracleError>;

    /// Brings all records to disk. An error holds those that could not be kept.
    fn finish(&self) -> Result<(), OracleError>;
}

/// What earlier runs left.
#[derive(Debug, Default)]
pub(crate) struct EarlierRecords {
    /// The records for cells of this grid, as they were written.
    pub(crate) records: Vec<Record>,
    /// An order that comes after that of every record, of any grid.
    pub(crate) next_order: u64,
    /// The seeds of every record, of any grid.
    pub(crate) seeds: HashSet<u32>,
}

/// Which of the earlier crashes and timeouts stand in for a probe.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reuse {
    pub(crate) crashes: bool,
    pub(crate) timeouts: bool,
    /// The limits of this run. A timeout under a shorter limit does not stand.
    pub(crate) limits: TimeLimits,
}

/// An earlier evaluation that stands in for a probe.
#[derive(Clone, Debug)]
pub(crate) struct Replay {
    pub(crate) evaluated: Evaluated,
    /// Whether a number with no unit really had none. Version 1 of the journal kept no units.
    pub(crate) has_units: bool,
    pub(crate) time: Option<Duration>,
}

/// One evaluation of an earlier run, with its start and its end put together.
struct Earlier {
    record: Record,
    is_draw: bool,
}

#[derive(Default)]
pub(crate) struct Store {
    /// In the order of asking.
    earlier: Vec<Earlier>,
    /// For each cell, the places in `earlier` that have not yet stood in for a probe.
    unused: Mutex<HashMap<Vec<u64>, VecDeque<usize>>>,
    pub(crate) reuse: Reuse,
    next_order: AtomicU64,
    seeds: HashSet<u32>,
    log: Option<Arc<dyn RecordLog>>,
}

impl Store {
    /// Keeps the entries for which `suffices` holds. The cells of the others are probed again.
    pub(crate) fn new(
        history: EarlierRecords,
        log: Option<Arc<dyn RecordLog>>,
        suffices: impl Fn(&Measurements) -> bool,
    ) -> Self {
        let mut earlier = in_order_of_asking(history.records);
        earlier.retain(|one| match &one.record.raw {
            Raw::Answer(Answer::Entry(measured)) => suffices(measured),
            _ => true,
        });
        let mut unused = HashMap::<_, VecDeque<_>>::new();
        for (place, one) in earlier.iter().enumerate() {
            unused.entry(one.record.cell.clone()).or_default().push_back(place);
        }
        for places in unused.values_mut() {
            // An answer that a later run got for a cell outranks that cell's crash or timeout.
            let is_answer = |&place: &usize| matches!(earlier[place].record.raw, Raw::Answer(_));
            places.make_contiguous().sort_by_key(|place| !is_answer(place));
        }
        Self {
            earlier,
            unused: Mutex::new(unused),
            reuse: Reuse::default(),
            next_order: history.next_order.into(),
            seeds: history.seeds,
            log,
        }
    }

    /// For each cell of earlier runs, in the order of asking: what its next probes would give.
    pub(crate) fn by_cell(&self) -> impl Iterator<Item = (&[u64], Vec<Replay>)> {
        let mut listed = HashSet::new();
        let cells = self.earlier.iter().map(|one| &one.record.cell[..]);
        cells.filter(move |&cell| listed.insert(cell)).map(|cell| {
            (cell, self.unused()[cell].iter().filter_map(|&place| self.replay(place)).collect())
        })
    }

    /// The draws of earlier runs, in the order of asking. One that has no answer gives `None`.
    pub(crate) fn draws(&self) -> impl Iterator<Item = (&[u64], Option<Replay>)> {
        let draws = self.earlier.iter().enumerate().filter(|(_, one)| one.is_draw);
        draws.map(|(place, one)| (&one.record.cell[..], self.replay(place)))
    }

    /// Uses up the cell's next earlier evaluation.
    pub(crate) fn take(&self, cell: &[u64]) -> Option<Replay> {
        let mut unused = self.unused();
        let places = unused.get_mut(cell)?;
        std::iter::from_fn(|| places.pop_front()).find_map(|place| self.replay(place))
    }

    pub(crate) fn has_seed(&self, seed: u32) -> bool {
        self.seeds.contains(&seed)
    }

    /// Gives a new evaluation its place in the order of asking.
    pub(crate) fn next_order(&self) -> u64 {
        self.next_order.fetch_add(1, Relaxed)
    }

    /// Fails if answers can no longer be kept, so that none is paid for in vain.
    pub(crate) fn check(&self) -> Result<(), OracleError> {
        self.log.as_ref().map_or(Ok(()), |log| log.check())
    }

    pub(crate) fn finish(&self) -> Result<(), OracleError> {
        self.log.as_ref().map_or(Ok(()), |log| log.finish())
    }

    /// Keeps an answer, a crash or a timeout. Other errors say nothing about the cell.
    pub(crate) fn record(&self, cell: &[u64], evaluated: &Evaluated, stamp: Stamp) {
        let raw = match evaluated {
            Ok(answer) => Raw::Answer(answer.clone()),
            Err(error) if error.kind() == ErrorKind::Crash => Raw::Crash,
            Err(error) if error.kind() == ErrorKind::Timeout => Raw::Timeout(self.reuse.limits),
            Err(_) => return,
        };
        self.append(cell, raw, stamp);
    }

    pub(crate) fn append(&self, cell: &[u64], raw: Raw, stamp: Stamp) {
        if let Some(log) = &self.log {
            log.append(&Record { cell: cell.to_vec(), raw, stamp });
        }
    }

    fn unused(&self) -> MutexGuard<'_, HashMap<Vec<u64>, VecDeque<usize>>> {
        self.unused.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn replay(&self, place: usize) -> Option<Replay> {
        let Record { raw, stamp, .. } = &self.earlier[place].record;
        let failed =
            |kind, what| Err(OracleError::new(kind, format!("the probe {what} in an earlier run")));
        let evaluated = match raw {
            Raw::Answer(answer) => Ok(answer.clone()),
            Raw::Crash if self.reuse.crashes => failed(ErrorKind::Crash, "crashed"),
            Raw::Timeout(then) if self.reuse.timeouts && !self.reuse.limits.exceed(*then) => {
                failed(ErrorKind::Timeout, "timed out")
            }
            Raw::Crash | Raw::Timeout(_) | Raw::Started | Raw::Void => return None,
        };
        Some(Replay { evaluated, has_units: stamp.order.is_some(), time: stamp.usage.time() })
    }
}

/// Joins each start to its end, drops what is void, and sorts. A record with no order stays behind
/// all that were written before it.
fn in_order_of_asking(records: Vec<Record>) -> Vec<Earlier> {
    let mut all: Vec<(u64, Earlier)> = Vec::with_capacity(records.len());
    let (mut place_of_order, mut latest) = (HashMap::<u64, usize>::new(), 0);
    for record in records {
        let order = record.stamp.order;
        latest = latest.max(order.unwrap_or(0));
        let same = order.and_then(|order| place_of_order.get(&order));
        let same = same.map(|&place| &mut all[place].1.record);
        match same.filter(|same| same.cell == record.cell) {
            Some(same) if same.raw == Raw::Started || record.raw == Raw::Void => *same = record,
            _ => {
                place_of_order.extend(order.map(|order| (order, all.len())));
                let is_draw = record.raw == Raw::Started;
                all.push((order.unwrap_or(latest), Earlier { record, is_draw }));
            }
        }
    }
    all.sort_by_key(|&(order, _)| order);
    all.into_iter().map(|(_, one)| one).filter(|one| one.record.raw != Raw::Void).collect()
}
