//! Which cell to probe next.

mod line;
mod peel;

use std::sync::Arc;

pub(crate) use line::doubled;
use num_bigint::BigUint;
use peel::{Question, Schedule};

use crate::Grid;
use crate::knowledge::{Cell, CostFn, Regions, View};

/// A search, as far as choosing its probes goes.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) grid: Grid,
    /// For each axis, whether the core's indexes run against the user's.
    pub(crate) mirrored: Vec<bool>,
    /// The threshold as a number, or NaN.
    pub(crate) target: f64,
    pub(crate) low_passes: bool,
    pub(crate) seeks_match: bool,
    pub(crate) cost: Option<Arc<CostFn>>,
    pub(crate) budget: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) guided: bool,
}

pub(crate) fn bound(grid: &Grid, _guided: bool) -> BigUint {
    peel::peel_bound(grid.shape())
}

pub(crate) struct Chooser(Option<Schedule>, Regions);

impl Chooser {
    pub(crate) fn new(problem: Problem) -> Self {
        let shape = problem.grid.shape();
        Self((!shape.is_empty()).then(|| Schedule::peel(shape)), Regions::whole(shape))
    }

    pub(crate) fn next(&mut self, view: View<'_>, _spent: u64) -> Option<Cell> {
        if let Some(schedule) = &mut self.0
            && let Question::Probe(cell) = schedule.question(view)
        {
            schedule.asked();
            return Some(cell);
        }
        self.1.next(view).map(|region| region.lo.clone())
    }
}
