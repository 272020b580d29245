//! What chooses the layers.

use std::{path::PathBuf, time::Duration};

use crate::oracle::{Recovery, Vote};
use crate::study::inputs::Inputs;

/// Enough to ride out a dropped connection or a lost node, and few enough to fail in seconds.
const RETRIES: u32 = 3;
/// It counts answers, and the blocks of a remote array, of which a search may come back to thousands.
const CACHE: usize = 16_384;

/// Where answers are recorded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum JournalPlace {
    #[default]
    None,
    /// In this file, whose earlier answers are reused.
    Path(PathBuf),
    /// In a new file in the user's state folder, if the source is costly.
    StateFolder,
    /// Nowhere. The answers of any source in this file are reused, as far as they can be read.
    Foreign(PathBuf),
}

#[derive(Clone, Debug)]
pub(crate) struct StackOptions {
    pub(crate) journal: JournalPlace,
    /// The limit that the source enforces, which the journal records with a timeout.
    pub(crate) timeout: Option<Duration>,
    /// No probe starts once the run has lasted this long.
    pub(crate) time_budget: Option<Duration>,
    pub(crate) inputs: Inputs,
    /// The time after which a probe fails a limit on `probe.seconds`.
    pub(crate) time_limit: Option<Duration>,
    pub(crate) on_timeout: Recovery,
    pub(crate) on_crash: Recovery,
    pub(crate) repeat: u32,
    pub(crate) vote: Vote,
    /// Above zero, the stack needs tokio's timer.
    pub(crate) retries: u32,
    pub(crate) cache: usize,
    /// The most evaluations that run at once, each in a slot of its own.
    pub(crate) jobs: usize,
    /// Whether each probe is a fresh draw, which is never cached, replayed or put to a vote.
    pub(crate) draws: bool,
    /// Whether entries are only compared with each other, so that a number needs no threshold.
    pub(crate) only_compares: bool,
}

impl Default for StackOptions {
    fn default() -> Self {
        Self {
            journal: JournalPlace::None,
            timeout: None,
            time_budget: None,
            inputs: Inputs::default(),
            time_limit: None,
            on_timeout: Recovery::Stop,
            on_crash: Recovery::Stop,
            repeat: 1,
            vote: Vote::Majority,
            retries: RETRIES,
            cache: CACHE,
            jobs: 1,
            draws: false,
            only_compares: false,
        }
    }
}
