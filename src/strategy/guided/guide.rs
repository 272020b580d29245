//! What all climbs learn together.

use std::collections::{BTreeMap, BTreeSet};

use super::belief::Experience;
use super::record::Record;
use crate::knowledge::{Knowledge, View};
use crate::strategy::Problem;
use crate::strategy::model::{Model, Surface};
use crate::strategy::tuning::{
    CONTEST_LINES, CONTEST_PERIOD, CONTEST_STREAK, ERROR_PRIOR, ERROR_RATE, EXACT_ERROR,
    FIRST_ERROR, LEAST_LOG_ERROR, MOST_LOG_ERROR, MOST_ZIGZAGS, SHARP_SPARE, STREAK_PER_SHOT,
    TRUSTED_ERROR, ZIGZAG_RATE,
};

/// The part that a line plays in a climb.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It leads to a cell that the model expects on an edge.
    Shot,
    /// It starts an exact climb, from a corner.
    First,
    Later,
}

/// Lines are alike if they share a role, a direction and the rough length of their axis.
pub(super) type Kind = (Role, bool, u32);

#[derive(Debug)]
pub(in crate::strategy) struct Guide {
    pub(in crate::strategy) model: Model,
    pub(super) experience: BTreeMap<Kind, Experience>,
    /// For each axis, the indexes at which lines were found to start passing.
    pub(super) turns: Vec<BTreeSet<u64>>,
    /// The recent mean logarithm of the model's error, in steps of the second finest axis.
    error: f64,
    /// Whether the latest fit predicted its own entries well within such a step.
    pub(in crate::strategy) sharp: bool,
    /// The recent share of exact climbs that moved on after a line had turned.
    zigzags: f64,
    /// Lines since the model last missed, and in all.
    pub(super) streak: usize,
    lines: usize,
    pub(super) record: Record,
}

impl Guide {
    pub(in crate::strategy) fn new(problem: &Problem) -> Self {
        Self {
            model: Model::new(problem),
            experience: BTreeMap::new(),
            turns: vec![BTreeSet::new(); problem.grid.shape().len()],
            error: FIRST_ERROR,
            sharp: false,
            zigzags: 0.0,
            streak: 0,
            lines: 0,
            record: Record::new(problem.grid.shape()),
        }
    }

    /// Whether a cell that is on the frontier along one axis is likely to be on an edge.
    pub(super) fn shoots(&mut self, view: View<'_>) -> bool {
        (self.sharp || (self.error < TRUSTED_ERROR && self.zigzags < MOST_ZIGZAGS))
            && self.record.shots_pay(view.knowledge)
    }

    pub(super) fn note_fit(&mut self, knowledge: &Knowledge, surface: &Surface) {
        self.sharp = surface.is_sharp() && knowledge.len() > surface.centre.len() + SHARP_SPARE;
    }

    /// Whether the latest fit can be expected to name the very cell at which a line turns.
    pub(super) fn is_exact_along(&self, surface: &Surface, axis: usize) -> bool {
        self.sharp && surface.error < surface.step(axis) * EXACT_ERROR
    }

    pub(super) fn note_zigzag(&mut self, moved_on: bool) {
        self.zigzags += (f64::from(moved_on) - self.zigzags) * ZIGZAG_RATE;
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

    /// The longer the model has been right, the more shots share one fit.
    pub(super) fn spares_fit(&self) -> bool {
        !self.streak.is_multiple_of((1 + self.streak / STREAK_PER_SHOT).next_power_of_two())
    }

    /// Contests are dear, and tell nothing while the model is right.
    pub(super) fn wants_contest(&self) -> bool {
        let period = (1 + self.lines / CONTEST_LINES).min(CONTEST_PERIOD);
        self.streak < CONTEST_STREAK && self.lines.is_multiple_of(period)
    }
}
