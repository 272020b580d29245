//! Letting outcomes read a search's ledger without a copy of it.
//!
//! A snapshot borrows the ledger until the search next changes it. It also keeps the answers, which
//! costs nothing. If it is read after that, it works its own ledger out from them, once.

use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::ledger::Ledger;
use super::log::Log;
use super::setup::Setup;
use crate::engine::Probe;

/// The ledger as it stood at one time, unless the search has taken it back.
struct Loan<T>(Mutex<Option<Arc<Ledger<T>>>>);

impl<T> Loan<T> {
    fn lock(&self) -> MutexGuard<'_, Option<Arc<Ledger<T>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A search's own ledger.
pub(super) struct Shared<T> {
    ledger: Arc<Ledger<T>>,
    loan: OnceLock<Arc<Loan<T>>>,
}

impl<T: Clone> Shared<T> {
    pub(super) fn new(ledger: Ledger<T>) -> Self {
        Self { ledger: Arc::new(ledger), loan: OnceLock::new() }
    }

    /// The ledger, to change. It is copied only if another thread is reading it at this moment.
    pub(super) fn edit(&mut self) -> &mut Ledger<T> {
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

impl<T> Deref for Shared<T> {
    type Target = Ledger<T>;

    fn deref(&self) -> &Ledger<T> {
        &self.ledger
    }
}

#[derive(Clone)]
pub(super) struct Snapshot<T> {
    pub(super) setup: Arc<Setup<T>>,
    pub(super) answers: Log<Probe<T>>,
    loan: Arc<Loan<T>>,
}

impl<T: PartialOrd + Clone> Snapshot<T> {
    pub(super) fn ledger(&self) -> Arc<Ledger<T>> {
        self.loan.lock().get_or_insert_with(|| self.replay().into()).clone()
    }

    fn replay(&self) -> Ledger<T> {
        let mut ledger = Ledger::new(self.setup.clone());
        for probe in self.answers.iter() {
            let cell = self.setup.orientation.mirror(probe.index());
            ledger.record(probe.clone(), &cell, false).expect("this answer was taken before");
        }
        ledger
    }
}
