//! The draws at one cell, as one limit reads them.

use crate::numeric::logistic;
use crate::numeric::median;

/// The logarithm of the odds that a model is simply wrong about a cell, before its own draws.
const ODDS_MODEL_IS_WRONG: f64 = -4.0;
/// A number further than this many spreads from a cell's median counts as if it lay at that
/// distance. It costs 4% of the precision on normal noise.
const CLIP: f64 = 1.5;
/// The median distance between two normal draws, in standard deviations.
const MEDIAN_GAP: f64 = 0.954;

/// One draw, as one limit reads it.
#[derive(Clone, Copy, Debug)]
pub(super) struct DrawReading {
    pub(super) passed: bool,
    /// How far the number lies on the passing side of the bound, if there is a finite one.
    pub(super) margin: Option<f64>,
}

/// A count of draws, and of those that passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PassCount {
    pub(super) draws: u64,
    pub(super) passed: u64,
}

impl PassCount {
    pub(super) fn add(&mut self, passed: bool) {
        self.draws += 1;
        self.passed += u64::from(passed);
    }

    /// The draws that came after the `earlier` ones.
    pub(super) fn since(self, earlier: Self) -> Self {
        Self { draws: self.draws - earlier.draws, passed: self.passed - earlier.passed }
    }

    pub(super) fn passes(self) -> f64 {
        self.passed as f64
    }

    pub(super) fn fails(self) -> f64 {
        (self.draws - self.passed) as f64
    }

    /// The share that passed, drawn a little toward a half.
    pub(super) fn share(self) -> f64 {
        (self.passes() + 0.5) / (self.draws as f64 + 1.0)
    }

    pub(super) fn log_likelihood(self, chance: f64) -> f64 {
        let chance = chance.clamp(f64::EPSILON, 1.0 - f64::EPSILON);
        let term = |count: f64, chance: f64| if count > 0.0 { count * chance.ln() } else { 0.0 };
        term(self.passes(), chance) + term(self.fails(), 1.0 - chance)
    }

    /// How much better an unknown chance explains these draws than `chance` does, as a logarithm.
    /// The second term is the price of not knowing it (Krichevsky and Trofimov).
    pub(super) fn evidence_against(self, chance: f64) -> f64 {
        let price = 0.5 * (std::f64::consts::FRAC_PI_2 * self.draws as f64 + 1.0).ln();
        self.log_likelihood(self.share()) - price - self.log_likelihood(chance)
    }

    /// How likely it is, by these draws, that a model which gave `chance` is wrong about the cell.
    pub(super) fn chance_model_is_wrong(self, chance: f64) -> f64 {
        if self.draws == 0 {
            return 0.0;
        }
        logistic(self.evidence_against(chance) + ODDS_MODEL_IS_WRONG)
    }

    /// A model's chance, moved toward the cell's own share as far as its draws speak against it.
    pub(super) fn correct(self, chance: f64) -> f64 {
        chance + self.chance_model_is_wrong(chance) * (self.share() - chance)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct CellDraws {
    pub(super) tally: PassCount,
    pub(super) margins: Vec<f64>,
}

impl CellDraws {
    /// The numbers that are kept of a cell: enough to place their middle within a twentieth of their
    /// spread. Beyond that, verdicts say what is needed.
    pub(super) const MARGINS_KEPT: usize = 512;

    pub(super) fn add(&mut self, reading: DrawReading) {
        self.tally.add(reading.passed);
        if self.margins.len() < Self::MARGINS_KEPT {
            self.margins.extend(reading.margin);
        }
    }

    /// The middle of the margins, which a few wild ones hardly move. `spread` is that of the noise.
    pub(super) fn middle(&self, spread: Option<f64>) -> Option<f64> {
        let mut middle = median(&mut self.margins.clone())?;
        if let [a, b] = self.margins[..] {
            // Of two numbers that disagree wildly, a stall is the one further from the bound.
            let wild = spread.is_some_and(|spread| (a - b).abs() > 4.0 * CLIP * spread);
            let nearer = if a.abs() < b.abs() { a } else { b };
            return Some(if wild { nearer } else { middle });
        }
        let reach = CLIP * spread.unwrap_or(0.0);
        for _ in 0..2 {
            let pulls = self.margins.iter().map(|margin| (margin - middle).clamp(-reach, reach));
            middle += pulls.sum::<f64>() / self.margins.len() as f64;
        }
        Some(middle)
    }
}

/// The standard deviation of the noise in these samples, and how many pairs of draws show it.
pub(super) fn spread<'a>(samples: impl Iterator<Item = &'a CellDraws>) -> Option<(f64, usize)> {
    let pairs = samples.flat_map(|sample| sample.margins.windows(2));
    let mut gaps: Vec<f64> = pairs.map(|pair| (pair[0] - pair[1]).abs()).collect();
    Some((median(&mut gaps)? / MEDIAN_GAP, gaps.len()))
}

/// At most `most` of the items, picked at even steps of their weight. Each comes with its share
/// of the picks.
pub(super) fn resample<T>(
    items: impl Iterator<Item = (f64, T)> + Clone,
    most: usize,
) -> Vec<(f64, T)> {
    let step = items.clone().map(|(weight, _)| weight).sum::<f64>() / most as f64;
    let mut carried = 0.5;
    let pick = |(weight, item): (f64, T)| {
        carried += weight / step;
        if carried < 1.0 {
            return None;
        }
        let picks = carried.floor();
        carried -= picks;
        Some((picks / most as f64, item))
    };
    items.filter_map(pick).collect()
}
