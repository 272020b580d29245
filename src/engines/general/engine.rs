//! [`Limits`]: the cells that it asks for, and the answers that it takes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::checks::Checks;
use super::chooser::Chooser;
use super::ledger::Ledger;
use super::plan::plan;
use super::result;
use crate::advice::Refusal;
use crate::count::saturate;
use crate::engine::{
    Choice, Engine, Findings, NearCheck, Proposer, Question, Role, Spending, Stop, Verdicts,
};
use crate::error::{ErrorKind, OracleError};
use crate::measurements::Measurements;
use crate::order::Cell;
use crate::order::Draw;
use crate::{Answer, Plan, Progress, QueryError, Status, TellError};

/// With no budget, a search stops after this many probes, before time and memory run out.
const PROBE_LIMIT: u64 = 100_000;

/// A search within several limits.
pub(crate) struct Limits {
    /// Shared with findings, and copied only if the search goes on while one is alive.
    ledger: Arc<Ledger>,
    chooser: Chooser,
    checks: Checks,
    plan: Plan,
    /// The requests that have no answer yet, and their cells.
    requests: Vec<Request>,
    pending: BTreeSet<Cell>,
    /// Why it gave up looking for open cells, if it did.
    given_up: Option<Stop>,
    inconclusive: Vec<(Cell, OracleError)>,
    near_check: NearCheck,
}

struct Request {
    cell: Cell,
    role: Role,
    /// False if it was withdrawn, or waits for a job or for the budget.
    is_running: bool,
    /// How many answers there were when it was chosen.
    chosen_at: usize,
}

impl Limits {
    pub(crate) const MOST_PROBES: u64 = PROBE_LIMIT;

    pub(crate) fn new(question: &Question) -> Result<Self, Refusal> {
        if question.limits.iter().any(|limit| limit.bound.to_f64().is_nan()) {
            return Err(Refusal::new(QueryError::UnorderedTarget));
        }
        let (ledger, plan) = (Ledger::new(question), plan(question));
        Ok(Self {
            chooser: Chooser::new(&ledger),
            checks: Checks::new(&ledger, saturate(&plan.worst_case.0)),
            ledger: Arc::new(ledger),
            plan,
            requests: Vec::new(),
            pending: BTreeSet::new(),
            given_up: None,
            inconclusive: Vec::new(),
            near_check: NearCheck::default(),
        })
    }

    /// Whether the search still has a use for a cell that it chose.
    fn is_current(&self, request: &Request) -> bool {
        request.chosen_at == self.ledger.answers.len() || self.ledger.is_open(&request.cell)
    }

    /// The next cell in this role that is not running, if there is one.
    fn prepare(&mut self, role: Role) -> Option<Cell> {
        let waits = |request: &Request| !request.is_running && request.role == role;
        while let Some(at) = self.requests.iter().position(waits) {
            if role == Role::Check || self.is_current(&self.requests[at]) {
                return Some(self.requests[at].cell.clone());
            }
            self.pending.remove(&self.requests.remove(at).cell);
        }
        let cell = match role {
            Role::Check => self.checks.next(&self.ledger, &self.pending)?,
            Role::Search if self.given_up.is_some() => return None,
            Role::Search => match self.chooser.next(&self.ledger, &self.pending) {
                Draw::Cell(cell) => cell,
                draw => {
                    self.given_up = matches!(draw, Draw::Unfinished).then_some(Stop::OpenCellsLost);
                    return None;
                }
            },
        };
        self.pending.insert(cell.clone());
        let chosen_at = self.ledger.answers.len();
        self.requests.push(Request { cell: cell.clone(), role, is_running: false, chosen_at });
        Some(cell)
    }

    /// If no subject takes a probe, the search answers its own requests.
    fn answer_itself(&mut self) {
        while self.ledger.probed().next().is_none()
            && let Some(cell) = self.prepare(Role::Search)
        {
            if self.tell(&cell, None, Measurements::new().into()).is_err() {
                // The cost is not a number there. A real probe will report that.
                return;
            }
            if self.ledger.answers.len() as u64 >= PROBE_LIMIT {
                self.given_up = Some(Stop::ProbeLimit(PROBE_LIMIT));
            }
        }
    }

    fn set_running(&mut self, cell: &[u64], is_running: bool) {
        for request in self.requests.iter_mut().filter(|request| request.cell == cell) {
            request.is_running = is_running;
        }
    }
}

impl Proposer for Limits {
    fn choose(&mut self, role: Role, _spending: Spending) -> Choice {
        if self.ledger.conflict.is_some() {
            return Choice::Done;
        }
        self.answer_itself();
        let choice = self.prepare(role).into();
        self.near_check.after(role, choice)
    }

    fn start(&mut self, cell: &[u64], _role: Role) {
        self.near_check.note_start(cell);
        self.set_running(cell, true);
    }

    fn needs(&self, cell: &[u64], role: Role) -> bool {
        // A probe that is not open itself may still be the one that closes a cell which waits.
        let counts = |request: &Request| {
            request.role == Role::Search
                && (request.cell == cell || !request.is_running)
                && self.is_current(request)
        };
        self.ledger.conflict.is_none()
            && (role == Role::Check
                || self.ledger.has_slack()
                || self.ledger.is_open(cell)
                || self.requests.iter().any(counts)
                || self.has_undecided())
    }

    fn has_undecided(&self) -> bool {
        self.ledger.undecided().next().is_some()
    }

    fn conclude(&mut self) -> Option<Stop> {
        let is_unchecked = self.checks.verified() == 0
            && self.ledger.sole_verdict().is_some()
            && self.choose(Role::Check, Spending::default()) != Choice::Done;
        let stop = (self.given_up.clone())
            .or(is_unchecked.then_some(Stop::Unchecked))
            .or(self.has_undecided().then_some(Stop::Skipped));
        if stop.is_none() {
            Arc::make_mut(&mut self.ledger).review();
        }
        stop
    }
}

impl Engine for Limits {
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
            Some(Request { role: Role::Check, .. })
                if is_skip || self.ledger.conflict.is_some() => {}
            Some(Request { role: Role::Check, .. }) => self.checks.note_agreement(),
            _ if is_skip => {}
            _ => self.checks.note_other(looks_like_check),
        }
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.set_running(cell, false);
    }

    /// Far on the failing side, programs crash and formulas leave their domain. That does not speak
    /// against a cell that is ruled out.
    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        let forgives = error.kind() != ErrorKind::Budget
            && self.ledger.question.grid.contains(cell)
            && self.ledger.failing_cones().any(|cones| cones.implies(cell, false));
        let is_check = |request: &Request| request.cell == cell && request.role == Role::Check;
        let found = (!forgives && self.requests.iter().any(is_check))
            .then(|| self.findings(Status::Interrupted));
        let forgives =
            forgives || found.is_some_and(|found| self.near_check.excuses(cell, error, &found));
        if forgives {
            self.inconclusive.push((cell.to_vec(), error.clone()));
        }
        forgives
    }

    fn is_contradicted(&self) -> bool {
        self.ledger.conflict.is_some()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        result::verdicts(&self.ledger)
    }

    fn progress(&self, spending: Spending) -> Progress {
        let budget = spending.budget.or(Some(PROBE_LIMIT));
        Progress {
            settled: result::settled(&self.ledger),
            best_cost: self.ledger.cost().map(crate::Value::to_f64),
            ..Progress::new(&self.plan, Spending { budget, ..spending })
        }
    }

    fn findings(&self, status: Status) -> Findings {
        let status = if self.ledger.conflict.is_some() { Status::Contradiction } else { status };
        Findings {
            verified: self.checks.verified(),
            inconclusive: self.inconclusive.clone(),
            ..result::findings(&self.ledger, status)
        }
    }
}
