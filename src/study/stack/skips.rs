//! Noticing a source that skips every cell for one reason. `timeout`, `env` and `docker run` exit
//! with the status of a skip when their own arguments have a typo.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use crate::advice::Advice;
use crate::oracle::OracleError;
use crate::oracle::layer::record::{Raw, Stamp};
use crate::oracle::layer::store::{Evaluated, Store};
use crate::study::source::{LastWords, Notices, Opened};
use crate::{Answer, Grid, count};

/// A search spreads its probes after a skip, so this many in a row hardly happen on a grid of which
/// a fair part can be tested.
const PATIENCE: u64 = 20;

/// The first probes all skipped with the same message. The run ends with a partial result.
#[derive(Debug, thiserror::Error)]
#[error(
    "the first {cells} cells were all skipped with the same message, so the fault seems not to be \
     theirs\n{last_words}"
)]
pub(crate) struct AllSkipped {
    cells: usize,
    last_words: String,
}

pub(super) struct SkipWatch {
    grid: Grid,
    last_words: Option<LastWords>,
    notices: Notices,
    patience: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Whether the standard error of a skip has been shown.
    has_shown: bool,
    /// Whether anything has come but skips with one message.
    is_sound: bool,
    message: String,
    cells: HashSet<Vec<u64>>,
    /// The skips that the journal still holds as answers.
    recorded: Vec<(Vec<u64>, Stamp)>,
}

impl SkipWatch {
    /// `has_answered` says that the source gave more than skips in an earlier run.
    pub(super) fn new(
        source: &Opened,
        max_skips: Option<u64>,
        has_answered: bool,
        notices: &Notices,
    ) -> Self {
        Self {
            grid: source.grid.clone(),
            last_words: source.last_words.clone(),
            notices: notices.clone(),
            patience: PATIENCE.max(max_skips.unwrap_or(0)),
            state: Mutex::new(State { is_sound: has_answered, ..State::default() }),
        }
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
        let Some(last_words) = &self.last_words else { return Ok(()) };
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if !matches!(evaluated, Ok(Answer::Skip)) {
            state.is_sound = true;
            return Ok(());
        }
        let last_words = last_words(cell).unwrap_or_default();
        // The first line is the command, which differs from cell to cell.
        let message = last_words.split_once('\n').map_or("", |(_, message)| message);
        if !message.is_empty() && !std::mem::replace(&mut state.has_shown, true) {
            let at = self.grid.describe(cell);
            self.notices.add(Advice::note(format!("{at} was skipped\n{last_words}")));
        }
        state.is_sound |= message.is_empty() || !state.cells.is_empty() && message != state.message;
        if state.is_sound {
            return Ok(());
        }
        state.message = message.to_owned();
        state.cells.insert(cell.to_vec());
        state.recorded.push((cell.to_vec(), stamp));
        let cells = state.cells.len();
        // A small grid runs out of cells first, and its search ends by itself.
        if cells as u64 >= self.patience.min(count::saturate(&self.grid.cells())) {
            for (cell, stamp) in state.recorded.drain(..) {
                store.append(&cell, Raw::Void, Stamp { seed: None, ..stamp });
            }
        }
        if (cells as u64) < self.patience {
            return Ok(());
        }
        let help = Advice::help("a rerun probes them again; if they do have to be skipped, raise ");
        Err(OracleError::fatal(AllSkipped { cells, last_words })
            .with_advice(help.option("max_skips")))
    }
}
