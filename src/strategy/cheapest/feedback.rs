//! How bold the probes of `cheapest` should be, and when a coordinate search would do better.

use crate::strategy::peel::coordinate_bisections;

/// A wide fail first keeps this many errors from the frontier, since a pass there is wasted.
const FIRST_CLEARANCE: f64 = 0.4;
/// What such a pass multiplies that by,
const WARIER: f64 = 2.0;
/// and what a fail does. Together they make about one in five pass.
const BOLDER: f64 = 0.85;
/// The least clearance, from which a few passes bring it back,
const LEAST_CLEARANCE: f64 = 0.02;
/// and the most.
const MOST_CLEARANCE: f64 = 3.0;
/// The share of the pool that an aimed probe is first taken to rule out: it gets a fair trial.
const FIRST_GAIN: f64 = 0.3;
/// The share that a coordinate search is first taken to rule out.
const SEARCH_GAIN: f64 = 0.15;
/// The aimed probes' gain follows about the last five.
const GAIN_RATE: f64 = 0.2;
/// Probes on a vague model between coordinate searches, in coordinate searches by bisection.
const GUESSES_PER_SEARCH: f64 = 4.0;

pub(super) struct Feedback {
    /// How far a wide fail keeps from the predicted frontier, in the model's errors.
    pub(super) clearance: f64,
    /// Expected fails in a row that passed, and so ruled out nothing.
    pub(super) overshoots: u32,
    /// The share of the pool that one probe has lately ruled out: by the model, and in an edge search.
    aimed_gain: f64,
    search_gain: f64,
    /// Probes on a vague model since the last edge search, and how many are allowed.
    guesses: f64,
    patience: f64,
}

impl Feedback {
    pub(super) fn new(shape: &[u64]) -> Self {
        let probes = coordinate_bisections(shape) as f64;
        Self {
            clearance: FIRST_CLEARANCE,
            overshoots: 0,
            aimed_gain: FIRST_GAIN,
            search_gain: SEARCH_GAIN / probes,
            guesses: 0.0,
            patience: probes * GUESSES_PER_SEARCH,
        }
    }

    pub(super) fn note_guess(&mut self) {
        self.guesses += 1.0;
    }

    /// Takes in a probe that was expected to fail, and whether it was wasted by passing.
    pub(super) fn note_wide_fail(&mut self, wasted: bool) {
        self.overshoots = if wasted { self.overshoots + 1 } else { 0 };
        self.clearance = (self.clearance * if wasted { WARIER } else { BOLDER })
            .clamp(LEAST_CLEARANCE, MOST_CLEARANCE);
    }

    pub(super) fn note_aimed(&mut self, gain: f64) {
        self.aimed_gain += (gain - self.aimed_gain) * GAIN_RATE;
    }

    pub(super) fn note_search(&mut self, gain: f64, probes: usize) {
        self.guesses = 0.0;
        self.search_gain = self.search_gain.midpoint(gain / (probes + 1) as f64);
    }

    /// A model may creep on by tiny steps, also where it is precise: beside a kink or a plateau.
    pub(super) fn wants_search(&self) -> bool {
        self.guesses > self.patience || self.aimed_gain < self.search_gain
    }
}
