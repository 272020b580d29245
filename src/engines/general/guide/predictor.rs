//! What is expected of one criterion at cells that were not probed.

use std::cell::Cell as Shared;

use super::gap::Gap;
use crate::Value;
use crate::engine::Direction;
use crate::engines::general::ledger::{Criterion, Ledger};
use crate::numeric::{AxisScaling, Surrogate, SurrogateFit, TrainingSet};
use crate::order::{Cones, Orientation};

/// Values that often lie on a floor or a ceiling, and the sign of the side that the others are on.
const ENDS: [(f64, f64); 3] = [(0.0, 1.0), (1.0, -1.0), (100.0, -1.0)];
/// The z-score by which a fit must foresee each entry that it leaves out. A search probes even
/// chances, so a fit that is only just right would have it try the next cell, and the next.
const FORESEEN_Z_SCORE: f64 = 1.0;
/// The predictions that are kept, since a search meets many cells again.
const KEPT_PREDICTIONS: usize = 512;
/// An odd number whose multiples are spread well: 2^64 over the golden ratio.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Predicts a *utility*, which is greater the nearer a cell is to passing, in a unit of its own. A
/// *z-score* is the number of standard deviations by which the utility is expected to clear a bar.
pub(super) struct Predictor<'a> {
    cones: &'a Cones,
    pub(super) is_objective: bool,
    gap: Gap<'a>,
    /// A fit to the values, and minus one if low ones pass. Without a fit, `gap` predicts.
    fit: Option<(SurrogateFit<'a>, f64)>,
    /// The utility at which cells start to pass.
    bar: f64,
    /// The utilitys past which a fail and a pass settle their cones, in spite of slack.
    settling: [f64; 2],
    /// How many predictions were made, and the latest of them by a key of their cell.
    work: Shared<usize>,
    kept: Vec<Shared<Option<(u64, CellEstimate)>>>,
}

#[derive(Clone, Copy)]
struct CellEstimate {
    /// The verdict that probes imply.
    known: Option<bool>,
    utility: f64,
    deviation: f64,
}

impl<'a> Predictor<'a> {
    /// From the verdicts alone of the answers at the places `near`.
    pub(super) fn of_verdicts(
        ledger: &'a Ledger,
        cones: &'a Cones,
        near: &[usize],
        verdict: impl Fn(usize) -> Option<bool>,
    ) -> Self {
        let sides = [false, true].map(|passes| {
            let side = near.iter().filter(|&&place| verdict(place) == Some(passes));
            side.map(|&place| ledger.cell(place)).collect()
        });
        Self {
            cones,
            is_objective: false,
            gap: Gap { orientation: &cones.orientation, shape: ledger.shape(), sides },
            fit: None,
            bar: 0.0,
            settling: [0.0; 2],
            work: Shared::new(0),
            kept: vec![Shared::new(None); KEPT_PREDICTIONS],
        }
    }

    /// From their values too. The model may try so many changes of hyperparameters.
    ///
    /// An entry on a floor or a ceiling cannot correct a fit, so a fit that is wrong there would
    /// stay wrong. Verdicts then predict instead, until other entries have put it right.
    pub(super) fn of_values(
        ledger: &'a Ledger,
        criterion: &'a Criterion,
        near: &[usize],
        scaling: &'a AxisScaling<'a>,
        (model, tries): (&mut Surrogate, usize),
    ) -> Self {
        let verdicts =
            Self::of_verdicts(ledger, &criterion.cones, near, |p| criterion.verdict_of(p));
        let plain = Self { is_objective: criterion.is_objective, ..verdicts };
        let Some((sample, left_out)) = sample(ledger, criterion, near, scaling) else {
            return plain;
        };
        let Some(fit) = model.fit(&sample, tries) else { return plain };
        let sign = if criterion.limit.low_passes() { -1.0 } else { 1.0 };
        let [fails, bar, passes] = [-1.0, 0.0, 1.0].map(|slacks| match criterion.has_bound {
            true => sign * fit.level(criterion.slack.shift(sample.target, sign * slacks)),
            false => f64::NEG_INFINITY,
        });
        let is_surprise = |&(cell, value): &NumberAt<'_>| {
            let (level, deviation) = fit.predict(cell);
            let side = if criterion.passes(value.into()) { 1.0 } else { -1.0 };
            side * (sign * level - bar) < FORESEEN_Z_SCORE * deviation
        };
        if criterion.has_bound && left_out.iter().any(is_surprise) {
            return plain;
        }
        Self { fit: Some((fit, sign)), bar, settling: [fails, passes], ..plain }
    }

    pub(super) fn orientation(&self) -> &'a Orientation {
        &self.cones.orientation
    }

    pub(super) fn bar(&self) -> f64 {
        self.bar
    }

    pub(super) fn work(&self) -> usize {
        self.work.get()
    }

    /// The expected utility of `cell`, and its standard deviation.
    pub(super) fn utility(&self, cell: &[u64]) -> (f64, f64) {
        let CellEstimate { utility, deviation, .. } = self.predict(cell);
        (utility, deviation)
    }

    /// The z-score by which `cell` passes. It is infinite if the verdict is known.
    pub(super) fn z_score(&self, cell: &[u64]) -> f64 {
        self.z_score_over(cell, self.bar)
    }

    /// The z-score by which `cell` has this verdict, and settles its cone.
    pub(super) fn settling_z_score(&self, cell: &[u64], passes: bool) -> f64 {
        let z_score = self.z_score_over(cell, self.settling[usize::from(passes)]);
        if passes { z_score } else { -z_score }
    }

    fn z_score_over(&self, cell: &[u64], bar: f64) -> f64 {
        let CellEstimate { known, utility, deviation } = self.predict(cell);
        match known {
            Some(true) => f64::INFINITY,
            Some(false) => f64::NEG_INFINITY,
            None => {
                Some((utility - bar) / deviation).filter(|z_score| !z_score.is_nan()).unwrap_or(0.0)
            }
        }
    }

    fn predict(&self, cell: &[u64]) -> CellEstimate {
        // Two cells that share a key would only spoil a prediction.
        let key = cell.iter().fold(1, |key: u64, i| (key.rotate_left(29) ^ i).wrapping_mul(MIXER));
        let slot = &self.kept[(key >> 32) as usize % KEPT_PREDICTIONS];
        if let Some((_, prediction)) = slot.get().filter(|(other, _)| *other == key) {
            return prediction;
        }
        self.work.set(self.work.get() + 1);
        let (utility, deviation) = match &self.fit {
            None => (self.gap.z_score(cell), 1.0),
            Some((fit, sign)) => {
                let (level, deviation) = fit.predict(cell);
                (sign * level, deviation)
            }
        };
        let prediction = CellEstimate { known: self.cones.verdict(cell), utility, deviation };
        slot.set(Some((key, prediction)));
        prediction
    }
}

type NumberAt<'a> = (&'a [u64], f64);

/// The values at the places `near` that say how far their cell is from the bound, and those that
/// do not: the infinite ones, and those on a floor or a ceiling.
fn sample<'a>(
    ledger: &'a Ledger,
    criterion: &Criterion,
    near: &[usize],
    scaling: &'a AxisScaling<'a>,
) -> Option<(TrainingSet<'a>, Vec<NumberAt<'a>>)> {
    let numbers = near.iter().filter_map(|&place| match criterion.values[place]? {
        Value::Bool(_) => None,
        value => Some((ledger.cell(place), value.to_f64())),
    });
    let (mut numbers, mut left_out): (Vec<_>, Vec<_>) =
        numbers.partition(|(_, value)| value.is_finite());
    for (end, side) in ENDS {
        if numbers.iter().all(|(_, value)| side * (value - end) >= 0.0) {
            left_out.extend(numbers.extract_if(.., |&mut (_, value)| value == end));
        }
    }
    let (cells, values): (Vec<_>, Vec<_>) = numbers.into_iter().unzip();
    let target = match *values.first()? {
        first if !criterion.has_bound => first,
        _ => mid_step(criterion, &values).unwrap_or(criterion.limit.bound.to_f64()),
    };
    let slope = |direction: &Direction| match direction {
        Direction::Rises => 1.0,
        Direction::Falls => -1.0,
        Direction::Level => 0.0,
    };
    let slopes =
        ledger.question.subject_of(&criterion.limit).directions.iter().map(slope).collect();
    Some((TrainingSet { scaling, cells, values, slopes, target }, left_out))
}

/// Values that come in steps change their verdict in the middle of a step, as a smooth fit sees it.
/// Gives that middle if the values next to the bound show steps.
fn mid_step(criterion: &Criterion, values: &[f64]) -> Option<f64> {
    let bound = criterion.limit.bound.to_f64();
    let [fail, pass] = [false, true].map(|passes| {
        let side = values.iter().copied().filter(|&value| criterion.passes(value.into()) == passes);
        side.min_by(|a, b| (a - bound).abs().total_cmp(&(b - bound).abs()))
    });
    let (fail, pass) = (fail?, pass?);
    let (nearer, further) =
        if (fail - bound).abs() < (pass - bound).abs() { (fail, pass) } else { (pass, fail) };
    let repeats = |step: f64| values.iter().filter(|&&value| value == step).count() > 1;
    // The incumbent is always on its own bound. No other value is by chance.
    let has_steps = match nearer == bound {
        true => !criterion.is_objective || repeats(nearer),
        false => repeats(nearer) && repeats(further),
    };
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let steps = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0);
    let step = steps.reduce(f64::min).filter(|_| has_steps)?;
    let middle = nearer + (step / 2.0).copysign(further - nearer);
    Some(if criterion.passes(middle.into()) == criterion.passes(nearer.into()) {
        bound
    } else {
        middle
    })
}
