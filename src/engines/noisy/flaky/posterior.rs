//! The posterior over the place of a change and both pass rates.
//!
//! A *place* is the index of the first cell after the change. Cells are in the limit's mirrored indexes, so a
//! change as declared is one from a lower rate to a higher.

use crate::numeric::entropy;
use std::f64::consts::FRAC_PI_2;

/// The pass rates that are considered. They are even steps of the arcsine of the root, so that any
/// two neighbours take about as many draws to tell apart: some thousands.
const LEVELS: usize = 48;
/// The fewest steps that count as a change: from 1 to 0.98, from 0.9 to 0.8, or from 0.56 to 0.44.
const LEAST_CHANGE: usize = 4;
/// The priors of the worse rate and of the better: the chance that it is 0, or 1, and by how many
/// nats the other rates grow less likely toward the far end. Many a test never failed before its
/// change, and a change that somebody hunts for is more often large than small.
const WORSE: (f64, f64) = (0.02, 2.0);
const BETTER: (f64, f64) = (0.22, 3.0);
/// The same for a rate that does not change.
const UNCHANGED: (f64, f64) = (0.2, 0.0);
/// The chances that nothing changed, and that the change runs the other way.
const NO_CHANGE: f64 = 0.1;
const REVERSED: f64 = 0.05;
/// No rate falls further behind than this, so that products of two stay within a float's range.
const LEAST_LIKELIHOOD: f64 = 1e-100;
/// A stretch that is this many nats behind the best is out of the running, until it catches up.
const FAR_BEHIND: f64 = 80.0;

type Levels = [f64; LEVELS];

/// Neighbouring places with no drawn cell between them.
#[derive(Clone)]
struct PlaceStretch {
    first: u64,
    last: u64,
    /// By the draws before the change and after it.
    sides: [RateLikelihood; 2],
}

/// The likelihood of each rate, by some of the draws.
#[derive(Clone)]
struct RateLikelihood {
    /// Each over the greatest, and the logarithm of that.
    scaled: Levels,
    log_scale: f64,
}

impl RateLikelihood {
    fn multiply(&mut self, chances: &Levels) {
        self.scaled.iter_mut().zip(chances).for_each(|(product, chance)| *product *= chance);
        let top = self.scaled.iter().copied().fold(0.0, f64::max);
        self.scaled = self.scaled.map(|product| (product / top).max(LEAST_LIKELIHOOD));
        self.log_scale += top.ln();
    }
}

/// A set of hypotheses: its weight, and that times the mean rate before the change and after it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mass {
    pub(super) weight: f64,
    pub(super) rates: [f64; 2],
}

impl Mass {
    pub(super) fn plus(self, other: Self, times: f64) -> Self {
        let rates = [0, 1].map(|side| self.rates[side] + times * other.rates[side]);
        Self { weight: self.weight + times * other.weight, rates }
    }

    fn times(self, times: f64) -> Self {
        Self::default().plus(self, times)
    }

    fn mirrored(self) -> Self {
        Self { rates: [self.rates[1], self.rates[0]], ..self }
    }

    /// The weight times the entropy of a draw at each mean rate.
    pub(super) fn entropies(self) -> [f64; 2] {
        let entropy = |rate: f64| self.weight * entropy(rate / self.weight);
        if self.weight > 0.0 { self.rates.map(entropy) } else { [0.0; 2] }
    }
}

/// The posterior of a stretch of places, for a change as declared and for one the other way.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Share {
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) declared: Mass,
    pub(super) reversed: Mass,
}

impl Share {
    pub(super) fn places(&self) -> f64 {
        (self.last - self.first + 1) as f64
    }
}

pub(super) struct ChangePosterior {
    rates: Levels,

    /// The priors of the worse rate and of the better.
    priors: [Levels; 2],
    /// The prior of a rate that does not change.
    unchanged: Levels,
    stretches: Vec<PlaceStretch>,
    pub(super) shares: Vec<Share>,
    pub(super) no_change: Mass,
}

impl ChangePosterior {
    /// For an axis of at least two cells.
    pub(super) fn new(len: u64) -> Self {
        let angle = |level: usize| FRAC_PI_2 * level as f64 / (LEVELS - 1) as f64;
        // Even a test that always passes meets a rare accident.
        let rates: Levels = std::array::from_fn(|l| angle(l).sin().powi(2).clamp(1e-4, 1.0 - 1e-4));
        let prior = |end: usize, (chance, tilt): (f64, f64)| -> Levels {
            let lean = |level: usize| (-tilt * level.abs_diff(end) as f64 / LEVELS as f64).exp();
            let each = (1.0 - chance) / (0..LEVELS).map(lean).sum::<f64>();
            std::array::from_fn(|level| {
                each * lean(level) + if level == end { chance } else { 0.0 }
            })
        };

        let side = RateLikelihood { scaled: [1.0; LEVELS], log_scale: 0.0 };
        let mut posterior = Self {
            rates,

            priors: [prior(0, WORSE), prior(LEVELS - 1, BETTER)],
            unchanged: prior(LEVELS - 1, UNCHANGED),
            stretches: vec![PlaceStretch { first: 1, last: len - 1, sides: [side.clone(), side] }],
            shares: Vec::new(),
            no_change: Mass::default(),
        };
        posterior.weigh();
        posterior
    }

    pub(super) fn learn(&mut self, index: u64, passed: bool) {
        if let Some(at) = self.stretches.iter().position(|s| s.first <= index && index < s.last) {
            self.stretches
                .insert(at + 1, PlaceStretch { first: index + 1, ..self.stretches[at].clone() });
            self.stretches[at].last = index;
        }
        let chances = self.rates.map(|rate| if passed { rate } else { 1.0 - rate });
        for stretch in &mut self.stretches {
            stretch.sides[usize::from(stretch.first <= index)].multiply(&chances);
        }
        self.weigh();
    }

    /// The mass of all pairs of a worse rate and a better one, with these likelihoods.
    fn pairs(&self, worse: &Levels, better: &Levels) -> Mass {
        let (mut mass, mut below, mut rate_below) = (Mass::default(), 0.0, 0.0);
        for (low, likelihood) in better[LEAST_CHANGE..].iter().enumerate() {
            let high = low + LEAST_CHANGE;
            below += worse[low] * self.priors[0][low];
            rate_below += worse[low] * self.priors[0][low] * self.rates[low];
            let pairs = Mass { weight: below, rates: [rate_below, below * self.rates[high]] };
            mass = mass.plus(pairs, likelihood * self.priors[1][high]);
        }
        mass
    }

    fn weigh(&mut self) {
        let places = self.stretches[self.stretches.len() - 1].last as f64;
        let each = 1.0 / (self.pairs(&[1.0; LEVELS], &[1.0; LEVELS]).weight * places);
        let log_scale =
            |stretch: &PlaceStretch| stretch.sides[0].log_scale + stretch.sides[1].log_scale;
        let top = self.stretches.iter().map(log_scale).fold(f64::NEG_INFINITY, f64::max);
        let share = |stretch: &PlaceStretch| {
            let PlaceStretch { first, last, sides: [before, after] } = stretch;
            let mut share = Share { first: *first, last: *last, ..Share::default() };
            if log_scale(stretch) > top - FAR_BEHIND {
                let scale = (log_scale(stretch) - top).exp() * each * share.places();
                let declared = scale * (1.0 - NO_CHANGE - REVERSED);
                share.declared = self.pairs(&before.scaled, &after.scaled).times(declared);
                share.reversed =
                    self.pairs(&after.scaled, &before.scaled).mirrored().times(scale * REVERSED);
            }
            share
        };
        let shares: Vec<Share> = self.stretches.iter().map(share).collect();

        let best = self.stretches.iter().find(|stretch| log_scale(stretch) == top);
        let [before, after] = &best.expect("one of them is the best").sides;
        let no_change = (0..LEVELS).fold(Mass::default(), |mass, l| {
            let weight = NO_CHANGE * self.unchanged[l] * before.scaled[l] * after.scaled[l];
            mass.plus(Mass { weight: 1.0, rates: [self.rates[l]; 2] }, weight)
        });
        let changes: f64 = shares.iter().map(|s| s.declared.weight + s.reversed.weight).sum();
        let scale = 1.0 / (changes + no_change.weight);
        let scaled = |s: Share| Share {
            declared: s.declared.times(scale),
            reversed: s.reversed.times(scale),
            ..s
        };
        self.shares = shares.into_iter().map(scaled).collect();
        self.no_change = no_change.times(scale);
    }
}
