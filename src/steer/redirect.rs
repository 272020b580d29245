//! An engine whose every probe a policy may replace with another.

use std::collections::HashSet;
use std::sync::Arc;

use crate::engine::{Choice, Engine, Findings, Proposer, Role, Seen, Spending, Stop, Verdicts};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::{Answer, Probe, Progress, Status};

/// The search gives up once this many cells that it needs were declined. It would try all the others.
const MOST_DECLINED: u64 = 100;

/// What to do about a cell that the inner engine asks for.
#[derive(Debug, PartialEq)]
pub(super) enum Detour {
    Keep,
    /// Probe this cell first. The engine asks for its own again if it still needs it.
    First(Vec<u64>),
    /// Never probe it. The engine takes it for a skip, and this check is made in its place.
    Decline(Option<Vec<u64>>),
    /// Decide once an open probe is answered.
    Wait,
}

pub(super) trait Policy: Send {
    fn choose(
        &mut self,
        wanted: &[u64],
        role: Role,
        history: &History,
        engine: &dyn Engine,
    ) -> Detour;

    fn amend(&self, _findings: &mut Findings) {}
}

/// The probes so far.
#[derive(Default)]
pub(super) struct History {
    /// In order of arrival.
    pub(super) answers: Vec<Seen>,
    pub(super) open: Vec<Vec<u64>>,
    /// The cells that were answered or declined.
    closed: HashSet<Vec<u64>>,
}

impl History {
    pub(super) fn record(&mut self, cell: &[u64], answer: &Answer<Measurements>) {
        self.close(cell);
        self.closed.insert(cell.to_vec());
        self.answers.push(Probe::new(cell, answer.clone()));
    }

    pub(super) fn close(&mut self, cell: &[u64]) {
        self.open.retain(|open| open != cell);
    }

    pub(super) fn is_closed(&self, cell: &[u64]) -> bool {
        self.closed.contains(cell)
    }

    pub(super) fn is_open(&self, cell: &[u64]) -> bool {
        self.open.iter().any(|open| open == cell)
    }

    pub(super) fn is_new(&self, cell: &[u64]) -> bool {
        !self.is_closed(cell) && !self.is_open(cell)
    }
}

/// It suits engines that never probe a cell twice, and so need no order of asking.
pub(super) struct Redirect<P> {
    engine: Box<dyn Engine>,
    policy: P,
    history: History,
    /// The open probes that were made in place of the inner engine's checks.
    checks: Vec<Vec<u64>>,
    /// How many of those gave a verdict.
    verified: u64,
    declined: HashSet<Vec<u64>>,
    /// How many of those were no checks.
    missed: u64,
}

impl<P: Policy + 'static> Redirect<P> {
    pub(super) fn boxed(engine: Box<dyn Engine>, policy: P) -> Box<dyn Engine> {
        let (history, declined) = Default::default();
        Box::new(Self {
            engine,
            policy,
            history,
            checks: Vec::new(),
            verified: 0,
            declined,
            missed: 0,
        })
    }
}

impl<P: Policy> Proposer for Redirect<P> {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        while self.missed < MOST_DECLINED {
            let wanted = match self.engine.choose(role, spending) {
                Choice::Probe(cell) if spending.may_start && !self.history.is_open(&cell) => cell,
                choice => return choice,
            };
            match self.policy.choose(&wanted, role, &self.history, &*self.engine) {
                Detour::Keep => return Choice::Probe(wanted),
                Detour::First(cell) => return Choice::Probe(cell),
                Detour::Wait => return Choice::Wait,
                Detour::Decline(check) => {
                    self.missed += u64::from(role == Role::Search);
                    // A skip of a cell that was asked for is never refused.
                    let _ = self.engine.tell(&wanted, None, Answer::Skip);
                    self.history.closed.insert(wanted.clone());
                    self.declined.insert(wanted);
                    if let Some(cell) = check {
                        self.checks.push(cell.clone());
                        return Choice::Probe(cell);
                    }
                }
            }
        }
        Choice::Done
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.history.open.push(cell.to_vec());
        self.engine.start(cell, role);
    }

    fn needs(&self, cell: &[u64], role: Role) -> bool {
        self.engine.needs(cell, role)
    }

    fn has_undecided(&self) -> bool {
        self.engine.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        if self.missed >= MOST_DECLINED {
            return Some(Stop::OutOfReach);
        }
        let stop = self.engine.conclude()?;
        let is_declined = |cell: &Vec<u64>| self.declined.contains(cell);
        let is_cut_short = stop == Stop::Skipped
            && self.engine.findings(Status::Undecided).undecided.iter().any(is_declined);
        Some(if is_cut_short { Stop::OutOfReach } else { stop })
    }
}

impl<P: Policy> Engine for Redirect<P> {
    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.engine.tell(cell, None, answer.clone())?;
        let was_check = self.checks.extract_if(.., |check| check == cell).count() > 0;
        self.verified += u64::from(was_check && answer != Answer::Skip);
        self.history.record(cell, &answer);
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.history.close(cell);
        self.checks.retain(|check| check != cell);
        self.engine.withdraw(cell, None);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn is_contradicted(&self) -> bool {
        self.engine.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        self.engine.verdicts()
    }

    fn progress(&self, spending: Spending) -> Progress {
        self.engine.progress(spending)
    }

    fn findings(&self, status: Status) -> Findings {
        let mut findings = self.engine.findings(status);
        let is_declined =
            |seen: &Seen| *seen.answer() == Answer::Skip && self.declined.contains(seen.index());
        findings.answers.retain(|seen| !is_declined(seen));
        findings.verified = findings.verified.max(self.verified);
        self.policy.amend(&mut findings);
        findings
    }
}
