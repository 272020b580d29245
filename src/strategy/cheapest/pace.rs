//! How bold the probes of `cheapest` should be, and when an exact climb would do better.

use crate::strategy::peel::climb_probes;
use crate::strategy::tuning::{
    BOLDER, CLIMB_GAIN, FIRST_CAUTION, FIRST_GAIN, GUESSES_PER_CLIMB, LEAST_CAUTION, MOST_CAUTION,
    PACE_RATE, WARIER,
};

pub(super) struct Pace {
    /// How far a wide fail keeps from the predicted frontier, in the model's errors.
    pub(super) caution: f64,
    /// Expected fails in a row that passed, and so ruled out nothing.
    pub(super) overshoots: u32,
    /// The share of the pool that one probe has lately ruled out: by the model, and in a climb.
    aimed_gain: f64,
    climb_gain: f64,
    /// Probes on a vague model since the last climb, and how many are allowed.
    guesses: f64,
    patience: f64,
}

impl Pace {
    pub(super) fn new(shape: &[u64]) -> Self {
        let probes = climb_probes(shape) as f64;
        Self {
            caution: FIRST_CAUTION,
            overshoots: 0,
            aimed_gain: FIRST_GAIN,
            climb_gain: CLIMB_GAIN / probes,
            guesses: 0.0,
            patience: probes * GUESSES_PER_CLIMB,
        }
    }

    pub(super) fn note_guess(&mut self) {
        self.guesses += 1.0;
    }

    /// Takes in a probe that was expected to fail, and whether it was wasted by passing.
    pub(super) fn note_wide_fail(&mut self, wasted: bool) {
        self.overshoots = if wasted { self.overshoots + 1 } else { 0 };
        self.caution = (self.caution * if wasted { WARIER } else { BOLDER })
            .clamp(LEAST_CAUTION, MOST_CAUTION);
    }

    pub(super) fn note_aimed(&mut self, gain: f64) {
        self.aimed_gain += (gain - self.aimed_gain) * PACE_RATE;
    }

    pub(super) fn note_climb(&mut self, gain: f64, probes: usize) {
        self.guesses = 0.0;
        self.climb_gain = self.climb_gain.midpoint(gain / (probes + 1) as f64);
    }

    /// A model may creep on by tiny steps, also where it is precise: beside a kink or a plateau.
    pub(super) fn wants_climb(&self) -> bool {
        self.guesses > self.patience || self.aimed_gain < self.climb_gain
    }
}
