//! A cell with its answer, and two of those that contradict each other.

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

/// A pass and a fail that cannot both be right if the array is monotone as declared.
///
/// Where every probe has one verdict, it may instead be two entries that are further out of order
/// than the nearest entry is from the threshold. That all cells have the verdict is then not to be
/// believed.
#[derive(Clone, Debug, PartialEq)]
pub struct Contradiction<T> {
    pub(super) passing: Probe<T>,
    pub(super) failing: Probe<T>,
    pub(super) axes: Vec<usize>,
}

impl<T> Contradiction<T> {
    /// The cell that passes, or is nearer to passing. For `find`, it has the greater entry.
    pub fn passing(&self) -> &Probe<T> {
        &self.passing
    }

    /// The cell that fails, or is further from passing, though it should pass at least as easily.
    pub fn failing(&self) -> &Probe<T> {
        &self.failing
    }

    /// The axes on which the two differ, the likeliest to be wrongly declared first. There are
    /// none if one cell was given both verdicts.
    pub fn axes(&self) -> &[usize] {
        &self.axes
    }
}
