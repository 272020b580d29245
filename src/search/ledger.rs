//! The answers of one search, and what follows from them for its query.

use super::cost::Pricing;
use super::orientation::Orientation;
use super::{Contradiction, Query, QueryError, verify};
use crate::knowledge::{Knowledge, View, below};
use crate::{Answer, Grid};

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

/// Why an answer was refused. The search is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TellError {
    /// The cell is not in the grid.
    #[error("cell {cell:?} is not in the grid")]
    #[non_exhaustive]
    OutOfRange {
        /// The cell's indexes.
        cell: Vec<u64>,
    },
    /// The entry cannot be compared with the threshold, as NaN cannot.
    #[error("the entry at {at} is NaN, or has no order")]
    #[non_exhaustive]
    Unordered {
        /// The cell, in the axes' names and values.
        at: String,
    },
    /// The answer is [`Answer::Fail`], which does not say on which side of the value it lies.
    #[error("{at} failed without an entry, and `find` needs one")]
    #[non_exhaustive]
    FailInFind {
        /// The cell, in the axes' names and values.
        at: String,
    },
    /// The cell passes, and its cost is NaN.
    #[error("the cost is NaN at {at}")]
    #[non_exhaustive]
    CostNotANumber {
        /// The cell, in the axes' names and values.
        at: String,
    },
}

/// Probes are named by their id in `knowledge`, and cells are in the core's indexes.
#[derive(Clone)]
pub(super) struct Ledger<T> {
    pub(super) grid: Grid,
    pub(super) query: Query<T>,
    pub(super) orientation: Orientation,
    pub(super) knowledge: Knowledge,
    pub(super) answers: Vec<Probe<T>>,
    /// The place in `answers` of each probe, which differs from its id once there are skips.
    places: Vec<usize>,
    pub(super) matched: Option<usize>,
    pub(super) pricing: Option<Pricing>,
    pub(super) contradiction: Option<Contradiction<T>>,
}

impl<T: PartialOrd + Clone> Ledger<T> {
    pub(super) fn new(grid: &Grid, query: Query<T>) -> Result<Self, QueryError> {
        query.check()?;
        if let Some(open) = grid.axes().iter().find(|axis| axis.is_open() && grid.axes().len() > 1)
        {
            return Err(QueryError::OpenAxis { axis: open.name().to_owned() });
        }
        let orientation = Orientation::new(grid, query.low_passes());
        Ok(Self {
            pricing: query.cost.as_ref().map(|cost| cost.orient(grid, &orientation)).transpose()?,
            grid: grid.clone(),
            query,
            orientation,
            knowledge: Knowledge::new(grid.shape()),
            answers: Vec::new(),
            places: Vec::new(),
            matched: None,
            contradiction: None,
        })
    }

    /// Takes in an answer, and returns whether it confirmed a verdict that was only inferred.
    /// `unknown` vouches that the cell has no verdict yet, which saves looking it up.
    pub(super) fn record(
        &mut self,
        index: &[u64],
        cell: &[u64],
        answer: Answer<T>,
        unknown: bool,
    ) -> Result<bool, TellError> {
        let at = || self.grid.describe(index);
        let (passes, matches, value) = match &answer {
            Answer::Entry(entry) => {
                let reading =
                    self.query.read(entry).ok_or_else(|| TellError::Unordered { at: at() })?;
                (reading.passes, reading.matches, (self.query.number)(entry))
            }
            Answer::Fail(_) if self.query.match_up_to.is_some() => {
                return Err(TellError::FailInFind { at: at() });
            }
            Answer::Fail(_) => (false, false, f64::NAN),
            Answer::Skip => {
                if self.knowledge.find(cell).is_none()
                    && self.knowledge.skipped.insert(cell.to_vec())
                {
                    self.answers.push(Probe { index: index.into(), answer });
                }
                return Ok(false);
            }
        };
        let cost = self.pricing.as_ref().filter(|_| passes).map(|pricing| (pricing.cost)(cell));
        if cost.is_some_and(f64::is_nan) {
            return Err(TellError::CostNotANumber { at: at() });
        }

        let probe = Probe { index: index.into(), answer };
        let known = if unknown { None } else { self.knowledge.verdict(cell) };
        if known == Some(!passes) {
            if self.contradiction.is_none() {
                self.contradiction = self.contradict(&probe, cell, passes);
            }
            self.answers.push(probe);
            return Ok(false);
        }
        if known.is_some() && self.knowledge.find(cell).is_some() {
            return Ok(false);
        }

        let id = self.knowledge.len();
        self.knowledge.record(cell, passes, value, known.is_some());
        self.knowledge.skipped.remove(cell);
        self.places.push(self.answers.len());
        self.answers.push(probe);
        self.matched = self.matched.or(matches.then_some(id));
        if let (Some(pricing), Some(cost)) = (&mut self.pricing, cost)
            && pricing.best.is_none_or(|(_, best)| cost < best)
        {
            pricing.best = Some((id, cost));
        }
        Ok(known.is_some())
    }

    /// Of the probes that conflict with this one, the one that differs on the fewest axes shows
    /// best which axis is at fault.
    fn contradict(&self, probe: &Probe<T>, cell: &[u64], passes: bool) -> Option<Contradiction<T>> {
        let knowledge = &self.knowledge;
        let differing =
            |id: usize| (0..cell.len()).filter(move |&k| knowledge.cell(id)[k] != cell[k]);
        let conflicts = |&id: &usize| {
            let other = knowledge.cell(id);
            knowledge.passes(id) != passes
                && if passes { below(cell, other) } else { below(other, cell) }
        };
        let other =
            (0..knowledge.len()).filter(conflicts).min_by_key(|&id| differing(id).count())?;
        let mut axes: Vec<usize> = differing(other).collect();
        axes.sort_by_cached_key(|&k| -verify::wrong_way_lead(self, k));
        let (new, old) = (probe.clone(), self.probe(other).clone());
        let (passing, failing) = if passes { (new, old) } else { (old, new) };
        Some(Contradiction { passing, failing, axes })
    }
}

impl<T> Ledger<T> {
    pub(super) fn probe(&self, id: usize) -> &Probe<T> {
        &self.answers[self.places[id]]
    }

    pub(super) fn best_cost(&self) -> Option<f64> {
        Some(self.pricing.as_ref()?.best?.1)
    }

    pub(super) fn view(&self) -> View<'_> {
        let ceiling = self.pricing.as_ref().map(|pricing| &*pricing.cost).zip(self.best_cost());
        View { knowledge: &self.knowledge, ceiling }
    }

    /// The skipped cells that hide part of the answer.
    pub(super) fn undecided(&self) -> impl Iterator<Item = &Vec<u64>> {
        let hides =
            |cell: &&Vec<u64>| self.matched.is_none() && self.view().verdict(cell).is_none();
        self.knowledge.skipped.iter().filter(hides)
    }
}
