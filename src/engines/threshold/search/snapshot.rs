//! Letting outcomes read a search's ledger without a copy of it.
//!
//! A snapshot borrows the ledger until the search next changes it. It also keeps the answers, which
//! costs nothing. If it is read after that, it works its own ledger out from them, once.

use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::ledger::SearchLedger;
use super::log::SharedLog;
use super::setup::Setup;
use crate::engine::Probe;

/// The ledger as it stood at one time, unless the search has taken it back.
struct Loan<T>(Mutex<Option<Arc<SearchLedger<T>>>>);

impl<T> Loan<T> {
    fn lock(&self) -> MutexGuard<'_, Option<Arc<SearchLedger<T>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A search's own ledger.
pub(super) struct LentLedger<T> {
    ledger: Arc<SearchLedger<T>>,
    loan: OnceLock<Arc<Loan<T>>>,
}

impl<T: Clone> LentLedger<T> {
    pub(super) fn new(ledger: SearchLedger<T>) -> Self {
        Self { ledger: Arc::new(ledger), loan: OnceLock::new() }
    }

    /// The ledger, to change. It is copied only if another thread is reading it at this moment.
    pub(super) fn edit(&mut self) -> &mut SearchLedger<T> {
        if let Some(loan) = self.loan.take() {
            *loan.lock() = None;
        }
        Arc::make_mut(&mut self.ledger)
    }

    pub(super) fn snapshot(&self) -> Snapshot<T> {
        let loan = self.loan.get_or_init(|| Arc::new(Loan(Some(self.ledger.clone()).into())));
        Snapshot { setup: self.setup.clone(), answers: self.answers.clone(), loan: loan.clone() }
    }
}

impl<T> Deref for LentLedger<T> {
    type Target = SearchLedger<T>;

    fn deref(&self) -> &SearchLedger<T> {
        &self.ledger
    }
}

#[derive(Clone)]
pub(super) struct Snapshot<T> {
    pub(super) setup: Arc<Setup<T>>,
    pub(super) answers: SharedLog<Probe<T>>,
    loan: Arc<Loan<T>>,
}

impl<T: PartialOrd + Clone> Snapshot<T> {
    pub(super) fn ledger(&self) -> Arc<SearchLedger<T>> {
        self.loan.lock().get_or_insert_with(|| self.replay().into()).clone()
    }

    fn replay(&self) -> SearchLedger<T> {
        let mut ledger = SearchLedger::new(self.setup.clone());
        for probe in self.answers.iter() {
            let cell = self.setup.orientation.mirror(probe.index());
            ledger.record(probe.clone(), &cell, false).expect("this answer was taken before");
        }
        ledger
    }
}
