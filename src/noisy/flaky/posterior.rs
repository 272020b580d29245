//! The posterior over the place of a change and both pass rates.
//!
//! A *place* is the index of the first cell after the change. Cells are in the limit's frame, so a
//! change as declared is one from a lower rate to a higher.

use std::f64::consts::FRAC_PI_2;

use crate::noisy::bet::entropy;

/// The pass rates that are considered. They are even steps of the arcsine of the root, so that any
/// two neighbours take about as many draws to tell apart: some thousands.
const LEVELS: usize = 48;
/// The fewest steps that count as a change: from 1 to 0.98, from 0.9 to 0.8, or from 0.56 to 0.44.
const LEAST_CHANGE: usize = 4;
/// The chances that the better rate is 1, and that the worse is 0: many a test never failed before
/// the change, and some never pass after it.
const ALWAYS_PASSES: f64 = 0.3;
const NEVER_PASSES: f64 = 0.05;
/// The chances that nothing changed, and that the change runs the other way.
const NO_CHANGE: f64 = 0.2;
const REVERSED: f64 = 0.05;

type Levels = [f64; LEVELS];

/// Neighbouring places with no drawn cell between them.
#[derive(Clone)]
struct Stretch {
    first: u64,
    last: u64,
    /// The log likelihood of each rate, by the draws before the change and after it.
    sides: [Side; 2],
}

/// The likelihood of each rate, by some of the draws.
#[derive(Clone)]
struct Side {
    logs: Levels,
}

impl Side {
    /// The likelihoods over the greatest, and the logarithm of that.
    fn scaled(&self) -> (Levels, f64) {
        let top = self.logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // What lies this far behind cannot matter, and the exponential is what takes the time.
        (self.logs.map(|log| if log < top - 40.0 { 0.0 } else { (log - top).exp() }), top)
    }
}

/// A set of hypotheses: its weight, and that times the mean rate and entropy on each side.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mass {
    pub(super) weight: f64,
    pub(super) rates: [f64; 2],
    pub(super) entropies: [f64; 2],
}

impl Mass {
    pub(super) fn plus(self, other: Self, times: f64) -> Self {
        let add = |a: [f64; 2], b: [f64; 2]| [a[0] + times * b[0], a[1] + times * b[1]];
        Self {
            weight: self.weight + times * other.weight,
            rates: add(self.rates, other.rates),
            entropies: add(self.entropies, other.entropies),
        }
    }

    pub(super) fn times(self, times: f64) -> Self {
        Self::default().plus(self, times)
    }

    fn mirrored(mut self) -> Self {
        self.rates.reverse();
        self.entropies.reverse();
        self
    }
}

/// The posterior of a stretch of places, for a change as declared and for one the other way.
#[derive(Clone, Copy, Debug)]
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

pub(super) struct Posterior {
    rates: Levels,
    entropies: Levels,
    /// The priors of the worse rate and of the better.
    priors: [Levels; 2],
    stretches: Vec<Stretch>,
    pub(super) shares: Vec<Share>,
    pub(super) no_change: Mass,
}

impl Posterior {
    /// For an axis of at least two cells.
    pub(super) fn new(len: u64) -> Self {
        let angle = |level: usize| FRAC_PI_2 * level as f64 / (LEVELS - 1) as f64;
        // Even a test that always passes meets a rare accident.
        let rates: Levels = std::array::from_fn(|l| angle(l).sin().powi(2).clamp(1e-4, 1.0 - 1e-4));
        let prior = |end: usize, chance: f64| -> Levels {
            let even = (1.0 - chance) / LEVELS as f64;
            std::array::from_fn(|level| even + if level == end { chance } else { 0.0 })
        };
        let side = Side { logs: [0.0; LEVELS] };
        let mut posterior = Self {
            rates,
            entropies: rates.map(entropy),
            priors: [prior(0, NEVER_PASSES), prior(LEVELS - 1, ALWAYS_PASSES)],
            stretches: vec![Stretch { first: 1, last: len - 1, sides: [side.clone(), side] }],
            shares: Vec::new(),
            no_change: Mass::default(),
        };
        posterior.weigh();
        posterior
    }

    pub(super) fn learn(&mut self, index: u64, passed: bool) {
        if let Some(at) = self.stretches.iter().position(|s| s.first <= index && index < s.last) {
            self.stretches
                .insert(at + 1, Stretch { first: index + 1, ..self.stretches[at].clone() });
            self.stretches[at].last = index;
        }
        let logs = self.rates.map(|rate| if passed { rate.ln() } else { (1.0 - rate).ln() });
        for stretch in &mut self.stretches {
            let side = &mut stretch.sides[usize::from(stretch.first <= index)];
            side.logs.iter_mut().zip(logs).for_each(|(sum, log)| *sum += log);
        }
        self.weigh();
    }

    /// The mass of all pairs of a worse rate and a better one, with these likelihoods.
    fn pairs(&self, worse: &Levels, better: &Levels) -> Mass {
        let (mut mass, mut below) = (Mass::default(), [0.0; 3]);
        for high in LEAST_CHANGE..LEVELS {
            let low = high - LEAST_CHANGE;
            let weight = worse[low] * self.priors[0][low];
            below[0] += weight;
            below[1] += weight * self.rates[low];
            below[2] += weight * self.entropies[low];
            let pairs = Mass {
                weight: below[0],
                rates: [below[1], below[0] * self.rates[high]],
                entropies: [below[2], below[0] * self.entropies[high]],
            };
            mass = mass.plus(pairs, better[high] * self.priors[1][high]);
        }
        mass
    }

    fn weigh(&mut self) {
        let places = self.stretches[self.stretches.len() - 1].last as f64;
        let each = 1.0 / (self.pairs(&[1.0; LEVELS], &[1.0; LEVELS]).weight * places);
        let sides: Vec<_> =
            self.stretches.iter().map(|s| [s.sides[0].scaled(), s.sides[1].scaled()]).collect();
        let top = sides.iter().map(|[a, b]| a.1 + b.1).fold(f64::NEG_INFINITY, f64::max);
        let share = |(stretch, [before, after]): (&Stretch, &[(Levels, f64); 2])| {
            let Stretch { first, last, .. } = *stretch;
            let scale = (before.1 + after.1 - top).exp() * each * (last - first + 1) as f64;
            let declared =
                self.pairs(&before.0, &after.0).times(scale * (1.0 - NO_CHANGE - REVERSED));
            let reversed = self.pairs(&after.0, &before.0).mirrored().times(scale * REVERSED);
            Share { first, last, declared, reversed }
        };
        let shares: Vec<Share> = self.stretches.iter().zip(&sides).map(share).collect();

        let [before, after] = &self.stretches[0].sides;
        let no_change = (0..LEVELS).fold(Mass::default(), |mass, l| {
            let prior = NO_CHANGE * self.priors[0][l].midpoint(self.priors[1][l]);
            let one =
                Mass { weight: 1.0, rates: [self.rates[l]; 2], entropies: [self.entropies[l]; 2] };
            mass.plus(one, prior * (before.logs[l] + after.logs[l] - top).exp())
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
