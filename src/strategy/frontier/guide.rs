//! What all edge searches learn together.

use std::collections::{BTreeMap, BTreeSet};

use super::costs::Costs;
use super::posterior::Prior;
use crate::knowledge::{Knowledge, View};
use crate::strategy::model::{Model, Surface};
use crate::strategy::problem::Problem;

/// Each time this many lines are searched, comparisons come one line further apart,
const COMPARISON_LINES: usize = 50;
/// up to this, since a comparison costs five fits.
const COMPARISON_PERIOD: usize = 32;
/// After this many hits in a row there is nothing to gain from one.
const COMPARISON_STREAK: usize = 12;
/// with this many more probes than axes, so that the error means something.
const SHARP_SPARE: usize = 2;
/// A prediction within this share of a step usually names the right cell.
pub(super) const EXACT_ERROR: f64 = 0.3;
/// The mean log2 error at the start: trust must be earned.
const FIRST_ERROR: f64 = 3.0;
/// Direct searches start under this mean: half the resolution.
const TRUSTED_ERROR: f64 = -1.0;
/// A hit counts as this, so that it takes several to make up for a wide miss.
const LEAST_LOG_ERROR: f64 = -2.0;
/// A miss counts as at most this, so that one cliff is forgotten in time.
const MOST_LOG_ERROR: f64 = 10.0;
/// The lines that the first error is worth.
const ERROR_PRIOR: f64 = 1.0;
/// The mean follows about the last twenty lines.
const ERROR_RATE: f64 = 0.05;
/// Direct searches need coordinate searches to go on past their first crossing less often than this, as boxes make them.
const MOST_LATE_MOVES: f64 = 0.7;
/// That share follows about the last five edge searches that met a crossing.
const LATE_MOVE_RATE: f64 = 0.2;
/// Hits in a row for each further direct search that shares a fit.
const STREAK_PER_REUSE: usize = 8;

/// The part that a line plays in an edge search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It leads to a cell that the model expects on an edge.
    Direct,
    /// It starts a coordinate search, from a corner.
    First,
    Later,
}

/// Lines are alike if they share a role, a direction and the rough length of their axis.
pub(super) type Kind = (Role, bool, u32);

#[derive(Debug)]
pub(in crate::strategy) struct Guide {
    pub(in crate::strategy) model: Model,
    pub(super) prior: BTreeMap<Kind, Prior>,
    /// For each axis, the indexes at which lines were found to start passing.
    pub(super) crossings: Vec<BTreeSet<u64>>,
    /// The recent mean logarithm of the model's error, in steps of the second finest axis.
    error: f64,
    /// Whether the latest fit predicted its own entries well within such a step.
    pub(in crate::strategy) sharp: bool,
    /// The recent share of coordinate searches that moved on after a line had a crossing.
    late_moves: f64,
    /// Lines since the model last missed, and in all.
    pub(super) streak: usize,
    lines: usize,
    pub(super) costs: Costs,
}

impl Guide {
    pub(in crate::strategy) fn new(problem: &Problem) -> Self {
        Self {
            model: Model::new(problem),
            prior: BTreeMap::new(),
            crossings: vec![BTreeSet::new(); problem.grid.shape().len()],
            error: FIRST_ERROR,
            sharp: false,
            late_moves: 0.0,
            streak: 0,
            lines: 0,
            costs: Costs::new(problem.grid.shape()),
        }
    }

    /// Whether a cell that is on the frontier along one axis is likely to be on an edge.
    pub(super) fn goes_direct(&mut self, view: View<'_>) -> bool {
        (self.sharp || (self.error < TRUSTED_ERROR && self.late_moves < MOST_LATE_MOVES))
            && self.costs.direct_pays(view.knowledge)
    }

    pub(super) fn note_fit(&mut self, knowledge: &Knowledge, surface: &Surface) {
        self.sharp = surface.is_sharp() && knowledge.len() > surface.centre.len() + SHARP_SPARE;
    }

    /// Whether the latest fit can be expected to name the very cell at which a line crosses the frontier.
    pub(super) fn is_exact_along(&self, surface: &Surface, axis: usize) -> bool {
        self.sharp && surface.error < surface.step(axis) * EXACT_ERROR
    }

    pub(super) fn note_late_move(&mut self, moved_on: bool) {
        self.late_moves += (f64::from(moved_on) - self.late_moves) * LATE_MOVE_RATE;
    }

    pub(super) fn note_error(&mut self, steps: f64) {
        // A miss on a flat surface is of zero steps over zero, and as bad as any.
        let steps = if steps.is_nan() { f64::INFINITY } else { steps };
        let log = steps.log2().clamp(LEAST_LOG_ERROR, MOST_LOG_ERROR);
        self.lines += 1;
        let rate = (self.lines as f64 + ERROR_PRIOR).recip().max(ERROR_RATE);
        self.error += (log - self.error) * rate;
        self.streak = if steps > 0.0 { 0 } else { self.streak + 1 };
    }

    /// The longer the model has been right, the more direct searches share one fit.
    pub(super) fn spares_fit(&self) -> bool {
        !self.streak.is_multiple_of((1 + self.streak / STREAK_PER_REUSE).next_power_of_two())
    }

    /// Comparisons are dear, and tell nothing while the model is right.
    pub(super) fn wants_comparison(&self) -> bool {
        let period = (1 + self.lines / COMPARISON_LINES).min(COMPARISON_PERIOD);
        self.streak < COMPARISON_STREAK && self.lines.is_multiple_of(period)
    }
}
