//! The search of one limit, apart from its scheduler.

use super::doubt::Doubt;
use super::ledger::SearchLedger;
use super::outcome::Outcome;
use super::query::Query;
use super::requests::CellRequests;
use super::setup::{Extras, Setup};
use super::snapshot::LentLedger;
use crate::engine::{Choice, Proposer, Role, Spending, Stop};
use crate::{Answer, Grid, Options, Plan, Progress, QueryError, Status, TellError};

/// Cells are in the user's indexes.
pub(crate) struct Prover<T> {
    pub(super) ledger: LentLedger<T>,
    pub(super) requests: CellRequests,
    plan: Plan,
}

impl<T: PartialOrd + Clone> Prover<T> {
    pub(crate) fn new(
        grid: &Grid,
        query: Query<T>,
        options: &Options,
        extras: Extras,
    ) -> Result<Self, QueryError> {
        let setup = Setup::new(grid, query, extras)?;
        let search_budget = options.search_budget_with_votes(grid, extras.repeat);
        Ok(Self {
            requests: CellRequests::new(&setup, options, search_budget),
            ledger: LentLedger::new(SearchLedger::new(setup.into())),
            plan: extras.plan(grid, options),
        })
    }

    pub(crate) fn tell(&mut self, cell: &[u64], answer: Answer<T>) -> Result<(), TellError> {
        if !self.ledger.setup.grid.contains(cell) {
            return Err(TellError::OutOfRange { cell: cell.to_vec() });
        }
        self.requests.answer(self.ledger.edit(), cell, answer)
    }

    pub(crate) fn withdraw(&mut self, cell: &[u64]) {
        let Setup { grid, orientation, .. } = &*self.ledger.setup;
        if grid.contains(cell) {
            self.requests.withdraw(&orientation.mirror(cell));
        }
    }

    pub(crate) fn outcome(&self, status: Status, probes: u64) -> Outcome<T> {
        let status =
            if self.ledger.contradiction.is_some() { Status::Contradiction } else { status };
        Outcome::new(&self.ledger, status, probes, self.requests.verified())
    }

    pub(crate) fn is_contradicted(&self) -> bool {
        self.ledger.contradiction.is_some()
    }

    /// Whether a match or a contradiction has ended the search.
    fn is_over(&self) -> bool {
        self.ledger.contradiction.is_some() || self.ledger.matched.is_some()
    }
}

impl<T> Prover<T> {
    pub(crate) fn progress(&self, spending: Spending) -> Progress {
        Progress::of_ledger(&self.ledger, &self.plan, spending)
    }

    /// How far the entries are out of order, and what that puts in doubt. See [`Extras::watches`].
    pub(crate) fn doubt(&self) -> Doubt {
        Doubt::new(&self.ledger)
    }

    /// Whether the answers so far imply that `cell` fails, so that its own is not needed.
    pub(crate) fn is_inferred_to_fail(&self, cell: &[u64]) -> bool {
        let Setup { grid, orientation, .. } = &*self.ledger.setup;
        grid.contains(cell)
            && self.ledger.sure().knowledge.witness(&orientation.mirror(cell), false).is_some()
    }
}

impl<T: PartialOrd + Clone> Proposer for Prover<T> {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if self.is_over() {
            return Choice::Done;
        }
        self.requests.choose(&mut self.ledger, role, spending)
    }

    fn start(&mut self, cell: &[u64], _role: Role) {
        self.requests.start(&self.ledger.setup.orientation.mirror(cell));
    }

    fn needs(&self, cell: &[u64], role: Role) -> bool {
        let cell = self.ledger.setup.orientation.mirror(cell);
        !self.is_over() && (role == Role::Check || self.requests.needs(&self.ledger, &cell))
    }

    fn has_undecided(&self) -> bool {
        self.ledger.undecided().next().is_some()
    }

    fn conclude(&mut self) -> Option<Stop> {
        if !self.is_over()
            && let Some(found) = self.ledger.doubt_of_sole_verdict()
        {
            self.ledger.edit().contradiction = Some(found);
        }
        match self.has_undecided() {
            _ if self.is_over() => None,
            true => Some(Stop::Skipped),
            false => self.requests.lacks_checks(&mut self.ledger).then_some(Stop::Unchecked),
        }
    }
}
