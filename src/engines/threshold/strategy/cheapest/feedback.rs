//! What the last answers say of how bold the next probe should be, and whether to trust the model.

use crate::engines::threshold::strategy::model::LocalSurface;
use crate::engines::threshold::strategy::peel::coordinate_bisections;

/// A wide fail first keeps this many errors from the frontier, since a pass there is wasted.
const FIRST_CLEARANCE: f64 = 0.4;
/// What each fail multiplies that by. A pass doubles it, so about one in five passes.
const BOLDER: f64 = 0.85;
/// After this many wide fails in a row that passed, the anchor itself is probed.
const MOST_OVERSHOOTS: u32 = 2;
/// After this many expected passes in a row that failed, the model is no help here.
const MOST_MISSES: u32 = 4;
/// A model is vague if its error is over this many of the coarsest steps.
const VAGUE_ERROR: f64 = 2.0;

pub(super) struct Feedback {
    /// How far a wide fail keeps from the predicted frontier, in the model's errors.
    pub(super) clearance: f64,
    /// Expected fails in a row that passed, and so ruled out nothing.
    overshoots: u32,
    /// Expected passes in a row that failed.
    misses: u32,
    /// Probes on a vague model since the last coordinate search, and how many are allowed: as many
    /// as one such search may take.
    guesses: u64,
    most_guesses: u64,
}

impl Feedback {
    pub(super) fn new(shape: &[u64]) -> Self {
        let most_guesses = coordinate_bisections(shape);
        Self { clearance: FIRST_CLEARANCE, overshoots: 0, misses: 0, guesses: 0, most_guesses }
    }

    /// Takes in the surface by which a probe was chosen, if there was one.
    pub(super) fn note_choice(&mut self, surface: Option<&LocalSurface>) {
        let is_precise = |surface: &LocalSurface| {
            let steps = (0..surface.centre.len()).map(|k| surface.step(k));
            let coarsest = steps.filter(|step| step.is_finite()).fold(0.0, f64::max);
            surface.has_values() && surface.error < coarsest * VAGUE_ERROR
        };
        self.guesses += u64::from(!surface.is_some_and(is_precise));
    }

    /// Takes in a probe that was expected to pass.
    pub(super) fn note_expected_pass(&mut self, passed: bool) {
        self.overshoots = 0;
        self.misses = if passed { 0 } else { self.misses + 1 };
    }

    /// Takes in a probe that was expected to fail, and whether it was wasted by passing.
    pub(super) fn note_wide_fail(&mut self, wasted: bool) {
        self.misses = 0;
        (self.overshoots, self.clearance) = match wasted {
            true => (self.overshoots + 1, (2.0 * self.clearance).max(FIRST_CLEARANCE)),
            false => (0, self.clearance * BOLDER),
        };
    }

    pub(super) fn note_search(&mut self) {
        self.guesses = 0;
    }

    /// How far to go from the predicted optimum toward the ceiling, where a pass is likelier and a
    /// fail rules out more. From the second miss on, each halves the way that is left.
    pub(super) fn hedge(&self) -> f64 {
        1.0 - 0.5f64.powf(self.misses.saturating_sub(1).into())
    }

    pub(super) fn wants_anchor(&self) -> bool {
        self.overshoots >= MOST_OVERSHOOTS
    }

    /// Whether to make a coordinate search, which needs no model. Beside a kink or a plateau, a model
    /// may creep on by tiny steps.
    pub(super) fn wants_search(&self) -> bool {
        self.misses >= MOST_MISSES || self.guesses > self.most_guesses
    }
}
