//! The layers between a source and an engine.
//!
//! From the source outward: a seed and a slot, the meter, retries, the store and its journal, the
//! reading of crashes and timeouts, units, the vote, and the cache. Cells are the source's, so one
//! stack serves every group.

mod admit;
mod advice;
mod journal;
mod measuring;
mod options;
mod prober;
mod skips;
mod state;
#[cfg(all(test, feature = "journal"))]
mod tests;
mod tickets;
pub(crate) mod timing;
mod units;
mod vote;

use std::{path::PathBuf, sync::Arc, time::Duration};

use admit::Admission;
pub(crate) use admit::NoThreshold;
use advice::Adviser;
use measuring::Measuring;
pub(crate) use measuring::time_limit;
pub(crate) use options::{JournalPlace, StackOptions};
use prober::Prober;
pub(crate) use prober::Reused;
pub(crate) use skips::AllSkipped;
use skips::SkipWatch;
use tickets::{JobSlots, Seeds};
use timing::Timing;
use tokio::time::Instant;
pub(crate) use vote::Locate;
use vote::Votes;

use crate::advice::{Advice, Refusal};
use crate::engine::{Goal, Question};
use crate::measurements::Measurements;
use crate::oracle::evaluation::Evaluation;
use crate::oracle::layer::record::{Stamp, TimeLimits};
use crate::oracle::layer::store::{Evaluated, Reuse};
use crate::oracle::usage::Usage;
use crate::oracle::{Cache, Meter, Oracle, OracleError, Recover, Recovery, async_trait};
use crate::report::SplitVote;
use crate::study::source::{Notices, Opened, SharedOracle};

pub(crate) struct Stack {
    /// Its entries have all that the question reads, in the question's units. Two of its errors are
    /// not the source's: [`NoThreshold`] and [`AllSkipped`].
    pub(crate) oracle: SharedOracle,
    /// Counts every evaluation that this run starts.
    pub(crate) meter: Meter,
    /// When the budget of time is spent, if there is one.
    pub(crate) deadline: Option<Instant>,
    /// The answers of earlier runs, in the order of asking, to tell the engine first.
    pub(crate) reused: Vec<Reused>,
    /// Those of a run to compare with, which the engine is never told.
    pub(crate) recalled: Option<Vec<Reused>>,
    pub(crate) journal: Option<PathBuf>,
    /// Things to tell the user before the first probe.
    pub(crate) warnings: Vec<Advice>,
    top: Arc<Top>,
    source_hits: Option<Arc<dyn Fn() -> u64 + Send + Sync>>,
}

impl Stack {
    /// Wraps `source`. `question` is that of any group, since they read the same.
    pub(crate) fn build(
        source: &Opened,
        options: &StackOptions,
        question: &Question,
        locate: Locate,
        notices: &Notices,
    ) -> Result<Self, Refusal> {
        let can_fail = !matches!(question.goal, Goal::Find { .. });
        let admission = Admission::new(source, question, options, notices);
        let (suffices, mut warnings) = (|entry: &_| admission.suffices(entry), Vec::new());
        let measuring =
            Measuring::new(options.inputs.usage(), options.time_limit, question, notices);
        let (mut store, journal) =
            journal::open(&options.journal, source, &measuring, suffices, &mut warnings)?;
        store.reuse = Reuse {
            // Stopping again at an old crash would leave the user no way past it.
            crashes: options.on_crash != Recovery::Stop,
            timeouts: options.on_timeout != Recovery::Stop,
            limits: TimeLimits {
                timeout: options.timeout.or(source.default_timeout),
                startup: source.startup_timeout,
            },
        };
        let meter = Meter::new();
        let deadline = options.time_budget.and_then(|time| Instant::now().checked_add(time));
        meter.set_deadline(deadline);
        let prober = Arc::new(Prober {
            source: source.oracle.clone(),
            seeds: Seeds::new(),
            slots: JobSlots::new(options.jobs),
            meter: meter.clone(),
            retries: options.retries,
            skips: SkipWatch::new(source, question, &store, notices),
            store,
            recover: Recover::new(()).on_crash(options.on_crash).on_timeout(options.on_timeout),
            admission,
            timing: Timing::new(source.costly, journal.is_some() || measuring.is_on()),
            measuring,
            votes: Votes::new(options.repeat, options.vote, locate),
            draws: options.draws,
        });
        let is_foreign = matches!(options.journal, JournalPlace::Foreign(_));
        let reused = prober.reused(is_foreign).map_err(|error| {
            let cause = format!("cannot reuse the journal: {error}");
            Refusal::new(cause).with_help(error.advice().iter().cloned())
        })?;
        let top = Arc::new(Top {
            cache: (!options.draws).then(|| Cache::new(prober.clone(), options.cache)),
            prober,
            adviser: Adviser { can_fail, retries: options.retries },
        });
        let source_hits = source.cache_hits.clone();
        Ok(Self {
            oracle: top.clone(),
            meter,
            deadline,
            reused,
            recalled: None,
            journal,
            warnings,
            top,
            source_hits,
        })
    }

    /// Brings the journal to disk. Call it once after the search, however it ends.
    pub(crate) fn finish(&self) -> Result<(), OracleError> {
        self.top.prober.store.finish()
    }

    /// A way to the journal that outlasts the search.
    pub(crate) fn late_answers(&self) -> LateAnswers {
        LateAnswers(self.top.prober.clone())
    }

    pub(super) fn admission(&self) -> &Admission {
        &self.top.prober.admission
    }

    pub(crate) fn timing(&self) -> &Timing {
        &self.top.prober.timing
    }

    /// The source's cells whose repeats both passed and failed, sorted by index.
    pub(crate) fn split_votes(&self) -> Vec<SplitVote> {
        self.top.prober.votes.split_votes()
    }

    /// How many reads the caches have saved: that of answers, and any of the source's own.
    pub(crate) fn cache_hits(&self) -> u64 {
        let own = self.top.cache.as_ref().map_or(0, Cache::hits);
        own + self.source_hits.as_ref().map_or(0, |hits| hits())
    }
}

/// Journals the answers of probes that the search gave up. It holds the journal open.
pub(crate) struct LateAnswers(Arc<Prober>);

impl LateAnswers {
    pub(crate) fn keep(
        &self,
        cell: &[u64],
        mut evaluated: Evaluated,
        of: Evaluation,
        time: Duration,
    ) {
        let usage = Usage::default().lasting(time);
        self.0.record(
            cell,
            &mut evaluated,
            Stamp { order: Some(of.order), seed: Some(of.seed), usage },
            false,
        );
    }
}

/// The outermost layer.
struct Top {
    prober: Arc<Prober>,
    /// Draws have none.
    cache: Option<Cache<Arc<Prober>>>,
    adviser: Adviser,
}

#[async_trait]
impl Oracle for Top {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Evaluated {
        let evaluated = match &self.cache {
            Some(cache) => cache.probe(cell).await,
            None => self.prober.probe(cell).await,
        };
        evaluated.map_err(|error| self.adviser.advise(error))
    }
}
