//! Oracles that follow a script, and a search to run over them.

use std::{collections::VecDeque, sync::Mutex, time::Duration};

use monoseek::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use monoseek::{Answer, Grid, Options, Outcome, Query, Search, Status, Threshold};

pub type Evaluation<T> = Result<Answer<T>, OracleError>;

pub fn error<T>(kind: ErrorKind) -> Evaluation<T> {
    Err(OracleError::new(kind, "scripted"))
}

/// Gives its evaluations in turn, each after a second of virtual time, and panics past the last.
pub struct Scripted<T>(Mutex<VecDeque<Evaluation<T>>>);

impl<T> Scripted<T> {
    pub fn new(evaluations: impl IntoIterator<Item = Evaluation<T>>) -> Self {
        Self(Mutex::new(evaluations.into_iter().collect()))
    }

    pub fn entries(entries: impl IntoIterator<Item = T>) -> Self {
        Self::new(entries.into_iter().map(|entry| Ok(Answer::Entry(entry))))
    }

    pub fn left(&self) -> usize {
        self.0.lock().unwrap().len()
    }
}

#[async_trait]
impl<T: Send> Oracle for Scripted<T> {
    type Entry = T;

    async fn probe(&self, _cell: &[u64]) -> Evaluation<T> {
        tokio::time::sleep(Duration::from_secs(1)).await;
        self.0.lock().unwrap().pop_front().expect("one probe too many")
    }
}

pub fn search(grid: &Grid, options: &Options) -> Search<u64> {
    Search::new(grid, Query::frontier(Threshold::AtMost(20)), options).unwrap()
}

pub fn edge(outcome: &Outcome<u64>) -> Vec<Vec<u64>> {
    assert_eq!(outcome.status(), Status::Complete);
    let mut cells: Vec<_> = outcome.passing_edge().iter().map(|p| p.index().to_vec()).collect();
    cells.sort();
    cells
}
