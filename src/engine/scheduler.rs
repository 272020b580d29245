//! The one scheduler. It owns the jobs, the budget and the cap on skips, and says when to stop.

use std::collections::HashSet;

use super::findings::Stop;
use super::options::Options;
use super::progress::Spending;
use super::status::{Status, Step};
use crate::Grid;
use crate::order::Cell;

/// Why a cell is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The answer needs it.
    Search,
    /// It puts the answer to the test. Part of a budget is kept for these.
    Check,
}

/// What an engine wants next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Probe(Cell),
    /// It has more to ask, but not before an answer comes or the budget allows it.
    Wait,
    /// It has no more to ask, unless a running probe changes that.
    Done,
}

impl From<Option<Cell>> for Choice {
    fn from(cell: Option<Cell>) -> Self {
        cell.map_or(Self::Done, Self::Probe)
    }
}

/// What the scheduler needs of an engine, whatever the type of its entries.
pub(crate) trait Proposer {
    /// The next cell in this role. It stays the choice until it starts or is no longer needed.
    fn choose(&mut self, role: Role, spending: Spending) -> Choice;

    /// Notes that a probe has started. A wrapper may have chosen it in place of the engine's cell.
    fn start(&mut self, cell: &[u64], role: Role);

    /// Whether the answer of a running probe could still change the result.
    fn needs(&self, cell: &[u64], role: Role) -> bool;

    /// Whether skipped cells hide part of the answer.
    fn has_undecided(&self) -> bool;

    /// Takes a last look at a search that is done, and says why it is not complete, if it is not.
    fn conclude(&mut self) -> Option<Stop>;
}

/// Where a search stops though no budget says so.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Caps {
    /// With no budget: the probes after which it stops, before time or memory run out.
    pub(crate) probes: Option<u64>,
    /// The skips after which it stops, once one of them hides part of the answer.
    pub(crate) skips: Option<u64>,
}

#[derive(Debug)]
pub(crate) struct Scheduler {
    jobs: usize,
    budget: Option<u64>,
    /// The part of the budget that is not kept for checks.
    search_budget: Option<u64>,
    /// The most probes that one answer takes, since it may be put to a vote.
    repeat: u64,
    caps: Caps,
    /// If each probe is a fresh draw: the cells that have answered, whose skips are accidents.
    drawn: Option<HashSet<Cell>>,
    running: Vec<(Cell, Role)>,
    pub(crate) probes: u64,
    skips: u64,
    pub(crate) status: Status,
    pub(crate) stop: Option<Stop>,
}

impl Scheduler {
    pub(crate) fn new(grid: &Grid, options: &Options, repeat: u64, caps: Caps) -> Self {
        Self {
            jobs: options.jobs,
            budget: options.budget,
            search_budget: options.search_budget_with_votes(grid, repeat),
            repeat,
            caps,
            drawn: None,
            running: Vec::new(),
            probes: 0,
            skips: 0,
            status: Status::Interrupted,
            stop: None,
        }
    }

    /// For an engine that probes a cell many times, and spreads its checks over the budget itself.
    pub(crate) fn of_draws(self) -> Self {
        Self { search_budget: self.budget, drawn: Some(HashSet::new()), ..self }
    }

    pub(crate) fn spending(&self) -> Spending {
        let (probes, running, budget) = (self.probes, self.running.len(), self.budget);
        Spending { probes, running, budget, may_start: running < self.jobs }
    }

    /// Searches within the search's share of the budget, then checks, then gives back what is left.
    pub(crate) fn ask(&mut self, engine: &mut (impl Proposer + ?Sized)) -> Step {
        (self.status, self.stop) = (Status::Interrupted, None);
        let spending = self.spending();
        if !spending.may_start && self.needed(engine).next().is_some() {
            return Step::Waiting;
        }
        let within = |budget: Option<u64>, probes: u64| budget.is_none_or(|budget| probes < budget);
        // A vote that has begun may take all its repeats, and must leave the checks their share.
        let votes = (self.repeat - 1).saturating_mul(self.running.len() as u64 + 1);
        let cap = self.cap_met(engine);
        let may_search =
            cap.is_none() && within(self.search_budget, self.probes.saturating_add(votes));
        let may_probe = within(self.budget, self.probes);

        let may_start = spending.may_start && may_search;
        let mut next = engine.choose(Role::Search, Spending { may_start, ..spending });
        if may_search && let Some(step) = self.start(engine, &next, Role::Search) {
            return step;
        }
        if self.needed(engine).any(|role| role == Role::Search) {
            return Step::Waiting;
        }
        if may_probe {
            let check = engine.choose(Role::Check, spending);
            if let Some(step) = self.start(engine, &check, Role::Check) {
                return step;
            }
        }
        if may_probe && !may_search && cap.is_none() && next != Choice::Done {
            next = engine.choose(Role::Search, spending);
            if let Some(step) = self.start(engine, &next, Role::Search) {
                return step;
            }
        }
        if self.needed(engine).next().is_some() {
            return Step::Waiting;
        }
        self.stop = if next == Choice::Done { engine.conclude() } else { cap };
        self.status = match &self.stop {
            Some(stop) => stop.status(),
            None if next == Choice::Done => Status::Complete,
            None => Status::Budget,
        };
        Step::Finished
    }

    /// The roles of the running probes that could still change the result.
    fn needed<'a>(&'a self, engine: &'a (impl Proposer + ?Sized)) -> impl Iterator<Item = Role> {
        self.running.iter().filter(|(cell, role)| engine.needs(cell, *role)).map(|&(_, role)| role)
    }

    /// The step that a choice leads to, unless it is to do nothing.
    fn start(
        &mut self,
        engine: &mut (impl Proposer + ?Sized),
        choice: &Choice,
        role: Role,
    ) -> Option<Step> {
        let is_running = |cell: &Cell| self.running.iter().any(|(other, _)| other == cell);
        match choice {
            Choice::Done => None,
            Choice::Probe(cell)
                if self.running.len() < self.jobs
                    && (self.drawn.is_some() || !is_running(cell)) =>
            {
                engine.start(cell, role);
                self.running.push((cell.clone(), role));
                self.probes += 1;
                Some(Step::Probe(cell.clone()))
            }
            Choice::Probe(_) | Choice::Wait => (!self.running.is_empty()).then_some(Step::Waiting),
        }
    }

    fn cap_met(&self, engine: &(impl Proposer + ?Sized)) -> Option<Stop> {
        let is_among_skips = |&most: &u64| {
            // Each probe that is running may be one more skip.
            let running = || self.needed(engine).filter(|&role| role == Role::Search).count();
            self.skips + running() as u64 >= most && engine.has_undecided()
        };
        let probes = self.caps.probes.filter(|&most| self.budget.is_none() && self.probes >= most);
        let skips = || self.caps.skips.filter(is_among_skips).map(Stop::SkipLimit);
        probes.map(Stop::ProbeLimit).or_else(skips)
    }

    /// Notes the answer of a cell, asked for or not.
    pub(crate) fn note_answer(&mut self, cell: &[u64], is_skip: bool) {
        let is_accident = match &mut self.drawn {
            Some(drawn) if !is_skip => !drawn.insert(cell.to_vec()),
            drawn => drawn.as_ref().is_some_and(|drawn| drawn.contains(cell)),
        };
        let role = self.withdraw(cell);
        self.skips += u64::from(is_skip && !is_accident && role == Some(Role::Search));
    }

    /// Frees the job of a probe, and gives its role if it was running.
    pub(crate) fn withdraw(&mut self, cell: &[u64]) -> Option<Role> {
        let at = self.running.iter().position(|(other, _)| other == cell)?;
        Some(self.running.remove(at).1)
    }

    pub(crate) fn withdraw_all(&mut self) {
        self.running.clear();
    }

    /// Allows no further probe.
    pub(crate) fn end_budget(&mut self) {
        (self.budget, self.search_budget) = (Some(0), Some(0));
    }
}
