//! The model of one limit. It has a process for the numbers and one for the verdicts, and follows
//! the one that has predicted verdicts better.

use std::collections::BTreeMap;

use super::kernel::{BELIEVED, NOISE, TunedKernel};
use super::link::Link;
use super::prediction::Prediction;
use super::process::Datum;
use super::tiles::Tiles;
use crate::engines::noisy::bet::Terms;
use crate::engines::noisy::sample::{CellDraws, DrawReading, PassCount, spread};
use crate::numeric::{entropy, logit, median};
use crate::order::Cell;

/// The model is fitted again when the draws have grown by one part in this many, or by the most.
const REFIT_ONE_IN: u64 = 12;
const MOST_BETWEEN_FITS: u64 = 256;
/// Its settings are tuned again when the draws have grown by one part in this many.
const RETUNE_ONE_IN: u64 = 4;
/// The typical logarithm of the odds of a pass, a short way from the boundary.
const ODDS_UNIT: f64 = 3.0;
/// The unit of the numbers follows the first cells, up to this many.
const CELLS_FOR_UNIT: usize = 10;
/// No margin counts as more than this many units, so that no square overflows.
const MOST_MARGIN: f64 = 1e12;
/// With this many pairs of draws at the same cells, the noise is taken from them.
const PAIRS_FOR_NOISE: usize = 12;
/// The least noise that is reckoned with, as a share of a typical margin.
const LEAST_NOISE: f64 = 1e-4;
/// A cell shows the shape of the noise once it has this many numbers. So many are used in all.
const DRAWS_FOR_ERRORS: usize = 5;
const MOST_ERRORS: usize = 400;
/// The verdicts get a process of their own once they give that of the numbers an excess log loss of this
/// many nats more than it expected. It is followed while its log odds pass the second figure.
const LOSS_TO_DOUBT: f64 = 8.0;
const LOG_ODDS_TO_SWITCH: f64 = 3.0;
/// The log loss that a draw may bring without counting, as a multiple of what is expected.
const LOSS_ALLOWED: f64 = 1.1;
/// The most nats that one draw counts for, and that either process can be ahead by.
const MOST_LOG_LOSS: f64 = 3.0;
const MOST_LOG_ODDS: f64 = 12.0;

struct Fit {
    tiles: Tiles,
    link: Link,
}

pub(in crate::engines::noisy::grid) struct ChanceSurface {
    shape: Vec<u64>,
    terms: Terms,
    /// Each cell's draws, and the tally of those that the fits have heard.
    samples: BTreeMap<Cell, (CellDraws, PassCount)>,
    numbers: Option<Fit>,
    verdicts: Option<Fit>,
    /// A typical margin, which is the unit of the process of the numbers.
    unit: f64,
    excess_loss: f64,
    /// By how many nats the process of the verdicts has predicted better.
    log_odds: f64,
    draws: u64,
    next_fit: u64,
    next_tuning: u64,
}

impl ChanceSurface {
    pub(in crate::engines::noisy::grid) fn new(shape: &[u64], terms: Terms) -> Self {
        let mut surface = Self {
            shape: shape.to_vec(),
            terms,
            samples: BTreeMap::new(),
            numbers: None,
            verdicts: None,
            unit: 1.0,
            excess_loss: 0.0,
            log_odds: 0.0,
            draws: 0,
            next_fit: 0,
            next_tuning: 2 + shape.len() as u64,
        };
        surface.verdicts = Some(surface.fit_verdicts(None));
        surface
    }

    /// A number that changes whenever the model is fitted.
    pub(in crate::engines::noisy::grid) fn version(&self) -> u64 {
        self.next_fit
    }

    pub(in crate::engines::noisy::grid) fn has_draws(&self) -> bool {
        self.draws > 0
    }

    fn prediction_by(&self, fit: &Fit, cell: &[u64]) -> Prediction {
        let tallies = self.samples.get(cell).map(|(s, heard)| [s.tally.since(*heard), s.tally]);
        Prediction::new(fit.tiles.predict(cell), &fit.link, tallies.unwrap_or_default(), self.terms)
    }

    pub(in crate::engines::noisy::grid) fn prediction(&self, cell: &[u64]) -> Prediction {
        let numbers = self.numbers.as_ref().filter(|_| self.log_odds < LOG_ODDS_TO_SWITCH);
        self.prediction_by(numbers.or(self.verdicts.as_ref()).expect("one is always fitted"), cell)
    }

    pub(in crate::engines::noisy::grid) fn learn(&mut self, cell: &[u64], reading: DrawReading) {
        if let Some(numbers) = &self.numbers {
            let loss = |chance: f64| {
                (-(if reading.passed { chance } else { 1.0 - chance }).ln()).min(MOST_LOG_LOSS)
            };
            let chance = self.prediction_by(numbers, cell).chance;
            match &self.verdicts {
                Some(verdicts) => {
                    let gain = loss(chance) - loss(self.prediction_by(verdicts, cell).chance);
                    self.log_odds = (self.log_odds + gain).clamp(-MOST_LOG_ODDS, MOST_LOG_ODDS);
                }
                None => self.excess_loss += loss(chance) - LOSS_ALLOWED * entropy(chance),
            }
            self.excess_loss = self.excess_loss.max(0.0);
        }
        self.samples.entry(cell.to_vec()).or_default().0.add(reading);
        self.draws += 1;
        if self.draws >= self.next_fit {
            self.fit(cell);
        }
    }

    fn fit(&mut self, last: &[u64]) {
        self.next_fit = self.draws + (1 + self.draws / REFIT_ONE_IN).min(MOST_BETWEEN_FITS);
        let tune_at = (self.draws >= self.next_tuning).then_some(last);
        if tune_at.is_some() {
            self.next_tuning = self.draws + 1 + self.draws / RETUNE_ONE_IN;
        }
        self.samples.values_mut().for_each(|(sample, heard)| *heard = sample.tally);
        self.numbers = self.fit_numbers(tune_at);
        let is_needed = self.numbers.is_none() || self.excess_loss >= LOSS_TO_DOUBT;
        self.verdicts = is_needed.then(|| self.fit_verdicts(tune_at));
        self.log_odds = if is_needed { self.log_odds } else { 0.0 };
    }

    fn tiles(&self, old: Option<&Fit>, data: Vec<(Cell, Datum)>) -> Tiles {
        Tiles::new(
            old.map_or_else(|| TunedKernel::new(&self.shape), |fit| fit.tiles.kernel.clone()),
            data,
        )
    }

    fn fit_verdicts(&self, tune_at: Option<&[u64]>) -> Fit {
        let offset = logit(self.terms.rate);
        let datum = |(cell, (sample, _)): (&Cell, &(CellDraws, PassCount))| {
            (cell.clone(), Datum::odds(sample.tally, offset, ODDS_UNIT))
        };
        let mut tiles =
            self.tiles(self.verdicts.as_ref(), self.samples.iter().map(datum).collect());
        if let Some(cell) = tune_at {
            let settings =
                (0..tiles.kernel.settings.len()).filter(|k| ![NOISE, BELIEVED].contains(k));
            tiles = tiles.tuned(cell, &settings.collect::<Vec<_>>());
        }
        Fit { tiles, link: Link::of_odds(offset, ODDS_UNIT) }
    }

    /// There is no fit until the numbers take three values: two are only verdicts in disguise.
    fn fit_numbers(&mut self, tune_at: Option<&[u64]>) -> Option<Fit> {
        let samples = || self.samples.values().map(|(sample, _)| sample);
        let mut margins = samples().flat_map(|sample| &sample.margins);
        let first = margins.next()?;
        let second = margins.find(|margin| *margin != first)?;
        margins.find(|margin| ![first, second].contains(margin))?;

        let noise = spread(samples());
        let middle = |sample: &CellDraws| sample.middle(noise.map(|(noise, _)| noise));
        let middles: Vec<_> = samples().map(middle).collect();
        if self.numbers.is_none() || self.samples.len() <= CELLS_FOR_UNIT {
            let sizes = middles.iter().flatten().map(|margin| margin.abs());
            self.unit = median(&mut sizes.filter(|&size| size > 0.0).collect::<Vec<_>>())?;
        }
        let unit = self.unit;
        let noise = noise.filter(|(_, pairs)| *pairs >= PAIRS_FOR_NOISE);
        let noise = noise.map(|(noise, _)| (noise / unit).max(LEAST_NOISE));
        let datum =
            |((cell, (sample, _)), middle): ((&Cell, &(CellDraws, PassCount)), &Option<f64>)| {
                let margin = (*middle)? / unit;
                let margin = margin.clamp(-MOST_MARGIN, MOST_MARGIN);
                Some((cell.clone(), Datum::Number { margin, draws: sample.margins.len() as f64 }))
            };
        let data = self.samples.iter().zip(&middles).filter_map(datum).collect();
        let mut tiles = self.tiles(self.numbers.as_ref(), data);
        if let Some(noise) = noise {
            tiles.kernel = tiles.kernel.moved(NOISE, noise.ln() - tiles.kernel.settings[NOISE]);
        }
        if let Some(cell) = tune_at {
            let settings =
                (0..tiles.kernel.settings.len()).filter(|&k| k != NOISE || noise.is_none());
            tiles = tiles.tuned(cell, &settings.collect::<Vec<_>>());
        }

        let noise = tiles.kernel.settings[NOISE].exp();
        let mut errors = Vec::new();
        for (sample, middle) in samples().zip(middles) {
            if let Some(middle) = middle.filter(|_| sample.margins.len() >= DRAWS_FOR_ERRORS) {
                errors.extend(sample.margins.iter().map(|margin| (margin - middle) / unit / noise));
                // A draw that gave no number fails wherever the numbers lie.
                let lacking = (sample.tally.draws as usize).min(CellDraws::MARGINS_KEPT)
                    - sample.margins.len();
                errors.extend(std::iter::repeat_n(f64::NEG_INFINITY, lacking));
            }
        }
        let errors: Vec<f64> =
            errors.iter().copied().step_by(1 + errors.len() / MOST_ERRORS).collect();
        Some(Fit { tiles, link: Link::of_numbers(noise, &errors) })
    }
}
