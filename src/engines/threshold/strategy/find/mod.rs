//! Looking ahead for the value of `find`.
//!
//! A sweep along the value's contour meets the value in the end, but may first probe much of the
//! contour. A precise model can tell which few cells of the contour may hold the very value, and
//! those are probed first.

use fastrand::Rng;

use super::frontier::FrontierGuide;
use super::model::{LocalSurface, nudge};
use crate::order::{Cell, View};

/// Lines that one attempt looks along: about a millisecond.
const LINES: usize = 2048;
/// The probes grow by one part in this many between attempts.
const PAUSE_SHARE: usize = 16;
/// A cell may match if it is predicted within this many of the model's errors of the value.
const MATCH_ERRORS: f64 = 2.0;

pub(super) struct Lookahead {
    /// The least and the greatest entry that matches.
    window: [f64; 2],
    rng: Rng,
    /// How many probes there must be before the next attempt.
    next_at: usize,
}

impl Lookahead {
    pub(super) fn new(window: [f64; 2]) -> Self {
        Self { window, rng: Rng::with_seed(0), next_at: 0 }
    }

    /// A cell that is predicted to match, if the model is precise enough to single one out.
    /// Attempts grow rarer, so they add little where the value is absent.
    pub(super) fn next(&mut self, view: View<'_>, guide: &mut FrontierGuide) -> Option<Cell> {
        let knowledge = view.knowledge;
        if !guide.sharp || knowledge.len() < self.next_at {
            return None;
        }
        self.next_at = knowledge.len() + 1 + knowledge.len() / PAUSE_SHARE;
        let mut cell = knowledge.cell(knowledge.len().checked_sub(1)?).to_vec();
        // The first round may lead far from where its surface was fitted.
        for lines in [LINES, LINES / 16] {
            let surface = guide.model.fit_entries(knowledge, &cell)?;
            let [least, greatest] =
                self.window.map(|entry| guide.model.margin(&surface, entry).unwrap_or(0.0));
            let (miss, nearest) = self.nearest(view, &surface, least.midpoint(greatest), lines)?;
            let reach = (greatest - least) / 2.0 + surface.error * MATCH_ERRORS;
            // Rounding puts even an exact prediction off a little.
            if miss > reach.max(surface.resolution() * f64::EPSILON.sqrt()) {
                return None;
            }
            cell = nearest;
        }
        Some(cell)
    }

    /// Of the askable cells on some lines, the one whose predicted margin is nearest to `level`.
    fn nearest(
        &mut self,
        view: View<'_>,
        surface: &LocalSurface,
        level: f64,
        lines: usize,
    ) -> Option<(f64, Cell)> {
        let mut best: Option<(f64, Cell)> = None;
        let mut cell = surface.centre.clone();
        for _ in 0..lines {
            let miss = (surface.margin(&cell) - level).abs();
            if best.as_ref().is_none_or(|best| miss < best.0) && view.is_askable(&cell) {
                best = Some((miss, cell.clone()));
            }
            let axis = nudge(&mut cell, view.shape(), &mut self.rng);
            let index = surface.crossing(&cell, axis, level).round() as u64;
            cell[axis] = index.min(view.shape()[axis] - 1);
        }
        best
    }
}
