//! A cell with its answer.

use crate::Answer;

/// A cell and its answer.
///
/// ```
/// # use monoseek::{Driver, Grid, Options, Query, Search, oracle};
/// # let mut search = Search::new(&Grid::from_shape([99])?, Query::find(49), &Options::new())?;
/// # let squares = oracle::from_fn(|cell| cell[0] * cell[0]);
/// # let outcome = futures::executor::block_on(Driver::new(&squares).run(&mut search));
/// let probe = outcome.matched().expect("49 is a square");
/// assert_eq!((probe.index(), probe.entry()), (&[7][..], Some(&49)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Probe<T> {
    index: Box<[u64]>,
    answer: Answer<T>,
}

impl<T> Probe<T> {
    pub(crate) fn new(index: &[u64], answer: Answer<T>) -> Self {
        Self { index: index.into(), answer }
    }

    /// The cell: one index per axis, counted from 0.
    pub fn index(&self) -> &[u64] {
        &self.index
    }

    /// What the oracle said.
    pub fn answer(&self) -> &Answer<T> {
        &self.answer
    }

    /// The cell's entry, if the oracle gave one.
    pub fn entry(&self) -> Option<&T> {
        self.answer.entry()
    }
}
