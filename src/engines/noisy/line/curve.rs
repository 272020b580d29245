//! A model of the chance of a pass along one axis: a posterior over where it crosses the rate (its
//! *root*), how wide the rise is, and where it levels off. It only predicts.

use std::collections::BTreeMap;

use super::prior::{Shape, root_chance, scales};
use super::trend::{CrossingGuess, trends};
use crate::engines::noisy::sample::{CellDraws, DrawReading, PassCount, resample};

/// Roots are told apart to one part in this many of a cell.
const TICKS: i128 = 8;
/// A stretch of roots is halved while it holds more than this share of the posterior.
const MOST_SHARE: f64 = 1.0 / 12.0;
/// The curves that stand for the whole posterior in predictions.
const CURVES_KEPT: usize = 192;
/// The model is fitted again when the draws have grown by one part in this many.
const REFIT_ONE_IN: u64 = 24;
/// Up to this many cells, a draw at a new one also brings a new fit: enough to bisect any axis.
const EAGER_CELLS: usize = 160;
/// The cells nearest to the root whose numbers are fitted.
const TREND_CELLS: usize = 32;
/// The chance that the numbers mislead.
const TREND_DOUBT: f64 = 0.05;
/// The doubt of a verdict at which bets on it cease: at a new cell, where the model may be guessing,
/// and at one that was drawn before.
const MOST_DOUBT: [f64; 2] = [0.02, 0.15];
/// A rise is over this many widths from its root, and a curve this many nats behind the best is
/// out of the running.
const FAR: f64 = 16.0;

/// The roots above `start` and up to `end`, in ticks. No drawn cell lies inside.
struct CurveStretch {
    start: i128,
    end: i128,
    /// The log likelihood of the draws for each scale and shape, with the root in the middle.
    fits: Vec<f64>,
    /// Its share of the posterior.
    share: f64,
}

impl CurveStretch {
    /// How many cells `index` lies above its middle.
    fn distance(&self, index: u64) -> f64 {
        (2 * TICKS * i128::from(index) - self.start - self.end) as f64 / (2 * TICKS) as f64
    }
}

pub(super) struct ChanceCurve {
    len: u64,
    rate: f64,
    is_open: bool,
    shapes: Vec<Shape>,
    scales: Vec<(f64, f64)>,
    stretches: Vec<CurveStretch>,
    pub(super) samples: BTreeMap<u64, CellDraws>,
    /// The draws that are in `stretches`, and those that are not yet.
    fitted: BTreeMap<u64, PassCount>,
    fresh: BTreeMap<u64, PassCount>,
    draws: u64,
    next_fit: u64,
    /// Weighed curves in the order of their roots, each a stretch and a place in its `fits`.
    curves: Vec<(f64, (usize, usize))>,
}

impl ChanceCurve {
    pub(super) fn new(len: u64, rate: f64, is_open: bool) -> Self {
        let mut curve = Self {
            len,
            rate,
            is_open,
            shapes: Shape::all(rate),
            scales: scales(len),
            stretches: Vec::new(),
            samples: BTreeMap::new(),
            fitted: BTreeMap::new(),
            fresh: BTreeMap::new(),
            draws: 0,
            next_fit: 0,
            curves: Vec::new(),
        };
        let (span, last) = (TICKS * i128::from(len.max(1)), TICKS * (i128::from(len) - 1).max(0));
        let ends = [-span, 0, last, last + span];
        let ends = ends.windows(2).filter(|pair| pair[0] < pair[1]);
        curve.stretches = ends.map(|pair| curve.stretch(pair[0], pair[1])).collect();
        curve.fit();
        curve
    }

    /// A number that changes whenever the model is fitted.
    pub(super) fn version(&self) -> u64 {
        self.next_fit
    }

    pub(super) fn learn(&mut self, index: u64, reading: DrawReading) {
        let is_new = !self.samples.contains_key(&index);
        self.samples.entry(index).or_default().add(reading);
        self.fresh.entry(index).or_default().add(reading.passed);
        self.draws += 1;
        if self.draws >= self.next_fit || (is_new && self.samples.len() <= EAGER_CELLS) {
            self.fit();
        }
    }

    /// Each kept curve's weight and its chance of a pass at `index`, in the order of their roots.
    pub(super) fn chances(&self, index: u64) -> impl Iterator<Item = (f64, f64)> {
        self.curves.iter().map(move |&(weight, (stretch, at))| {
            let (scale, shape) = (self.scales[at / self.shapes.len()].0, at % self.shapes.len());
            let growth = (self.stretches[stretch].distance(index) / scale).min(FAR).exp();
            (weight, self.shapes[shape].chance(growth))
        })
    }

    pub(super) fn chance(&self, index: u64) -> f64 {
        let chance = self.chances(index).map(|(weight, chance)| weight * chance).sum();
        self.samples.get(&index).map_or(chance, |sample| sample.tally.correct(chance))
    }

    /// The chance to bet by. It is nearer to the rate the more the cell's verdict is in doubt: a
    /// bet on the wrong side costs the very places that will be the last to be dropped.
    pub(super) fn chance_to_bet_by(&self, index: u64) -> f64 {
        let tally = self.samples.get(&index).map_or(PassCount::default(), |sample| sample.tally);
        let modelled = self.chances(index).map(|(weight, chance)| weight * chance).sum();
        let margin = tally.correct(modelled) - self.rate;
        let against = self.stretches.iter().filter(|s| (s.distance(index) > 0.0) != (margin > 0.0));
        let doubt = against.map(|stretch| stretch.share).sum::<f64>()
            * (1.0 - tally.chance_model_is_wrong(modelled));
        let most = MOST_DOUBT[usize::from(tally.draws > 0)];
        self.rate + margin * (1.0 - doubt / most).max(0.0)
    }

    /// The place that this share of the posterior lies at or below.
    pub(super) fn place(&self, share: f64) -> u64 {
        let mut rest = share;
        let holds = |stretch: &&CurveStretch| (rest <= stretch.share, rest -= stretch.share).0;
        let Some(stretch) = self.stretches.iter().find(holds) else { return self.len };
        let before_end = (stretch.end - stretch.start) as f64 * (-rest / stretch.share);
        let root = (stretch.end - before_end as i128).max(stretch.start + 1);
        (root + TICKS - 1).div_euclid(TICKS).clamp(0, self.len.into()) as u64
    }

    fn stretch(&self, start: i128, end: i128) -> CurveStretch {
        let fits = vec![0.0; self.scales.len() * self.shapes.len()];
        let mut stretch = CurveStretch { start, end, fits, share: 0.0 };
        self.add(std::slice::from_mut(&mut stretch), &self.fitted);
        stretch
    }

    fn add(&self, stretches: &mut [CurveStretch], tallies: &BTreeMap<u64, PassCount>) {
        for (&index, tally) in tallies {
            let fit = |shape: &Shape, growth: f64| tally.log_likelihood(shape.chance(growth));
            // Most curves are level at the cell, or too wide to differ from the rate.
            let common: [Vec<f64>; 3] = [-FAR, 0.0, FAR]
                .map(|widths| self.shapes.iter().map(|shape| fit(shape, widths.exp())).collect());
            for stretch in stretches.iter_mut() {
                let distance = stretch.distance(index);
                let rows = stretch.fits.chunks_mut(self.shapes.len());
                for (row, (scale, _)) in rows.zip(&self.scales) {
                    let widths = distance / scale;
                    if (1e-4..FAR).contains(&widths.abs()) {
                        let growth = widths.exp();
                        row.iter_mut()
                            .zip(&self.shapes)
                            .for_each(|(sum, s)| *sum += fit(s, growth));
                    } else {
                        let side = usize::from(widths > -FAR) + usize::from(widths >= FAR);
                        row.iter_mut().zip(&common[side]).for_each(|(sum, fit)| *sum += fit);
                    }
                }
            }
        }
    }

    /// Cuts the stretch that holds `tick`, if one does.
    fn cut(&mut self, tick: i128) {
        if let Some(at) = self.stretches.iter().position(|s| s.start < tick && tick < s.end) {
            let CurveStretch { start, end, .. } = self.stretches[at];
            let halves = [self.stretch(start, tick), self.stretch(tick, end)];
            self.stretches.splice(at..=at, halves);
        }
    }

    fn fit(&mut self) {
        let centre = self.place(0.5);
        let fresh = std::mem::take(&mut self.fresh);
        fresh.keys().for_each(|&index| self.cut(TICKS * i128::from(index)));
        let mut stretches = std::mem::take(&mut self.stretches);
        self.add(&mut stretches, &fresh);
        self.stretches = stretches;
        self.fitted.extend(fresh.keys().map(|index| (*index, self.samples[index].tally)));
        self.next_fit = (self.draws + 1 + self.draws / REFIT_ONE_IN).max(self.next_fit + 1);

        let offset = |index: u64| (i128::from(index) - i128::from(centre)) as f64;
        let mut nearest: Vec<_> = self.samples.iter().map(|(&i, s)| (offset(i), s)).collect();
        nearest.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        nearest.truncate(TREND_CELLS);
        let trends = trends(&nearest, self.rate);
        loop {
            let weights = self.weigh(&trends, centre);
            let heavy = self.stretches.iter().filter(|s| s.share > MOST_SHARE);
            let cuts: Vec<_> = heavy.filter_map(|s| middle(s.start, s.end)).collect();
            if cuts.is_empty() {
                self.curves = resample(weights.into_iter(), CURVES_KEPT);
                return;
            }
            cuts.into_iter().for_each(|tick| self.cut(tick));
        }
    }

    /// Sets each stretch's share, and gives the weights of the curves that are in the running.
    fn weigh(&mut self, trends: &[CrossingGuess], centre: u64) -> Vec<(f64, (usize, usize))> {
        let cells = |ticks: i128| ticks as f64 / TICKS as f64;
        let last = TICKS * (i128::from(self.len) - 1).max(0);
        let trust = 1.0 - TREND_DOUBT;
        let doubt = 1.0 - trust * trends.iter().map(|trend| trend.weight).sum::<f64>();
        let by_trend: Vec<_> =
            trends.iter().map(|trend| trend.scale_chances(&self.scales)).collect();
        // Priors differ by far more than the margin, so stretches are judged with theirs.
        let mut rows = Vec::new();
        for (at, stretch) in self.stretches.iter().enumerate() {
            let gaps = [cells(stretch.start), cells(last - stretch.end)];
            let width = cells(stretch.end - stretch.start);
            let plain = doubt * root_chance(gaps, width, self.len.max(1) as f64, self.is_open);
            let roots: Vec<f64> =
                trends.iter().map(|t| trust * t.chance(-stretch.distance(centre), width)).collect();
            let prior = plain + roots.iter().sum::<f64>();
            let best = stretch.fits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            rows.push((at, best + prior.ln(), best, prior, plain, roots));
        }
        let top = rows.iter().map(|row| row.1).fold(f64::NEG_INFINITY, f64::max);
        let mut weights = Vec::new();
        for (at, score, best, prior, plain, roots) in rows {
            let stretch = &mut self.stretches[at];
            stretch.share = 0.0;
            if score < top - FAR {
                continue;
            }
            for (k, row) in stretch.fits.chunks(self.shapes.len()).enumerate() {
                let guided: f64 =
                    roots.iter().zip(&by_trend).map(|(r, scales)| r * scales[k]).sum();
                let scale_prior = (plain * self.scales[k].1 + guided) / prior;
                for (j, fit) in row.iter().enumerate().filter(|(_, fit)| **fit > best - FAR) {
                    let weight =
                        (fit - best + score - top).exp() * scale_prior * self.shapes[j].prior;
                    stretch.share += weight;
                    weights.push((weight, (at, k * self.shapes.len() + j)));
                }
            }
        }
        let total: f64 = self.stretches.iter().map(|stretch| stretch.share).sum();
        self.stretches.iter_mut().for_each(|stretch| stretch.share /= total);
        weights
    }
}

/// Where to halve a stretch: at a cell, while it spans several.
fn middle(start: i128, end: i128) -> Option<i128> {
    let middle = start.midpoint(end);
    let middle = if end - start >= 2 * TICKS { middle - middle.rem_euclid(TICKS) } else { middle };
    (start < middle && middle < end).then_some(middle)
}
