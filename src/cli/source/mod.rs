//! Opening the one source that the arguments name.

mod choice;
pub(crate) mod file;
pub(crate) mod process;
pub(crate) mod url;

use std::{sync::Arc, time::Duration};

use crate::{Grid, Oracle, Value};
pub(super) use choice::SourceArgs;

pub(crate) type SharedOracle = Arc<dyn Oracle<Entry = Value>>;
pub(crate) type LastWords = Arc<dyn Fn(&[u64]) -> Option<String> + Send + Sync>;

/// What a source must know about the run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Needs {
    /// There is a threshold or a value to find, so entries are numbers, not verdicts.
    pub(crate) numbers: bool,
    pub(crate) jobs: usize,
    /// `--timeout`. Each source enforces its own, since only it can clean up.
    pub(crate) timeout: Option<Duration>,
    pub(crate) retries: u32,
}

/// An open source, before any layer.
pub(crate) struct Source {
    /// Its axes, before `--falling`.
    pub(crate) grid: Grid,
    pub(crate) oracle: SharedOracle,
    /// What tells this source from another in a journal. It may hold secrets: store only a digest.
    pub(crate) identity: Vec<String>,
    /// Whether probes cost enough to be journalled unasked: commands, workers and URLs.
    pub(crate) costly: bool,
    /// Rounds a target or a threshold to the type of the source's entries.
    pub(crate) round: fn(Value) -> Value,
    /// The shortest number that stands for an entry, such as 0.1 for a float32 0.1.
    pub(crate) shorten: fn(Value) -> Value,
    /// Things to tell the user before the first probe, such as an axis that nothing uses.
    pub(crate) warnings: Vec<String>,
    /// Awaited once after the search, however it ends: stops workers and waits for children.
    pub(crate) close: Option<futures::future::BoxFuture<'static, ()>>,
    /// For a probed cell: the command and the end of its standard error, as indented lines that
    /// are safe to print.
    pub(crate) last_words: Option<LastWords>,
    /// The limit on a worker's first reply, which the journal records with a timeout.
    pub(crate) startup_timeout: Option<Duration>,
    /// What to suggest if the first answer is long in coming.
    pub(crate) if_silent: Option<&'static str>,
    /// The limit on a probe when there is no `--timeout`, which the journal records likewise.
    pub(crate) default_timeout: Option<Duration>,
    /// A file's entries, which `check` reads faster in bulk than by probes.
    pub(crate) contents: Option<file::Contents>,
}

impl Source {
    pub(crate) fn new(grid: Grid, oracle: SharedOracle, identity: Vec<String>) -> Self {
        Self {
            grid,
            oracle,
            identity,
            costly: false,
            round: |v| v,
            shorten: |v| v,
            warnings: Vec::new(),
            close: None,
            default_timeout: None,
            contents: None,
            last_words: None,
            startup_timeout: None,
            if_silent: None,
        }
    }

    /// Stops whatever the source has started.
    pub(crate) async fn shut(&mut self) {
        if let Some(close) = self.close.take() {
            close.await;
        }
    }
}
