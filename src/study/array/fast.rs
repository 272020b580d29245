//! Running a fast search in place of an engine and its layers.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use futures::FutureExt;

use crate::advice::Refusal;
use crate::engines::array::{FastSearch, Layout, Searched, Task};
use crate::oracle::{Recovery, Vote};
use crate::report::{Group, Results, SourceFacts};
use crate::study::groups::Groups;
use crate::study::lifecycle::Run;
use crate::study::report::{Concluded, Content};
use crate::study::settings::QueryGiven;
use crate::study::source::{Opened, Reads};
use crate::study::stack::{JournalPlace, timing::of_cheap_reads};
use crate::study::watch::Update;

impl Run {
    /// The fast search of an array, unless the query or an option needs more.
    pub(super) fn fast_search(
        &self,
        source: &Opened,
        reads: &Reads,
        layout: &Layout,
    ) -> Result<Option<(FastSearch, Arc<Groups>)>, Refusal> {
        let (settings, stack) = (&self.settings, &self.settings.stack);
        // Nothing here crashes or times out, but `find` must still refuse to call either a fail.
        let needs_layers = matches!(stack.journal, JournalPlace::Path(_))
            || [stack.on_crash, stack.on_timeout].contains(&Recovery::Fail)
            || stack.time_budget.is_some()
            || stack.vote != Vote::Majority;
        let is_fast = matches!(settings.query, QueryGiven::Find { .. } | QueryGiven::Count);
        if needs_layers || !is_fast || !settings.each.is_empty() {
            return Ok(None);
        }
        let groups = Groups::new(&source.grid, settings)?;
        let questions = self.questions(&groups, reads, source.round)?;
        Ok(FastSearch::new(&questions[0], layout, on_threads).map(|search| (search, groups)))
    }

    /// Whether the caller has asked the run to stop.
    pub(super) fn is_stopped(&mut self) -> bool {
        let is_stopped = self.stop.as_mut().is_some_and(|stop| stop.now_or_never().is_some());
        if is_stopped {
            // A future that has ended must not be polled again.
            self.stop = Some(Box::pin(std::future::ready(())));
        }
        is_stopped
    }

    pub(super) fn conclude(
        mut self,
        source: &Opened,
        groups: Arc<Groups>,
        searched: Searched,
        start: Instant,
    ) -> Concluded {
        let Searched { findings, failure, details } = searched;
        let time = of_cheap_reads(start.elapsed());
        self.watch.tell(Update::Closing);
        let content = Content::Search(Results {
            each: None,
            probes: findings.probes,
            time,
            has_time_budget: false,
            groups: vec![Group { error: failure, time, ..Group::new(findings) }],
            budget: None,
            journal: None,
            unsaved: None,
            cache_hits: 0,
            source: SourceFacts { is_program: false, costly: false, shorten: source.shorten },
        });
        let details = details.map(|details| (details, OnceLock::new()));
        Concluded { details, ..Concluded::new(content, groups, self.watch.unheard()) }
    }
}

fn on_threads(tasks: Vec<Task<'_>>, meanwhile: &mut dyn FnMut()) {
    std::thread::scope(|scope| {
        // The search itself does a task that got no thread.
        tasks
            .into_iter()
            .for_each(|task| drop(std::thread::Builder::new().spawn_scoped(scope, task)));
        meanwhile();
    });
}
