//! What all edge searches learn together.

use std::collections::{BTreeMap, BTreeSet};

use super::costs::Costs;
use super::posterior::Prior;
use crate::engines::threshold::strategy::model::{LocalSurface, Model, RecentMean, SHARP_ERROR};
use crate::engines::threshold::strategy::problem::Problem;
use crate::order::{Knowledge, View};

/// A comparison of predictors costs five fits, so they thin out, until one line in this many has one.
const COMPARISON_PERIOD: usize = 32;
/// A fit's error means something only with this many more probes than axes.
const SHARP_SPARE: usize = 2;
/// The model's mean log2 error at the start, in steps: trust must be earned.
const FIRST_ERROR: f64 = 2.0;
/// Direct searches start once that mean is under this: half a step.
const TRUSTED_ERROR: f64 = -1.0;
/// What one line's log2 error may count as, so that one hit or one cliff does not decide the mean.
const LOG_ERRORS: [f64; 2] = [-2.0, 10.0];
/// After this many right predictions in a row, fewer fits are made: they would only cost time.
const LONG_STREAK: usize = 12;

/// The part that a line plays in an edge search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LineRole {
    /// It leads to a cell that the model expects on an edge.
    Direct,
    /// It starts a coordinate search, from a corner.
    First,
    Later,
}

/// Lines share a prior if they have the same role, and are searched from the same end.
pub(super) type PriorKey = (LineRole, bool);

pub(in crate::engines::threshold::strategy) struct FrontierGuide {
    pub(in crate::engines::threshold::strategy) model: Model,
    pub(super) priors: BTreeMap<PriorKey, Prior>,
    /// For each axis, the indexes at which lines were found to start passing.
    pub(super) crossings: Vec<BTreeSet<u64>>,
    /// The recent mean logarithm of the model's error, in steps of the second finest axis.
    error: RecentMean,
    /// Whether the latest fit predicted its own entries well within such a step.
    pub(in crate::engines::threshold::strategy) sharp: bool,

    /// Lines since the model last missed, and in all.
    streak: usize,
    lines: usize,
    pub(super) costs: Costs,
}

impl FrontierGuide {
    pub(in crate::engines::threshold::strategy) fn new(problem: &Problem) -> Self {
        Self {
            model: Model::new(problem),
            priors: BTreeMap::new(),
            crossings: vec![BTreeSet::new(); problem.grid.shape().len()],
            error: RecentMean::new(FIRST_ERROR),
            sharp: false,

            streak: 0,
            lines: 0,
            costs: Costs::new(problem.grid.shape()),
        }
    }

    /// Whether a cell that is on the frontier along one axis is likely to be on an edge.
    pub(super) fn goes_direct(&mut self, view: View<'_>) -> bool {
        (self.sharp || self.error.value < TRUSTED_ERROR) && self.costs.direct_pays(view.knowledge)
    }

    pub(super) fn note_fit(&mut self, knowledge: &Knowledge, surface: &LocalSurface) {
        self.sharp = surface.is_sharp() && knowledge.len() > surface.centre.len() + SHARP_SPARE;
    }

    /// Whether the latest fit can be expected to name the very cell at which a line crosses.
    pub(super) fn is_exact_along(&self, surface: &LocalSurface, axis: usize) -> bool {
        self.sharp && surface.error < surface.step(axis) * SHARP_ERROR
    }

    /// Takes in by how many steps a line's crossing was mispredicted.
    pub(super) fn note_error(&mut self, steps: f64) {
        // A miss on a flat surface is of zero steps over zero, and as bad as any.
        let steps = if steps.is_nan() { f64::INFINITY } else { steps };
        self.error.add(steps.log2().clamp(LOG_ERRORS[0], LOG_ERRORS[1]));
        self.lines += 1;
        self.streak = if steps > 0.0 { 0 } else { self.streak + 1 };
    }

    pub(super) fn is_on_streak(&self) -> bool {
        self.streak >= LONG_STREAK
    }

    /// The longer the model has been right, the more direct searches share one fit.
    pub(super) fn spares_fit(&self) -> bool {
        !self.streak.is_multiple_of((1 + self.streak / LONG_STREAK).next_power_of_two())
    }

    /// Whether to compare the predictors on the next line. That tells nothing while the model is right.
    pub(super) fn wants_comparison(&self) -> bool {
        let period = (1 + self.lines / (2 * COMPARISON_PERIOD)).min(COMPARISON_PERIOD);
        !self.is_on_streak() && self.lines.is_multiple_of(period)
    }
}
