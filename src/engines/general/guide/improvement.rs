//! A cell that is likely to pass, and to be much better than the incumbent: the best pass so far.

use fastrand::Rng;

use super::forecast::Forecast;
use super::local_search::{BestCandidate, furthest, nudge, other_axis};
use crate::engines::general::ledger::Criterion;
use crate::numeric::student_cdf;
use crate::order::{Cell, Orientation};

/// The open cells from which the search may start.
const STARTS: usize = 48;
/// The moves that are tried: so many for each axis, and at most so many for each start.
const MOVES_PER_AXIS: usize = 40;
const MOVES_PER_START: usize = 8;
/// The least chance of a new best that is worth a probe. A miss rules out little.
const LIKELY: f64 = 0.4;
/// A gain is weighed by its chance to this power. Bold guesses save more probes than they lose.
const RISK_AVERSION: f64 = 0.3;
/// The z-scores at which a move may stop short of the predicted boundary.
const Z_SCORES: std::ops::Range<f64> = -0.3..1.2;

pub(super) struct Improvements<'a> {
    forecast: &'a Forecast<'a>,
    objective: &'a Criterion,
    starts: &'a [Cell],
    /// The utility that an improvement must beat.
    bar: f64,
}

impl<'a> Improvements<'a> {
    pub(super) fn new(
        forecast: &'a Forecast<'a>,
        objective: &'a Criterion,
        pool: &'a [Cell],
    ) -> Self {
        let starts = &pool[..pool.len().min(STARTS)];
        let mut improvements = Self { forecast, objective, starts, bar: 0.0 };
        let utility = |cell: &Cell| improvements.utility(cell).0;
        let best = match (forecast.ledger.cost_to_beat(), forecast.objective()) {
            (None, _) => starts.iter().map(utility).fold(f64::INFINITY, f64::min),
            (Some(_), Some(measured)) => measured.bar(),
            (Some(cost), None) => -cost.to_f64(),
        };
        let hoped = forecast.running().filter(|cell| forecast.pass_chance(cell) > LIKELY);
        improvements.bar = hoped.map(|cell| utility(cell).next_up()).fold(best, f64::max);
        improvements
    }

    /// How good the objective is expected to be at `cell`, and the standard deviation of that.
    fn utility(&self, cell: &[u64]) -> (f64, f64) {
        let Some(measured) = self.forecast.objective() else {
            let cost = self.objective.value_at(cell).map(|value| self.objective.cost(value));
            return (cost.map_or(f64::NEG_INFINITY, |cost| -cost.to_f64()), 0.0);
        };
        measured.utility(cell)
    }

    /// The acquisition function: the weighed gain of a likely improvement. Other cells score below
    /// zero, the likelier the higher.
    fn score(&self, cell: &[u64]) -> f64 {
        if !self.forecast.is_askable(cell) || !self.forecast.ledger.is_open(cell) {
            return -2.0;
        }
        let ((utility, deviation), passes) = (self.utility(cell), self.forecast.pass_chance(cell));
        let gain = utility - self.bar;
        let is_better =
            if deviation > 0.0 { student_cdf(gain / deviation) } else { f64::from(gain >= 0.0) };
        match passes * is_better {
            both if both >= LIKELY => (gain + deviation).max(0.0) * passes.powf(RISK_AVERSION),
            both => both - 1.0,
        }
    }

    /// Slides along the predicted boundary toward a better objective, with about so many
    /// predictions. `None` unless that ends at a likely improvement.
    pub(super) fn find(&self, work: usize, rng: &mut Rng) -> Option<Cell> {
        let (ledger, score) = (self.forecast.ledger, |cell: &[u64]| self.score(cell));
        let (shape, end) = (ledger.shape(), self.forecast.work() + work);
        let mut candidate = BestCandidate::of(self.starts.iter(), score)?;
        for _ in 0..(MOVES_PER_AXIS * shape.len()).min(MOVES_PER_START * self.starts.len()) {
            if self.forecast.work() > end {
                break;
            }
            // Most moves start from the best candidate, and some from elsewhere or from the incumbent.
            let other = &self.starts[rng.u64(..self.starts.len() as u64) as usize];
            let mut cell = match (rng.u8(..8), ledger.best) {
                (0, Some(best)) => ledger.cell(best).to_vec(),
                (0 | 1, _) => other.clone(),
                _ => candidate.cell.clone(),
            };
            let axis = other_axis(nudge(&mut cell, other, shape, rng), shape, rng);
            if rng.u8(..4) == 0 {
                nudge(&mut cell, other, shape, rng);
            }
            candidate.offer(&cell, score);
            if let Some(index) = self.crossing(&cell, axis, rng) {
                cell[axis] = index;
                candidate.offer(&cell, score);
            }
        }
        (candidate.score >= 0.0).then_some(candidate.cell)
    }

    /// The index on `axis` with the best objective, before some limit is expected to fail.
    fn crossing(&self, cell: &[u64], axis: usize, rng: &mut Rng) -> Option<u64> {
        let ledger = self.forecast.ledger;
        let up = self.objective.orientation().carries_up(axis, true).unwrap_or_else(|| rng.bool());
        let z_score = Z_SCORES.start + rng.f64() * (Z_SCORES.end - Z_SCORES.start);
        let opposes = |orientation: &Orientation| orientation.carries_up(axis, false) == Some(up);
        furthest(cell, axis, (ledger.shape()[axis], up), |cell| {
            let mut free =
                ledger.limits().iter().filter(|l| l.is_free() && opposes(l.orientation()));
            let mut probed = self.forecast.limits().filter(|limit| opposes(limit.orientation()));
            free.all(|limit| limit.verdict_at(cell) == Some(true))
                && probed.all(|limit| limit.z_score(cell) > z_score)
        })
    }
}
