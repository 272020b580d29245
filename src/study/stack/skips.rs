//! Noticing a source that skips every cell for one reason. `timeout`, `env` and `docker run` exit
//! with the status of a skip when their own arguments have a typo.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::advice::Advice;
use crate::engine::Question;
use crate::oracle::OracleError;
use crate::oracle::layer::record::{Raw, Stamp};
use crate::oracle::layer::store::{Evaluated, Store};
use crate::study::source::{LastWords, Notices, Opened};
use crate::{Answer, Grid, count};

/// A search spreads its probes after a skip, so this many in a row hardly happen on a grid of which
/// a fair part can be tested.
const PATIENCE: u64 = 20;
/// Skips in a row that draw a note. It is more than the patience, so that a typo draws none.
const LONG_RUN: u64 = PATIENCE + 1;

/// The first probes all skipped with the same message. The run ends with a partial result.
#[derive(Debug, thiserror::Error)]
#[error(
    "the first {cells} cells were all skipped with the same message, so the fault seems not to be \
     theirs\n{last_words}"
)]
pub(crate) struct AllSkipped {
    cells: u64,
    last_words: String,
}

/// Watches each group on its own, since one may be untestable while the others are sound.
pub(super) struct SkipWatch {
    grid: Grid,
    /// The places of the source's axes that are groups.
    group_axes: Vec<usize>,
    cells_per_group: u64,
    last_words: Option<LastWords>,
    notices: Notices,
    /// Whether the standard error of a skip has been shown.
    has_shown: AtomicBool,
    /// The latest skips in a row. It is not kept where they cost nothing, or have a limit.
    in_a_row: Option<AtomicU64>,
    patience: u64,
    groups: Mutex<HashMap<Vec<u64>, Streak>>,
}

/// The skips with which a group began.
#[derive(Default)]
struct Streak {
    /// Whether anything has come but skips with one message.
    is_broken: bool,
    /// The first skip's message.
    message: String,
    /// Whether a number in the message has changed, as a time or a process id does.
    varies: bool,
    /// Whether some message held none of its cell's values.
    is_general: bool,
    cells: HashSet<Vec<u64>>,
    /// Those that the journal still holds as answers.
    recorded: Vec<(Vec<u64>, Stamp)>,
}

impl SkipWatch {
    pub(super) fn new(
        source: &Opened,
        question: &Question,
        store: &Store,
        notices: &Notices,
    ) -> Self {
        let axes = source.grid.axes();
        let is_searched =
            |k: &usize| question.grid.axes().iter().any(|axis| axis.name() == axes[*k].name());
        let watch = Self {
            grid: source.grid.clone(),
            group_axes: (0..axes.len()).filter(|k| !is_searched(k)).collect(),
            cells_per_group: count::saturate(&question.grid.cells()),
            last_words: source.last_words.clone(),
            notices: notices.clone(),
            has_shown: AtomicBool::new(false),
            in_a_row: (source.costly && question.max_skips.is_none()).then(AtomicU64::default),
            patience: PATIENCE.max(question.max_skips.unwrap_or(0)),
            groups: Mutex::default(),
        };
        for (cell, replays) in store.by_cell() {
            if replays.iter().any(|replay| !matches!(replay.evaluated, Ok(Answer::Skip))) {
                watch.with_streak(cell, |streak| streak.is_broken = true);
            }
        }
        watch
    }

    /// Looks at an evaluation that `store` has just recorded. Once the skips are too many, it makes
    /// them void there, so that a rerun probes their cells again.
    pub(super) fn watch(
        &self,
        cell: &[u64],
        evaluated: &Evaluated,
        stamp: Stamp,
        store: &Store,
    ) -> Result<(), OracleError> {
        let is_skip = matches!(evaluated, Ok(Answer::Skip));
        self.note_a_long_run(is_skip);
        let Some(last_words) = &self.last_words else { return Ok(()) };
        let last_words = is_skip.then(|| last_words(cell)).flatten().unwrap_or_default();
        // The first line is the command, which differs from cell to cell.
        let message = last_words.split_once('\n').map_or("", |(_, message)| message);
        if !message.is_empty() && !self.has_shown.swap(true, Relaxed) {
            let at = self.grid.describe(cell);
            self.notices.add(Advice::note(format!("{at} was skipped\n{last_words}")));
        }
        let mut values = self.grid.axes().iter().zip(cell).map(|(axis, &index)| axis.text(index));
        let names_cell = !message.is_empty() && values.any(|value| holds(message, &value));
        let cells = self.with_streak(cell, |streak| {
            let cells = streak.add(cell, stamp, message, names_cell);
            // A small grid runs out of cells first, and its search ends by itself.
            if cells >= self.patience.min(self.cells_per_group) {
                for (cell, stamp) in streak.recorded.drain(..) {
                    store.append(
                        &cell,
                        Raw::Void,
                        Stamp { order: stamp.order, ..Stamp::default() },
                    );
                }
            }
            cells
        });
        if cells < self.patience {
            return Ok(());
        }
        let help = Advice::help("once the cause is mended, a rerun probes these cells again");
        Err(OracleError::fatal(AllSkipped { cells, last_words }).with_advice(help))
    }

    /// Says once that a run of skips may go on for long, and how to cut it short.
    fn note_a_long_run(&self, is_skip: bool) {
        let Some(count) = self.in_a_row.as_ref().filter(|n| n.load(Relaxed) < LONG_RUN) else {
            return;
        };
        if !is_skip {
            count.store(0, Relaxed);
        } else if count.fetch_add(1, Relaxed) + 1 == LONG_RUN {
            let note = format!("{LONG_RUN} probes in a row have skipped, and many more may; ");
            let note = Advice::note(note).setting("max_skips", "N");
            self.notices.add(note.text(" stops after N of them, with a partial answer"));
        }
    }

    fn with_streak<T>(&self, cell: &[u64], action: impl FnOnce(&mut Streak) -> T) -> T {
        let mut groups = self.groups.lock().unwrap_or_else(PoisonError::into_inner);
        action(groups.entry(self.group_axes.iter().map(|&k| cell[k]).collect()).or_default())
    }
}

impl Streak {
    /// Adds an evaluation, whose `message` is empty unless it skipped with one. Returns how many
    /// cells the streak has. That is none once it is broken, and while each cell has a message
    /// that names it, such as `no build of 1.7`: the fault may then well be theirs.
    fn add(&mut self, cell: &[u64], stamp: Stamp, message: &str, names_cell: bool) -> u64 {
        if self.cells.is_empty() {
            message.clone_into(&mut self.message);
        }
        self.is_broken |= message.is_empty() || !words(message).eq(words(&self.message));
        if self.is_broken {
            return 0;
        }
        self.varies |= message != self.message;
        self.is_general |= !names_cell;
        self.cells.insert(cell.to_vec());
        self.recorded.push((cell.to_vec(), stamp));
        if self.varies && !self.is_general { 0 } else { self.cells.len() as u64 }
    }
}

/// The text between the numbers of a message.
fn words(message: &str) -> impl Iterator<Item = &str> {
    message.split(|c: char| c.is_ascii_digit()).filter(|part| !part.is_empty())
}

/// Whether `value` stands in `message`, and not just as a part of a longer number.
fn holds(message: &str, value: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    message.match_indices(value).any(|(at, _)| {
        !message[..at].ends_with(is_digit) && !message[at + value.len()..].starts_with(is_digit)
    })
}
