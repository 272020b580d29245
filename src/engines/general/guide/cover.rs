//! The probe that is expected to close the most of a sample of open cells.

use std::collections::HashMap;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::forecast::Forecast;
use super::local_search::{BestCandidate, furthest, nudge, other_axis};
use super::predictor::Predictor;
use crate::numeric::student_cdf;
use crate::order::{Cell, ConeIndex, Orientation};

/// The most open cells in the sample, or *pool*.
pub(super) const POOL_SIZE: usize = 256;
/// A chance that is too small to bear on a choice.
const NEGLIGIBLE: f64 = 1e-3;
/// The most predictions for the pool's own cells. With many criteria the pool is smaller.
const POOL_PREDICTIONS: usize = 3 * POOL_SIZE;
/// The cells of the pool from which each search may start.
const STARTS: usize = 16;
/// The moves that are tried: so many for each axis, and at most so many for each cell of the pool.
const MOVES_PER_AXIS: usize = 60;
const MOVES_PER_CELL: usize = 6;
/// One move in this many reaches out to take in another cell of the pool.
const MOVES_PER_JOIN: u8 = 4;
/// A z-score that is as good as sure.
const SURE_Z_SCORE: f64 = 3.0;
/// The share of its score that a probe must keep when it is widened for cells outside the pool.
const KEPT_SCORE: f64 = 0.95;
/// The share of the pool that counts as nearest to the boundary. Those cells are worth the most.
const HARDEST_SHARE: f64 = 0.05;

/// One way in which a probe may close the cells of a cone: by failing one criterion, or by
/// meeting some limits.
struct Closure<'a> {
    predictors: Vec<&'a Predictor<'a>>,
    orientation: &'a Orientation,
    passes: bool,
    /// The cells that it can help to close, and the share of the way that it takes them.
    reach: FixedBitSet,
    share: f64,
}

impl Closure<'_> {
    /// By how many standard deviations a probe of `cell` is expected to settle its cone so.
    fn z_score(&self, cell: &[u64]) -> f64 {
        let z_scores =
            self.predictors.iter().map(|predictor| predictor.settling_z_score(cell, self.passes));
        z_scores.fold(f64::INFINITY, f64::min)
    }
}

pub(super) struct Cover<'a> {
    forecast: &'a Forecast<'a>,
    closures: Vec<Closure<'a>>,
    /// Open cells, the hardest to close first, and what it is worth to close each.
    pool: Vec<&'a Cell>,
    worths: Vec<f64>,
    /// For finding the pool's cells in a cone, and the place of one cell.
    index: ConeIndex,
    places: HashMap<&'a [u64], usize>,
    /// Whether there are many more open cells than the pool holds.
    is_sample: bool,
}

impl<'a> Cover<'a> {
    pub(super) fn new(forecast: &'a Forecast<'a>, cells: &'a [Cell]) -> Self {
        let is_sample = cells.len() == POOL_SIZE;
        let cells =
            &cells[..cells.len().min(POOL_PREDICTIONS.div_ceil(forecast.predictors.len().max(1)))];
        let is_proof = forecast.ledger.objective().is_some();
        // In a proof every cell must go, and the easy ones go along with the hard ones.
        let pool = if is_proof { hardest_first(forecast, cells) } else { cells.iter().collect() };
        let slices: Vec<&[u64]> = pool.iter().map(|cell| &cell[..]).collect();
        let index = ConeIndex::new(forecast.ledger.shape().len(), &slices);
        let places = slices.into_iter().zip(0..).collect();
        let worth = |rank: usize| (rank as f64 / cells.len() as f64 + HARDEST_SHARE).recip();
        let worths =
            (0..cells.len()).map(|rank| if is_proof { worth(rank) } else { 1.0 }).collect();
        let closures = closures(forecast, &pool);
        let mut cover = Self { forecast, closures, pool, worths, index, places, is_sample };
        let mut left = cover.worths.clone();
        forecast.running().for_each(|cell| _ = cover.take(cell, &mut left));
        cover
            .worths
            .iter_mut()
            .zip(left)
            .for_each(|(worth, left)| *worth = left.max(*worth * NEGLIGIBLE));
        cover
    }

    /// The worth that a probe of `cell` is expected to take from `worths` by closing cells.
    fn take(&self, cell: &[u64], worths: &mut [f64]) -> f64 {
        let mut taken = 0.0;
        for closure in &self.closures {
            let cone = self.index.cone(&closure.reach, closure.orientation, cell, closure.passes);
            let closes = if cone.is_clear() {
                0.0
            } else {
                closure.share * student_cdf(closure.z_score(cell))
            };
            if closes > NEGLIGIBLE {
                cone.ones().for_each(|member| {
                    taken += worths[member] * closes;
                    worths[member] *= 1.0 - closes;
                });
            }
        }
        // Whatever its verdict, and however near the bound, a probe closes its own cell.
        taken + self.places.get(cell).map_or(0.0, |&member| std::mem::take(&mut worths[member]))
    }

    /// The acquisition function: the worth that a probe of `cell` is expected to close.
    fn score(&self, cell: &[u64]) -> f64 {
        if !self.forecast.is_askable(cell) {
            return -1.0;
        }
        let mut worths = [0.0; POOL_SIZE];
        worths[..self.worths.len()].copy_from_slice(&self.worths);
        self.take(cell, &mut worths) * self.forecast.entry_chance(cell)
    }

    /// The index on `axis` that gives `cell` the widest cone, while `closure` keeps this z-score.
    fn stretch(
        &self,
        closure: &Closure<'_>,
        cell: &[u64],
        axis: usize,
        z_score: f64,
    ) -> Option<u64> {
        let (ledger, up) =
            (self.forecast.ledger, closure.orientation.carries_up(axis, !closure.passes)?);
        let span = Some(ledger.allowed_span(cell, axis)).filter(|span| !span.is_empty())?;
        let index = furthest(cell, axis, (ledger.shape()[axis], up), |cell| {
            closure.z_score(cell) >= z_score
        })?;
        Some(index.clamp(span.start, span.end - 1))
    }

    fn any_cell(&self, rng: &mut Rng) -> &'a Cell {
        self.pool[rng.u64(..self.worths.len() as u64) as usize]
    }

    /// The best cell that is found with about so many predictions.
    pub(super) fn find(&self, work: usize, rng: &mut Rng) -> Cell {
        let (hardest, end) = (self.pool[0], self.forecast.work() + work);
        // Each closure has a search of its own, since their best cells lie far apart.
        let mut candidates: Vec<(&Closure<'_>, BestCandidate)> = Vec::new();
        for closure in &self.closures {
            let starts = (0..self.worths.len().min(STARTS)).map(|_| self.any_cell(rng));
            let starts = starts.filter(|start| closure.z_score(start) > 0.0);
            let candidate = BestCandidate::of(
                starts.chain((closure.z_score(hardest) > -1.0).then_some(hardest)),
                |cell| self.score(cell),
            );
            candidates.extend(candidate.map(|candidate| (closure, candidate)));
        }
        let moves = (MOVES_PER_AXIS * hardest.len()).min(MOVES_PER_CELL * self.worths.len());
        for turn in 0..moves {
            if candidates.is_empty() || self.forecast.work() > end {
                break;
            }
            // The second half of the effort goes to the best two.
            if turn >= moves / 2 || self.forecast.work() > end - work / 2 {
                candidates.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
                candidates.truncate(2);
            }
            let at = turn % candidates.len();
            let (closure, candidate) = &mut candidates[at];
            self.try_move(closure, candidate, rng);
        }
        let best = candidates.into_iter().max_by(|a, b| a.1.score.total_cmp(&b.1.score));
        match best.filter(|(_, candidate)| candidate.score >= self.score(hardest)) {
            Some((closure, candidate)) if self.is_sample => self.widen(closure, candidate),
            Some((_, candidate)) => candidate.cell,
            None => hardest.clone(),
        }
    }

    /// Moves the candidate a little, and then along another axis to about the predicted boundary.
    fn try_move(&self, closure: &Closure<'_>, candidate: &mut BestCandidate, rng: &mut Rng) {
        let (shape, other) = (self.forecast.ledger.shape(), self.any_cell(rng));
        let mut cell = candidate.cell.clone();
        let nudged = nudge(&mut cell, other, shape, rng);
        if rng.u8(..MOVES_PER_JOIN) == 0 {
            let joined = |(k, &index): (usize, &u64)| match closure
                .orientation
                .carries_up(k, closure.passes)
            {
                Some(true) => index.min(other[k]),
                Some(false) => index.max(other[k]),
                None => index,
            };
            cell = candidate.cell.iter().enumerate().map(joined).collect();
        }
        candidate.offer(&cell, |cell| self.score(cell));
        let axis = other_axis(nudged, shape, rng);
        if let Some(index) = self.stretch(closure, &cell, axis, rng.f64().powi(2) * SURE_Z_SCORE) {
            cell[axis] = index;
            candidate.offer(&cell, |cell| self.score(cell));
        }
    }

    /// Shares the room that is left among the axes, for the open cells that the pool lacks.
    fn widen(
        &self,
        closure: &Closure<'_>,
        BestCandidate { mut cell, score }: BestCandidate,
    ) -> Cell {
        let z_score = closure.z_score(&cell).clamp(0.0, SURE_Z_SCORE);
        for goes_half_way in [true, false] {
            for k in 0..cell.len() {
                let Some(index) = self.stretch(closure, &cell, k, z_score) else { continue };
                let mut wider = cell.clone();
                wider[k] = if goes_half_way { index.midpoint(cell[k]) } else { index };
                if wider != cell && self.score(&wider) >= KEPT_SCORE * score {
                    cell = wider;
                }
            }
        }
        cell
    }
}

fn closures<'a>(forecast: &'a Forecast<'a>, pool: &[&Cell]) -> Vec<Closure<'a>> {
    let (ledger, predictors) = (forecast.ledger, &forecast.predictors);
    let of_one = |predictor: &'a Predictor<'a>, passes: bool| Closure {
        predictors: vec![predictor],
        orientation: predictor.orientation(),
        passes,
        reach: (0..pool.len()).collect(),
        share: 1.0,
    };
    let mut closures: Vec<_> =
        predictors.iter().map(|predictor| of_one(predictor, false)).collect();
    match (ledger.objective(), &ledger.shared) {
        (Some(_), _) => {}
        (None, Some(shared)) => closures.extend(predictors.first().map(|first| Closure {
            predictors: predictors.iter().collect(),
            orientation: &shared.orientation,
            ..of_one(first, true)
        })),
        // A pass on one limit helps only where all are expected to pass.
        (None, None) => closures.extend(predictors.iter().map(|predictor| {
            Closure {
                reach: (0..pool.len())
                    .filter(|&i| {
                        predictor.z_score(pool[i]).is_finite()
                            && forecast.pass_chance(pool[i]) > 0.5
                    })
                    .collect(),
                share: (predictors.len() as f64).recip(),
                ..of_one(predictor, true)
            }
        })),
    }
    closures
}

/// `cells`, by how far each is expected to be from passing the criterion that it fails most.
fn hardest_first<'a>(forecast: &Forecast<'_>, cells: &'a [Cell]) -> Vec<&'a Cell> {
    let mut depths: Vec<(f64, &Cell)> =
        cells.iter().map(|cell| (f64::NEG_INFINITY, cell)).collect();
    for predictor in &forecast.predictors {
        let misses: Vec<f64> =
            cells.iter().map(|cell| predictor.bar() - predictor.utility(cell).0).collect();
        let spread = misses.iter().map(|miss| miss * miss).sum::<f64>().sqrt();
        depths
            .iter_mut()
            .zip(misses)
            .for_each(|((depth, _), miss)| *depth = depth.max(miss / spread));
    }
    depths.sort_by(|a, b| a.0.total_cmp(&b.0));
    depths.into_iter().map(|(_, cell)| cell).collect()
}
