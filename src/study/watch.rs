//! Telling an observer how a run goes, and noticing when it needs the user's attention.

use std::time::Instant;

use super::source::Notices;
use crate::advice::Advice;
use crate::engine::PROBE_LIMIT;
use crate::engine::Question;
use crate::measurements::Measurements;
use crate::report::Standing;
use crate::report::words::{counted, grouped};
use crate::{Answer, Event, Progress};

/// After a survey of the search, none is made for this many times as long: 2% of the time at most.
const REST_PER_SURVEY: u32 = 50;
/// This many skips in one search are worth a word.
const MANY_SKIPS: u64 = 20;

/// News from a running study. See [`Study::observe`](super::Study::observe).
#[derive(Debug)]
#[non_exhaustive]
pub enum Update<'a> {
    /// Something that the user should know now.
    Advice(&'a Advice),
    /// A probe has started or ended.
    Standing(&'a Standing),
    /// The last probe has ended, and the source is being shut.
    Closing,
}

pub(super) type Observer = Box<dyn FnMut(Update<'_>) + Send>;

#[derive(Default)]
pub(super) struct Watch {
    pub(super) observer: Option<Observer>,
    pub(super) notices: Notices,
    /// How many of the notices the observer has had.
    passed_on: usize,
}

impl Watch {
    pub(super) fn tell(&mut self, update: Update<'_>) {
        self.pass_on();
        if let Some(observer) = &mut self.observer {
            observer(update);
        }
    }

    /// Gives the observer the advice that has come up since it was last told anything.
    pub(super) fn pass_on(&mut self) {
        let Some(observer) = &mut self.observer else { return };
        for advice in self.notices.after(self.passed_on) {
            self.passed_on += 1;
            observer(Update::Advice(&advice));
        }
    }

    /// The advice that no observer has had.
    pub(super) fn unheard(&self) -> Vec<Advice> {
        self.notices.after(self.passed_on)
    }
}

/// Follows the probes of one search.
pub(super) struct Tracker<'a> {
    watch: &'a mut Watch,
    standing: Standing,
    next_survey: Instant,
    has_budget: bool,
    /// The skips that may still come before they are mentioned.
    skips_left: Option<u64>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(
        watch: &'a mut Watch,
        standing: Standing,
        question: &Question,
        is_costly: bool,
    ) -> Self {
        watch.tell(Update::Standing(&standing));
        let minds_skips = is_costly && question.max_skips.is_none() && question.noise.is_none();
        Self {
            watch,
            standing,
            next_survey: Instant::now(),
            has_budget: question.options.budget.is_some(),
            skips_left: minds_skips.then_some(MANY_SKIPS),
        }
    }

    pub(super) fn see(&mut self, event: &Event<'_, Measurements>, survey: impl Fn() -> Progress) {
        if self.watch.observer.is_none() {
            return;
        }
        match *event {
            Event::Started { cell } => self.standing.running.push(cell.to_vec()),
            Event::Answered { cell, answer } => {
                self.end(cell);
                self.count_skip(answer);
                let now = Instant::now();
                if now >= self.next_survey {
                    self.standing.survey = survey();
                    self.next_survey = now + now.elapsed() * REST_PER_SURVEY;
                    self.mind_size();
                }
            }
            Event::Failed { cell, error, running } => {
                self.end(cell);
                if !std::mem::replace(&mut self.standing.is_draining, true) && running > 0 {
                    self.watch.notices.add(Advice::note(format!(
                        "a probe failed: {}\nWaiting for {} still running, to keep what was paid \
                         for. Ctrl-C stops at once.",
                        error.to_string().lines().next().unwrap_or_default(),
                        counted(running, "probe"),
                    )));
                }
            }
        }
        self.watch.tell(Update::Standing(&self.standing));
    }

    fn end(&mut self, cell: &[u64]) {
        let running = &mut self.standing.running;
        if let Some(at) = running.iter().position(|other| other == cell) {
            running.remove(at);
        }
    }

    fn count_skip(&mut self, answer: &Answer<Measurements>) {
        let Some(left) = self.skips_left.filter(|_| *answer == Answer::Skip) else { return };
        self.skips_left = left.checked_sub(1);
        if self.skips_left.is_none() {
            let cause = format!(
                "over {MANY_SKIPS} cells have been skipped. To find the boundary among skips, each \
                 is probed; "
            );
            let note = Advice::note(cause).setting("max_skips", "N").text(" stops after N");
            self.watch.notices.add(note);
        }
    }

    fn mind_size(&mut self) {
        if !self.has_budget
            && self.standing.survey.likely_left.is_some_and(|left| left > PROBE_LIMIT)
        {
            let cause = format!(
                "the frontier is vast: it will take over {} more probes. ",
                grouped(PROBE_LIMIT)
            );
            let way_on = " gives the best outline that N probes can, and coarser axes need fewer";
            self.watch.notices.add(Advice::warning(cause).setting("budget", "N").text(way_on));
        }
    }
}
