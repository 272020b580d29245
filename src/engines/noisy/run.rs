//! The engine: it keeps the checks and the order of draws around a [`DrawMethod`].

use std::sync::Arc;

use super::bet::Terms;
use super::checks::{DrawCheck, DrawChecks};
use super::findings::add_claims;
use super::history::DrawHistory;
use super::method::{CountedDraw, DrawContext, DrawMethod, MethodEnding};
use super::queue::Queue;
use super::skips::Skips;
use crate::engine::{
    Choice, Engine, Findings, Noise, NoiseFindings, Proposer, Question, Role, Spending, Stop,
    Verdicts,
};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::order::Cell;
use crate::{Answer, Count, Progress, Status};

/// The draws after which a search with no budget ends: enough to tell a rate from one that lies
/// 0.02 away, on both sides of a boundary.
pub(super) const DEFAULT_BUDGET: u64 = 10_000;
/// Draws that may wait to be counted behind a slow one, for each job. More would keep the jobs
/// busier, with cells that are chosen on older news.
const UNCOUNTED_PER_JOB: usize = 4;
/// Checks are made when one part in this many of the budget is left, so that a doubt can be
/// followed up, and again when the search is complete.
const CHECK_AT_ONE_IN: u64 = 3;
/// The most draws on each edge of an earlier run: enough to outline it, and cheap if it misleads.
const MOST_HINTS: usize = 8;

pub(super) struct NoisyEngine {
    question: Question,
    noise: Noise,
    terms: Terms,
    method: Box<dyn DrawMethod>,
    queue: Queue,
    history: DrawHistory,
    skips: Skips,

    /// Whether the checks in the course of the search are over.
    is_checked: bool,
    verified: u64,
    conflict: Option<MethodEnding>,
    /// Why the latest choice was that no more draws are of use, short of an answer.
    stop: Option<Stop>,
}

impl NoisyEngine {
    pub(super) fn new(
        question: &Question,
        noise: Noise,
        terms: Terms,
        method: Box<dyn DrawMethod>,
    ) -> Self {
        let axis = method.claims().axis;
        Self {
            question: question.clone(),
            noise,
            terms,
            queue: Queue::default(),
            history: DrawHistory::new(method.claims()),
            skips: Skips::new(axis, question.grid.shape()[axis]),
            method,

            is_checked: false,
            verified: 0,
            conflict: None,

            stop: None,
        }
    }

    fn check(&self, is_complete: bool) -> DrawCheck {
        let Question { grid, options, start, .. } = &self.question;
        // The far end of an axis may be out of bounds for a search that moves outward.
        let has_ends = |&k: &usize| !grid.axes()[k].is_open() && start[k].is_none();
        let axes: Vec<_> = (0..start.len()).filter(has_ends).collect();
        let (claims, tallies) = (self.method.claims(), &self.history.tallies);
        let (skips, terms, most) = (&self.skips, self.terms, options.checks(grid));
        DrawChecks { claims, tallies, skips, terms, axes: &axes, most, is_complete }.next()
    }

    /// A draw, or else why the run should end short of an answer.
    fn next_draw(&mut self, spending: Spending) -> Result<Choice, Stop> {
        let (budget, left) = budget_and_left(spending);
        let ending = self.conflict.clone().or_else(|| self.method.ending(self.noise.within));
        if self.history.is_stale(ending.is_some() || left == 0) {
            return Err(Stop::RepeatedDraws);
        }
        let is_complete = match ending {
            Some(MethodEnding::Stopped(stop)) => return Err(stop),
            Some(MethodEnding::Conflict { .. }) => {
                self.conflict = ending;
                return Ok(Choice::Done);
            }
            ending => ending.is_some(),
        };
        let is_due = !self.is_checked && left <= budget / CHECK_AT_ONE_IN;
        if (is_complete || is_due) && !self.noise.flaky {
            match self.check(is_complete) {
                DrawCheck::Failed(conflict) => {
                    self.conflict = Some(conflict);
                    return Ok(Choice::Done);
                }
                DrawCheck::Passed { verified } => {
                    (self.verified, self.is_checked) = (verified, is_due)
                }
                // Whether a check needs another draw depends on the one that is running.
                DrawCheck::Draw(cell) if self.queue.cells().any(|other| *other == cell) => {
                    if is_complete {
                        return Ok(Choice::Wait);
                    }
                }
                DrawCheck::Draw(cell) if left > 0 => return Ok(Choice::Probe(cell)),
                DrawCheck::Draw(_) if is_complete && !self.has_boundary() => {
                    return Err(Stop::Unchecked);
                }
                DrawCheck::Draw(_) => {}
            }
        }
        match is_complete {
            true => Ok(Choice::Done),
            false if spending.may_start => self.search(left).map(Choice::Probe),
            false => Ok(Choice::Wait),
        }
    }

    /// Whether each limit has both a sure pass and a sure fail, which bears out its direction.
    fn has_boundary(&self) -> bool {
        let mut parts = self.method.claims().drawn().iter();
        parts.all(|part| [true, false].iter().all(|&passes| part.edge(passes).next().is_some()))
    }

    fn search(&mut self, left: u64) -> Result<Cell, Stop> {
        let within = self.noise.within;
        let uncounted: Vec<_> = self.queue.cells().collect();
        if let Some(cell) = self.hinted(&uncounted) {
            return Ok(cell);
        }
        loop {
            let outlook = DrawContext { uncounted: &uncounted, left, within, skips: &self.skips };
            if let Some(cell) = self.method.choose(&outlook) {
                return Ok(cell);
            }
            if !uncounted.is_empty() || !self.skips.relax() {
                return Err(self.method.why_no_choice());
            }
        }
    }

    /// A cell on the edges of an earlier run that has had no draw. Where a draw is made changes
    /// no guarantee, and these show the model at once where the boundary lies.
    fn hinted(&self, uncounted: &[&Cell]) -> Option<Cell> {
        let hints =
            self.question.hints().filter(|_| self.question.start.iter().all(Option::is_none))?;
        let edges = [&hints.passing_edge, &hints.failing_edge];
        let cells = edges
            .into_iter()
            .flat_map(|edge| edge.iter().step_by(edge.len().div_ceil(MOST_HINTS).max(1)));
        cells.map(|seen| seen.index().to_vec()).find(|cell| {
            let is_tried = self.history.answers.iter().any(|seen| seen.index() == cell);
            !is_tried && !uncounted.contains(&cell) && self.method.claims().verdict(cell).is_none()
        })
    }

    /// Counts a draw when its turn comes. `place` is its place in the queue, if it has one.
    fn settle(&mut self, place: Option<usize>, draw: Option<CountedDraw>) {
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
                self.method.count(&CountedDraw { in_order: !self.queue.has_started(), ..draw });
            }
            (None, None) => {}
        }
        while let Some(draw) = self.queue.pop() {
            self.method.count(&draw);
        }
    }
}

fn budget_and_left(spending: Spending) -> (u64, u64) {
    let budget = spending.budget.unwrap_or(DEFAULT_BUDGET);
    (budget, budget.saturating_sub(spending.probes))
}

impl Proposer for NoisyEngine {
    /// Checks are draws like any other, which the search makes when they are due.
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if role == Role::Check {
            return Choice::Done;
        }
        if self.queue.cells().len() >= self.question.options.jobs * UNCOUNTED_PER_JOB {
            return Choice::Wait;
        }
        let next = self.next_draw(spending);
        self.stop = next.clone().err();
        next.unwrap_or(Choice::Done)
    }

    fn start(&mut self, cell: &[u64], _role: Role) {
        self.queue.start(cell.to_vec());
    }

    /// A draw that was dropped would count as a lost bet when the run is resumed.
    fn needs(&self, _cell: &[u64], _role: Role) -> bool {
        true
    }

    fn has_undecided(&self) -> bool {
        self.skips.cells().next().is_some()
    }

    fn conclude(&mut self) -> Option<Stop> {
        self.stop.clone()
    }
}

impl Engine for NoisyEngine {
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let readings = self.history.record(&self.question, cell, answer)?;
        self.skips.record(cell, readings.is_none());
        let draw = readings.map(|readings| CountedDraw::new(cell, Some(readings)));
        self.settle(order.and_then(|order| self.queue.find(cell, order)), draw);
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        let place = order.and_then(|order| self.queue.find(cell, order));
        if place.is_some() || (order.is_none() && self.question.grid.contains(cell)) {
            self.settle(place, Some(CountedDraw::new(cell, None)));
        }
    }

    fn forgives(&mut self, _cell: &[u64], _error: &OracleError) -> bool {
        false
    }

    fn is_contradicted(&self) -> bool {
        self.conflict.is_some()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        Arc::new(self.method.claims().clone())
    }

    fn progress(&self, spending: Spending) -> Progress {
        let (claims, left) = (self.method.claims(), budget_and_left(spending).1);
        Progress {
            probes: spending.probes,
            running: spending.running,
            settled: claims.settled(),
            best_cost: claims.best_cost(),
            at_most_left: Count::from(left),
            likely_left: self.method.likely_left().map(|likely| (likely.ceil() as u64).min(left)),
        }
    }

    fn findings(&self, status: Status) -> Findings {
        let is_contradicted = self.conflict.is_some() && status == Status::Complete;
        let status = if is_contradicted { Status::Contradiction } else { status };
        // Draws that are not fresh prove nothing.
        let is_void = self.stop == Some(Stop::RepeatedDraws) || self.history.is_stale(false);
        let claims = self.method.claims();
        let claims = Arc::new(if is_void { claims.blank() } else { claims.clone() });
        let estimate = self.method.estimate();
        let mut findings = Findings {
            verified: self.verified,
            answers: self.history.answers.clone(),
            conflict: self.conflict.as_ref().and_then(|c| self.history.conflict(&self.question, c)),
            noise: Some(NoiseFindings {
                estimate: self.history.all_seen(estimate.edge(true)),
                estimated: Arc::new(estimate),
                draws: self.history.draws(),
                flaky: self.method.flaky(),
            }),
            ..Findings::new(&self.question, status, claims.clone())
        };
        add_claims(&mut findings, &claims, &self.history, &self.skips);
        findings
    }
}
