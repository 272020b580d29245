//! An engine whose every probe a policy may replace with another.

use std::collections::HashSet;

use crate::engine::{Engine, Findings, Seen, Stop};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::{Answer, Probe, Progress, Status, Step};

/// The search gives up once this many cells that it needs were declined. It would try all the others.
const MOST_DECLINED: u64 = 100;

/// What to do about a cell that the inner engine asks for.
#[derive(Debug, PartialEq)]
pub(super) enum Choice {
    Keep,
    /// Probe this cell first. The engine asks for its own again if it still needs it.
    First(Vec<u64>),
    /// Never probe it. The engine takes it for a skip, and this check is made in its place.
    Decline(Option<Vec<u64>>),
    /// Decide once an open probe is answered.
    Wait,
}

pub(super) trait Policy: Send {
    fn choose(&mut self, wanted: &[u64], history: &History, engine: &dyn Engine) -> Choice;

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
    jobs: usize,
    probes: u64,
}

impl<P: Policy + 'static> Redirect<P> {
    pub(super) fn boxed(engine: Box<dyn Engine>, policy: P, jobs: usize) -> Box<dyn Engine> {
        Box::new(Self {
            engine,
            policy,
            history: History::default(),
            checks: Vec::new(),
            verified: 0,
            declined: HashSet::new(),
            missed: 0,
            jobs,
            probes: 0,
        })
    }

    fn give(&mut self, cell: Vec<u64>) -> Step {
        self.history.open.push(cell.clone());
        self.set_probes(self.probes + 1);
        Step::Probe(cell)
    }
}

impl<P: Policy + 'static> Engine for Redirect<P> {
    fn ask(&mut self) -> Step {
        loop {
            let wanted = match self.engine.ask() {
                Step::Probe(cell) => cell,
                Step::Finished if !self.checks.is_empty() => return Step::Waiting,
                step => return step,
            };
            let choice = if self.history.is_open(&wanted) || self.history.open.len() >= self.jobs {
                Choice::Wait
            } else {
                self.policy.choose(&wanted, &self.history, &*self.engine)
            };
            match choice {
                Choice::First(cell) if cell != wanted => {
                    self.engine.withdraw(&wanted, None);
                    return self.give(cell);
                }
                Choice::Keep | Choice::First(_) => return self.give(wanted),
                Choice::Wait => {
                    self.engine.withdraw(&wanted, None);
                    self.engine.set_probes(self.probes);
                    return Step::Waiting;
                }
                Choice::Decline(check) => {
                    self.missed += u64::from(!self.engine.is_check(&wanted));
                    if self.missed == MOST_DECLINED {
                        self.engine.end_budget();
                    }
                    // A skip of a cell that was asked for is never refused.
                    let _ = self.engine.tell(&wanted, None, Answer::Skip);
                    self.engine.set_probes(self.probes);
                    self.history.closed.insert(wanted.clone());
                    self.declined.insert(wanted);
                    if let Some(cell) = check {
                        self.checks.push(cell.clone());
                        return self.give(cell);
                    }
                }
            }
        }
    }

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

    fn set_probes(&mut self, probes: u64) {
        self.probes = probes;
        self.engine.set_probes(probes);
    }

    fn end_budget(&mut self) {
        self.engine.end_budget();
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn is_check(&self, cell: &[u64]) -> bool {
        self.checks.iter().any(|check| check == cell) || self.engine.is_check(cell)
    }

    fn progress(&self) -> Progress {
        Progress { running: self.history.open.len(), ..self.engine.progress() }
    }

    fn findings(&self) -> Findings {
        let mut findings = self.engine.findings();
        let is_declined =
            |seen: &Seen| *seen.answer() == Answer::Skip && self.declined.contains(seen.index());
        findings.answers.retain(|seen| !is_declined(seen));
        findings.verified = findings.verified.max(self.verified);
        let is_cut_short = match findings.status {
            Status::Budget => self.missed >= MOST_DECLINED,
            Status::Undecided if findings.stop != Some(Stop::DirectionsUnknown) => {
                findings.undecided.iter().any(|cell| self.declined.contains(cell))
            }
            _ => false,
        };
        if is_cut_short {
            (findings.status, findings.stop) = (Status::Undecided, Some(Stop::OutOfReach));
        }
        self.policy.amend(&mut findings);
        findings
    }
}

/// Whether the probes so far include a pass and a fail.
pub(super) fn has_both_verdicts(findings: &Findings) -> bool {
    let verdict = |seen: &Seen| findings.question.verdict(seen.index(), seen.answer());
    [true, false]
        .iter()
        .all(|&wanted| findings.answers.iter().any(|seen| verdict(seen) == Some(wanted)))
}
