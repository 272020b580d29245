//! The layers between a source and the driver. From the source outward: meter, retry, journal,
//! recovery, repeat and cache.

mod advice;
mod args;
pub(crate) mod duration;
mod state;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use advice::Advised;
pub(crate) use args::StackArgs;

use super::UsageError;
use super::source::{Needs, SharedOracle, Source};
use crate::oracle::{
    Cache, Journal, JournalError, Meter, OracleError, Recover, Recovery, Repeat, Retry, Vote,
};
use crate::text::printable;
use crate::{Answer, Value};

type Recorder = Arc<Journal<SharedOracle>>;

/// How answers are judged.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Judge {
    /// `find` and `check`, which have no fail.
    Order,
    /// A source of verdicts is `AtLeast(Value::Bool(true))`.
    AtLeast(Value),
    AtMost(Value),
}

pub(crate) struct Stack {
    pub(crate) oracle: SharedOracle,
    /// Counts every evaluation that this run starts.
    pub(crate) meter: Meter,
    /// The journal's answers for cells of this grid, in its order, to tell the search first.
    pub(crate) reused: Vec<(Vec<u64>, Answer<Value>)>,
    pub(crate) journal: Option<PathBuf>,
    /// Things to tell the user before the first probe.
    pub(crate) warnings: Vec<String>,
    recorder: Option<Recorder>,
}

impl StackArgs {
    pub(crate) fn needs(&self, numbers: bool, jobs: usize) -> Needs {
        Needs { numbers, jobs, timeout: self.timeout, retries: self.retries }
    }

    pub(crate) fn build(&self, source: &Source, judge: Judge) -> Result<Stack, UsageError> {
        let can_fail = !matches!(judge, Judge::Order);
        if !can_fail {
            self.refuse_fails()?;
        }
        let meter = Meter::new();
        let raw: SharedOracle =
            Arc::new(Retry::new(meter.wrap(source.oracle.clone()), self.retries));
        let mut warnings = Vec::new();
        let (journal, recorder) = self.open_journal(&raw, source, &mut warnings)?.unzip();
        let raw = recorder.clone().map_or(raw, |recorder| recorder as SharedOracle);

        let recover =
            Arc::new(Recover::new(raw).on_crash(self.on_crash).on_timeout(self.on_timeout));
        let repeat = Repeat::new(recover.clone(), self.repeat, self.vote);
        let repeat = match judge {
            Judge::Order => repeat,
            Judge::AtLeast(threshold) => repeat.at_least(threshold),
            Judge::AtMost(threshold) => repeat.at_most(threshold),
        };
        // A vote that the journal leaves open is taken up again when the search asks for its cell.
        let decided = recorder.iter().flat_map(|recorder| recorder.evaluations()).filter_map(
            |(cell, all)| {
                let mut answers =
                    all.into_iter().map_while(|one| one.or_else(|error| recover.read(error)).ok());
                let mut seen = Vec::new();
                Some((cell, answers.find_map(|answer| repeat.count(&mut seen, answer))?))
            },
        );
        let reused = decided.collect();

        let oracle = Arc::new(Advised {
            oracle: Cache::new(repeat, self.cache),
            can_fail,
            retries: self.retries,
        });
        Ok(Stack { oracle, meter, reused, journal, warnings, recorder })
    }

    fn refuse_fails(&self) -> Result<(), UsageError> {
        let (option, instead) = if self.on_crash == Recovery::Fail {
            ("--on-crash fail", "`skip` or `stop`")
        } else if self.on_timeout == Recovery::Fail {
            ("--on-timeout fail", "`skip` or `stop`")
        } else if self.vote == Vote::All {
            ("--vote all", "`majority`, which takes the median")
        } else if self.vote == Vote::Any {
            ("--vote any", "`majority`, which takes the median")
        } else {
            return Ok(());
        };
        Err(UsageError(format!(
            "this query has no pass or fail, so `{option}` has no meaning: use {instead}"
        )))
    }

    fn open_journal(
        &self,
        raw: &SharedOracle,
        source: &Source,
        warnings: &mut Vec<String>,
    ) -> Result<Option<(PathBuf, Recorder)>, UsageError> {
        let open = |path: &Path| -> Result<_, JournalError> {
            let journal = Journal::open(raw.clone(), path, &source.grid, &source.identity)?
                // Stopping again at an old crash would leave the user no way past it.
                .reuse_crashes(self.on_crash != Recovery::Stop)
                .reuse_timeouts(self.on_timeout != Recovery::Stop)
                .time_limit(self.timeout.or(source.default_timeout))
                .startup_limit(source.startup_timeout);
            Ok(Some((path.to_owned(), Arc::new(journal))))
        };
        match &self.journal {
            Some(path) => open(path).map_err(|error| UsageError(error.to_string())),
            None if self.no_journal || !source.costly => Ok(None),
            // Nobody asked for this one, so a read-only home folder must not stop the search.
            None => Ok(state::new_journal()
                .map_err(|error| printable(&error.to_string()))
                .and_then(|path| open(&path).map_err(|error| error.to_string()))
                .unwrap_or_else(|why| {
                    warnings
                        .push(format!("this run cannot be resumed without --journal FILE: {why}"));
                    None
                })),
        }
    }
}

impl Stack {
    /// Brings the journal to disk. Call it once after the search, however it ends.
    pub(crate) fn finish(&self) -> Result<(), OracleError> {
        let Some(recorder) = &self.recorder else { return Ok(()) };
        recorder.sync().map_err(|error| match recorder.unwritten() {
            lines if lines.is_empty() => OracleError::fatal(error),
            lines => OracleError::fatal(format!(
                "{error}\nto keep the answers that did not reach it, add these lines before you resume:\n{lines}"
            )),
        })
    }
}
