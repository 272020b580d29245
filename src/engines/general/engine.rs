//! [`Limits`]: which cell to give next, within the jobs and the budget, and when to stop.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::checks::Checks;
use super::chooser::Chooser;
use super::ledger::Ledger;
use super::plan::plan;
use super::result;
use crate::advice::Refusal;
use crate::count::saturate;
use crate::engine::{Engine, Findings, Goal, Question, Stop};
use crate::error::{ErrorKind, OracleError};
use crate::measurements::Measurements;
use crate::order::Cell;
use crate::order::Draw;
use crate::{Answer, Count, Plan, Progress, QueryError, Status, Step, TellError};

/// With no budget, a search stops after this many probes, before time and memory run out.
const PROBE_LIMIT: u64 = 100_000;

/// A search within several limits. It keeps the contract of [`Search`](crate::Search).
pub(crate) struct Limits {
    /// Shared with findings, and copied only if the search goes on while one is alive.
    ledger: Arc<Ledger>,
    chooser: Chooser,
    checks: Checks,
    plan: Plan,
    budget: Option<u64>,
    /// The part of the budget that is not kept for checks.
    search_budget: Option<u64>,
    probes: u64,
    skips: u64,
    /// The requests that have no answer yet, and their cells.
    requests: Vec<Request>,
    pending: BTreeSet<Cell>,
    /// Whether the open cells were too hard to find.
    is_lost: bool,
    inconclusive: Vec<(Cell, OracleError)>,
    status: Status,
    stop: Option<Stop>,
}

struct Request {
    cell: Cell,
    is_check: bool,
    /// False if it was withdrawn, or waits for a job or for the budget.
    is_running: bool,
    /// How many answers there were when it was chosen.
    chosen_at: usize,
}

impl Limits {
    pub(crate) fn new(question: &Question) -> Result<Self, Refusal> {
        if matches!(question.goal, Goal::Find { .. }) {
            return Err(Refusal::new("`find` looks for one value, and takes no limits"));
        }
        if question.limits.iter().any(|limit| limit.bound.to_f64().is_nan()) {
            return Err(Refusal::new(QueryError::UnorderedTarget));
        }
        let (ledger, plan) = (Ledger::new(question), plan(question));
        Ok(Self {
            chooser: Chooser::new(&ledger),
            checks: Checks::new(&ledger, saturate(&plan.worst_case.0)),
            ledger: Arc::new(ledger),
            plan,
            budget: question.options.budget,
            search_budget: question
                .options
                .search_budget_with_votes(&question.grid, question.repeat.max(1).into()),
            probes: 0,
            skips: 0,
            requests: Vec::new(),
            pending: BTreeSet::new(),
            is_lost: false,
            inconclusive: Vec::new(),
            status: Status::Interrupted,
            stop: None,
        })
    }

    fn running(&self) -> impl Iterator<Item = &Request> {
        self.requests.iter().filter(|request| request.is_running)
    }

    /// Whether a running probe of this kind could still change the result.
    fn awaits(&self, is_check: bool) -> bool {
        let is_needed = |request: &Request| {
            is_check
                || self.ledger.has_slack()
                || request.chosen_at == self.ledger.answers.len()
                || self.ledger.is_open(&request.cell)
                || self.ledger.undecided().next().is_some()
        };
        self.running().any(|request| request.is_check == is_check && is_needed(request))
    }

    /// The next request of this kind that is not running, if there is one.
    fn prepare(&mut self, is_check: bool) -> Option<usize> {
        let waits = |request: &Request| !request.is_running && request.is_check == is_check;
        while let Some(at) = self.requests.iter().position(waits) {
            let Request { cell, chosen_at, .. } = &self.requests[at];
            if is_check || *chosen_at == self.ledger.answers.len() || self.ledger.is_open(cell) {
                return Some(at);
            }
            self.pending.remove(&self.requests.remove(at).cell);
        }
        let cell = match is_check {
            true => self.checks.next(&self.ledger, &self.pending)?,
            false if self.is_lost => return None,
            false => match self.chooser.next(&self.ledger, &self.pending) {
                Draw::Cell(cell) => cell,
                draw => {
                    self.is_lost = matches!(draw, Draw::Unfinished);
                    return None;
                }
            },
        };
        self.pending.insert(cell.clone());
        let chosen_at = self.ledger.answers.len();
        self.requests.push(Request { cell, is_check, is_running: false, chosen_at });
        Some(self.requests.len() - 1)
    }

    fn start(&mut self, at: usize) -> Step {
        if self.running().count() >= self.ledger.question.options.jobs {
            return Step::Waiting;
        }
        self.requests[at].is_running = true;
        self.probes += 1;
        (self.status, self.stop) = (Status::Interrupted, None);
        Step::Probe(self.requests[at].cell.clone())
    }

    /// Why the search may take no more probes, whatever is left of the budget.
    fn own_stop(&self) -> Option<Stop> {
        let most_skips = self.ledger.question.max_skips;
        let answers = (self.ledger.answers.len() + self.running().count()) as u64;
        let is_unbounded = self.budget.is_none() || self.ledger.probed().next().is_none();
        let spent = if self.ledger.probed().next().is_some() { self.probes } else { answers };
        match most_skips
            .filter(|&most| self.skips >= most && self.ledger.undecided().next().is_some())
        {
            Some(most) => Some(Stop::SkipLimit(most)),
            None => (is_unbounded && spent >= PROBE_LIMIT).then_some(Stop::ProbeLimit(PROBE_LIMIT)),
        }
    }

    /// If no subject takes a probe, the search answers its own requests.
    fn answer_itself(&mut self) {
        while self.ledger.probed().next().is_none()
            && self.own_stop().is_none()
            && let Some(at) = self.prepare(false)
        {
            let cell = self.requests[at].cell.clone();
            if self.tell(&cell, None, Measurements::new().into()).is_err() {
                // The cost is not a number there. A real probe will report that.
                return;
            }
        }
    }

    fn finish(&mut self, is_unanswered: bool) -> Step {
        let is_unchecked = self.checks.verified() == 0
            && self.ledger.sole_verdict().is_some()
            && !is_unanswered
            && self.prepare(true).is_some();
        self.stop = match self.own_stop() {
            _ if self.is_lost => Some(Stop::ProbeLimit(self.probes)),
            stop if is_unanswered => stop,
            _ => is_unchecked.then_some(Stop::Unchecked),
        };
        self.status = match &self.stop {
            Some(Stop::SkipLimit(_)) => Status::Undecided,
            stop if stop.is_some() || is_unanswered => Status::Budget,
            _ if self.ledger.undecided().next().is_some() => Status::Undecided,
            _ => Status::Complete,
        };
        if self.status == Status::Complete {
            Arc::make_mut(&mut self.ledger).review();
        }
        Step::Finished
    }
}

impl Engine for Limits {
    fn ask(&mut self) -> Step {
        if self.ledger.conflict.is_some() {
            return Step::Finished;
        }
        let is_busy = self.running().count() >= self.ledger.question.options.jobs;
        if is_busy && (self.awaits(false) || self.awaits(true)) {
            return Step::Waiting;
        }
        self.answer_itself();
        let allows = |budget: Option<u64>, probes: u64| budget.is_none_or(|budget| probes < budget);
        // A vote that has begun may take all its repeats, and must leave the checks their share.
        let repeats = u64::from(self.ledger.question.repeat.saturating_sub(1));
        let votes = repeats * (self.running().count() as u64 + 1);
        let may_search = allows(self.search_budget, self.probes.saturating_add(votes));
        let may_probe = allows(self.budget, self.probes);
        let next = self.prepare(false);
        let may_go_on = next.is_some() && self.own_stop().is_none();
        if let Some(at) = next.filter(|_| may_go_on && may_search) {
            return self.start(at);
        }
        // A probe that is not open itself may still be the one that closes the last cells.
        if self.awaits(false) || next.is_some() && self.running().any(|r| !r.is_check) {
            return Step::Waiting;
        }
        // What the checks have no use for goes back to the search.
        if may_probe && let Some(at) = self.prepare(true).or(next.filter(|_| may_go_on)) {
            return self.start(at);
        }
        if self.awaits(true) { Step::Waiting } else { self.finish(next.is_some()) }
    }

    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        if !self.ledger.question.grid.contains(cell) {
            return Err(OracleError::fatal(TellError::OutOfRange { cell: cell.to_vec() }));
        }
        let at = self.requests.iter().position(|request| request.cell == cell);
        let is_skip = matches!(answer, Answer::Skip);
        let looks_like_check = at.is_none() && self.ledger.is_checkable(cell);
        let is_news = match Arc::make_mut(&mut self.ledger).record(cell, answer) {
            Err(error) if self.forgives(cell, &error) => {
                return self.tell(cell, None, Answer::Skip);
            }
            outcome => outcome?,
        };
        let request = at.map(|at| self.requests.remove(at));
        self.pending.remove(cell);
        match request {
            _ if !is_news => {}
            Some(Request { is_check: true, .. }) if is_skip || self.ledger.conflict.is_some() => {}
            Some(Request { is_check: true, .. }) => self.checks.note_agreement(),
            Some(_) if is_skip => self.skips += 1,
            None if is_skip => {}
            _ => self.checks.note_other(looks_like_check),
        }
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        for request in self.requests.iter_mut().filter(|request| request.cell == cell) {
            request.is_running = false;
        }
    }

    fn set_probes(&mut self, probes: u64) {
        self.probes = probes;
    }

    fn end_budget(&mut self) {
        (self.budget, self.search_budget) = (Some(0), Some(0));
    }

    /// Far on the failing side, programs crash and formulas leave their domain. That does not speak
    /// against a cell that is ruled out. It would against one that is inferred to pass.
    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        let forgives = error.kind() != ErrorKind::Budget
            && self.ledger.question.grid.contains(cell)
            && self.ledger.failing_cones().any(|cones| cones.implies(cell, false));
        if forgives {
            self.inconclusive.push((cell.to_vec(), error.clone()));
        }
        forgives
    }

    /// A cell that is inferred to pass may still be needed, as a new best or as part of an edge.
    fn is_check(&self, cell: &[u64]) -> bool {
        self.requests.iter().any(|request| request.is_check && request.cell == cell)
    }

    fn progress(&self) -> Progress {
        let spent = Count::from(self.probes);
        let Plan { cells, worst_case } = &self.plan;
        let most = if spent <= *worst_case { worst_case } else { cells };
        let most = most.clone().min(self.budget.unwrap_or(PROBE_LIMIT).into());
        Progress {
            probes: self.probes,
            running: self.running().count(),
            settled: result::settled(&self.ledger),
            best_cost: self.ledger.cost().map(crate::Value::to_f64),
            at_most_left: Count(most.max(spent.clone()).0 - spent.0),
            likely_left: None,
        }
    }

    fn findings(&self) -> Findings {
        let is_contradicted = self.ledger.conflict.is_some();
        let status = if is_contradicted { Status::Contradiction } else { self.status };
        Findings {
            stop: self.stop.clone().filter(|_| !is_contradicted),
            probes: self.probes,
            verified: self.checks.verified(),
            inconclusive: self.inconclusive.clone(),
            ..result::findings(&self.ledger, status)
        }
    }
}
