//! The engine: it keeps the budget, the jobs and the order of draws around a [`Method`].

use std::sync::Arc;

use super::bet::Terms;
use super::checks::{Check, Checks};
use super::findings::add_claims;
use super::history::History;
use super::method::{Draw, Ending, Method, Outlook};
use super::queue::Queue;
use super::skips::Skips;
use crate::engine::{Engine, Findings, Noise, NoiseFindings, Question, Stop};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::order::Cell;
use crate::{Answer, Count, Progress, Status, Step};

/// The draws after which a search with no budget ends: enough to tell a rate from one that lies
/// 0.02 away, on both sides of a boundary.
pub(super) const DEFAULT_BUDGET: u64 = 10_000;
/// Draws that may wait to be counted behind a slow one, for each job. More would keep the jobs
/// busier, with cells that are chosen on older news.
const UNCOUNTED_PER_JOB: usize = 4;
/// Checks are made when one part in this many of the budget is left, so that a doubt can be
/// followed up, and again when the search is complete.
const CHECK_AT_ONE_IN: u64 = 3;
/// The skips that are borne, if the user did not say.
const DEFAULT_MAX_SKIPS: u64 = 1000;

pub(super) struct Run {
    question: Question,
    noise: Noise,
    terms: Terms,
    method: Box<dyn Method>,
    queue: Queue,
    history: History,
    skips: Skips,
    budget: u64,
    probes: u64,
    /// Whether the checks in the course of the search are over.
    is_checked: bool,
    verified: u64,
    conflict: Option<Ending>,
    status: Status,
    stop: Option<Stop>,
}

/// What a run wants next: a draw, or to end for this reason.
type Wish = Result<Cell, (Status, Option<Stop>)>;

impl Run {
    pub(super) fn new(
        question: &Question,
        noise: Noise,
        terms: Terms,
        method: Box<dyn Method>,
    ) -> Self {
        let axis = method.claims().axis;
        Self {
            question: question.clone(),
            noise,
            terms,
            queue: Queue::default(),
            history: History::new(method.claims()),
            skips: Skips::new(axis, question.grid.shape()[axis]),
            method,
            budget: question.options.budget.unwrap_or(DEFAULT_BUDGET),
            probes: 0,
            is_checked: false,
            verified: 0,
            conflict: None,
            status: Status::Interrupted,
            stop: None,
        }
    }

    fn left(&self) -> u64 {
        self.budget.saturating_sub(self.probes)
    }

    fn check(&self, is_complete: bool) -> Check {
        let Question { grid, options, start, .. } = &self.question;
        // The far end of an axis may be out of bounds for a search that moves outward.
        let has_ends = |&k: &usize| !grid.axes()[k].is_open() && start[k].is_none();
        let axes: Vec<_> = (0..start.len()).filter(has_ends).collect();
        let (claims, tallies) = (self.method.claims(), &self.history.tallies);
        let (skips, terms, most) = (&self.skips, self.terms, options.checks(grid));
        Checks { claims, tallies, skips, terms, axes: &axes, most, is_complete }.next()
    }

    fn wish(&mut self) -> Wish {
        let ending = self.conflict.clone().or_else(|| self.method.ending(self.noise.within));
        if self.history.is_stale(ending.is_some() || self.left() == 0) {
            return Err((Status::Undecided, Some(Stop::RepeatedDraws)));
        }
        let is_complete = match ending {
            Some(Ending::Stopped(stop)) => return Err((Status::Undecided, Some(stop))),
            Some(Ending::Conflict { .. }) => {
                self.conflict = ending;
                return Err((Status::Contradiction, None));
            }
            ending => ending.is_some(),
        };
        let is_due = !self.is_checked && self.left() <= self.budget / CHECK_AT_ONE_IN;
        if (is_complete || is_due) && !self.noise.flaky {
            match self.check(is_complete) {
                Check::Failed(conflict) => {
                    self.conflict = Some(conflict);
                    return Err((Status::Contradiction, None));
                }
                Check::Passed { verified } => (self.verified, self.is_checked) = (verified, is_due),
                // Whether a check needs another draw depends on the one that is running.
                Check::Draw(cell) if self.queue.cells().any(|other| *other == cell) => {
                    if is_complete {
                        return Err((Status::Interrupted, None));
                    }
                }
                Check::Draw(cell) if self.left() > 0 => return Ok(cell),
                Check::Draw(_) if is_complete && !self.has_boundary() => {
                    return Err((Status::Budget, Some(Stop::Unchecked)));
                }
                Check::Draw(_) => {}
            }
        }
        if is_complete { Err((Status::Complete, None)) } else { self.search() }
    }

    /// Whether each limit has both a sure pass and a sure fail, which bears out its direction.
    fn has_boundary(&self) -> bool {
        let mut parts = self.method.claims().drawn().iter();
        parts.all(|part| [true, false].iter().all(|&passes| part.edge(passes).next().is_some()))
    }

    fn search(&mut self) -> Wish {
        if self.left() == 0 {
            let is_own = self.question.options.budget.is_none() && self.budget > 0;
            return Err((Status::Budget, is_own.then_some(Stop::ProbeLimit(self.budget))));
        }
        let max_skips = self.question.max_skips.unwrap_or(DEFAULT_MAX_SKIPS);
        if self.skips.spent >= max_skips.max(1) {
            return Err((Status::Undecided, Some(Stop::SkipLimit(self.skips.spent))));
        }
        let (left, within) = (self.left(), self.noise.within);
        let uncounted: Vec<_> = self.queue.cells().collect();
        loop {
            let outlook = Outlook { uncounted: &uncounted, left, within, skips: &self.skips };
            if let Some(cell) = self.method.choose(&outlook) {
                return Ok(cell);
            }
            if !uncounted.is_empty() || !self.skips.relax() {
                return Err((Status::Undecided, None));
            }
        }
    }

    /// Counts a draw when its turn comes. `place` is its place in the queue, if it has one.
    fn settle(&mut self, place: Option<usize>, draw: Option<Draw>) {
        #[cfg(test)]
        let draw = match self.terms.flaw {
            Some(super::bet::Flaw::LostDrawsIgnored) => draw.filter(|draw| draw.readings.is_some()),
            Some(super::bet::Flaw::CountedOnArrival) => {
                draw.inspect(|draw| self.method.count(draw)).and(None)
            }
            _ => draw,
        };
        match (place, draw) {
            (Some(place), draw) => self.queue.finish(place, draw),
            (None, Some(draw)) => {
                // Only the draws of earlier runs are known to come in the order of asking.
                self.method.count(&Draw { in_order: !self.queue.has_started(), ..draw });
            }
            (None, None) => {}
        }
        while let Some(draw) = self.queue.pop() {
            self.method.count(&draw);
        }
    }
}

impl Engine for Run {
    fn ask(&mut self) -> Step {
        let (jobs, running) = (self.question.options.jobs, self.queue.running());
        let is_full = running >= jobs || self.queue.cells().len() >= jobs * UNCOUNTED_PER_JOB;
        // Draws that still run are waited for even if the answer is known. Dropped, they would
        // count as lost bets when the run is resumed.
        match (!is_full).then(|| self.wish()) {
            Some(Ok(cell)) => {
                (self.status, self.stop) = (Status::Interrupted, None);
                self.queue.start(cell.clone());
                self.probes += 1;
                Step::Probe(cell)
            }
            Some(Err(end)) if running == 0 => {
                (self.status, self.stop) = end;
                Step::Finished
            }
            _ => Step::Waiting,
        }
    }

    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let readings = self.history.record(&self.question, cell, answer)?;
        self.skips.record(cell, readings.is_none());
        let draw = readings.map(|readings| Draw::new(cell, Some(readings)));
        self.settle(order.and_then(|order| self.queue.find(cell, order)), draw);
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        let place = order.and_then(|order| self.queue.find(cell, order));
        if place.is_some() || (order.is_none() && self.question.grid.contains(cell)) {
            self.settle(place, Some(Draw::new(cell, None)));
        }
    }

    fn set_probes(&mut self, probes: u64) {
        self.probes = probes;
    }

    fn end_budget(&mut self) {
        self.budget = 0;
    }

    fn progress(&self) -> Progress {
        let (claims, left) = (self.method.claims(), self.left());
        Progress {
            probes: self.probes,
            running: self.queue.running(),
            settled: claims.settled(),
            best_cost: claims.best_cost(),
            at_most_left: Count::from(left),
            likely_left: self.method.likely_left().map(|likely| (likely.ceil() as u64).min(left)),
        }
    }

    fn findings(&self) -> Findings {
        // Draws that are not fresh prove nothing.
        let is_void = self.stop == Some(Stop::RepeatedDraws) || self.history.is_stale(false);
        let claims = self.method.claims();
        let claims = Arc::new(if is_void { claims.blank() } else { claims.clone() });
        let estimate = self.method.estimate();
        let mut findings = Findings {
            stop: self.stop.clone(),
            probes: self.probes,
            verified: self.verified,
            answers: self.history.answers.clone(),
            conflict: self.conflict.as_ref().and_then(|c| self.history.conflict(&self.question, c)),
            noise: Some(NoiseFindings {
                estimate: self.history.all_seen(estimate.edge(true)),
                estimated: Arc::new(estimate),
                draws: self.history.draws(),
                flaky: self.method.flaky(),
            }),
            ..Findings::new(&self.question, self.status, claims.clone())
        };
        add_claims(&mut findings, &claims, &self.history, &self.skips);
        findings
    }
}
