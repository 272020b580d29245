//! What a run needs from each way of turning draws into claims.

use super::claims::Claims;
use super::sample::DrawReading;
use super::skips::Skips;
use crate::engine::{FlakyFindings, Stop};
use crate::order::Cell;

/// A draw whose turn to be counted has come.
#[derive(Clone, Debug)]
pub(super) struct CountedDraw {
    /// In the user's indexes.
    pub(super) cell: Cell,
    /// One for each limit that needs a probe. A draw that was started and never answered has none.
    pub(super) readings: Option<Vec<DrawReading>>,
    /// Whether its place in the sequence was fixed before its answer was known. Only then may it
    /// be bet on.
    pub(super) in_order: bool,
}

impl CountedDraw {
    pub(super) fn new(cell: &[u64], readings: Option<Vec<DrawReading>>) -> Self {
        Self { cell: cell.to_vec(), readings, in_order: true }
    }

    pub(super) fn reading(&self, limit: usize) -> Option<DrawReading> {
        self.readings.as_ref().map(|readings| readings[limit])
    }
}

/// What the choice of a cell may depend on, and a claim may not.
pub(super) struct DrawContext<'a> {
    /// The cells of the draws that are asked for and not yet counted.
    pub(super) uncounted: &'a [&'a Cell],
    /// What is left of the budget.
    pub(super) left: u64,
    /// The unknown cells that a line may keep.
    pub(super) within: u64,
    pub(super) skips: &'a Skips,
}

impl DrawContext<'_> {
    pub(super) fn uncounted_at(&self, cell: &[u64]) -> f64 {
        self.uncounted.iter().filter(|other| other[..] == *cell).count() as f64
    }
}

/// Why a method needs no more draws.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum MethodEnding {
    Complete,
    /// No monotone source explains the draws at these cells, by this limit.
    Conflict {
        limit: usize,
        passing: Cell,
        failing: Cell,
    },
    Stopped(Stop),
}

pub(super) trait DrawMethod: Send {
    /// Bets on the next draw by the earlier ones alone, then learns from it.
    fn count(&mut self, draw: &CountedDraw);

    /// What is sure.
    fn claims(&self) -> &Claims;

    /// Why no more draws are needed, once that is so.
    fn ending(&self, within: u64) -> Option<MethodEnding>;

    /// The cell to draw at. There is none if skips bar every cell that is of use.
    fn choose(&mut self, outlook: &DrawContext<'_>) -> Option<Cell>;

    /// Why [`choose`](Self::choose) gave no cell.
    fn why_no_choice(&self) -> Stop {
        Stop::Skipped
    }

    /// The likeliest verdicts.
    fn estimate(&self) -> Claims;

    /// About how many more draws the search takes, if there are grounds to say.
    fn likely_left(&self) -> Option<f64>;

    fn flaky(&self) -> Option<FlakyFindings> {
        None
    }
}
