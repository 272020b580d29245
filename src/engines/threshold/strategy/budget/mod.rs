//! Settling as much of the grid as a small budget allows.
//!
//! A sweep finishes one part of the frontier before it starts on the next, so a sweep that is cut
//! short leaves most of the grid unknown. Instead, this keeps a random sample of the unknown cells,
//! and picks the probe that is expected to settle most of it, as bisection does on a line.

use fastrand::Rng;

use super::frontier::FrontierGuide;
use super::model::{LocalSurface, nudge};
use crate::order::{Cell, LineSurvey, View, below};

/// A budget, or the rest of one, that is too small to show how far a sweep would get.
const COVER_PROBES: f64 = 128.0;
/// The sweep may use up to this share of a larger one to show that.
const SWEEP_SHARE: f64 = 0.5;
/// A survey counts lines that the frontier never crosses, and so errs high.
const SURVEY_ALLOWANCE: f64 = 1.5;
/// Surveys in a whole budget: each costs about a millisecond.
const SURVEYS: u64 = 64;
/// With less than this share unknown, only finishing is left to gain.
const COVER_UNKNOWN: f64 = 0.005;
/// Cells in the sample: a hundredth of the unknown part then shows.
const COVER_SAMPLE: usize = 500;
/// Moves in each round of hill climbing; more gain little.
const COVER_MOVES: usize = 120;
/// Candidates keep up to this many errors from the frontier.
const COVER_CLEARANCE: f64 = 2.0;

/// How many cells of `sample` are at or below `cell`, and how many at or above it. This takes most of
/// the time here, and iterators would be several times slower in an unoptimised build.
fn count_comparable(sample: &[u64], cell: &[u64]) -> (f64, f64) {
    let (mut under, mut over, mut start, dims) = (0u32, 0u32, 0, cell.len());
    while start < sample.len() {
        let (mut is_under, mut is_over, mut k) = (true, true, 0);
        while k < dims {
            is_under &= sample[start + k] <= cell[k];
            is_over &= sample[start + k] >= cell[k];
            k += 1;
        }
        (under, over, start) = (under + is_under as u32, over + is_over as u32, start + dims);
    }
    (under.into(), over.into())
}

pub(super) struct Coverage {
    /// Unknown cells, drawn evenly from the grid, end to end.
    sample: Vec<u64>,
    /// Its pending probes, and whether each is expected to pass.
    running: Vec<(Cell, bool)>,
    rng: Rng,
    /// Whether so little is unknown that only finishing is left to gain.
    exhausted: bool,
    budget: u64,
    /// Whether the budget looks too small for the whole frontier, and when to judge that anew.
    short: (bool, u64),
}

impl Coverage {
    pub(super) fn new(budget: u64) -> Self {
        Self {
            sample: Vec::new(),
            running: Vec::new(),
            rng: Rng::with_seed(0),
            exhausted: false,
            budget,
            short: (false, 0),
        }
    }

    /// The probe that is expected to settle most of the sample.
    pub(super) fn next(
        &mut self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        spent: u64,
    ) -> Option<Cell> {
        if self.exhausted || !self.is_short(view, spent) {
            return None;
        }
        self.refill(view);
        if self.sample.is_empty() {
            return None;
        }
        // A surface is good only near where it was fitted, so it is fitted again where it led.
        let start = self.draw(view.shape().len());
        let surface = guide.model.fit(view.knowledge, &start);
        let cell = self.improve(view, surface.as_ref(), start, true).1;
        let surface = guide.model.fit(view.knowledge, &cell);
        let (_, cell, passes) = self.improve(view, surface.as_ref(), cell, false);
        self.running.push((cell.clone(), passes));
        Some(cell)
    }

    /// Covering wastes probes if the frontier can be finished, so the sweep gets the benefit of the
    /// doubt, and the more so the less it has shown.
    fn is_short(&mut self, view: View<'_>, spent: u64) -> bool {
        if spent >= self.short.1 {
            let (left, spent_share) =
                (self.budget.saturating_sub(spent) as f64, spent as f64 / self.budget as f64);
            let survey = LineSurvey::new(view);
            let short = match survey.probes_left {
                Some(needed) => needed > left * (SWEEP_SHARE / spent_share).max(SURVEY_ALLOWANCE),
                None => left <= COVER_PROBES || spent_share >= SWEEP_SHARE,
            };
            self.exhausted = survey.unknown < COVER_UNKNOWN;
            self.short = (short, spent + self.budget / SURVEYS);
        }
        self.short.0
    }

    /// Cells that a running probe is expected to settle are left out, so other jobs look elsewhere.
    fn refill(&mut self, view: View<'_>) {
        self.running.retain(|(cell, _)| view.knowledge.is_pending(cell));
        let is_open = |cell: &[u64]| {
            let settles = |(probe, passes): &(Cell, bool)| {
                if *passes { below(probe, cell) } else { below(cell, probe) }
            };
            view.is_askable(cell) && !self.running.iter().any(settles)
        };
        let (shape, dims) = (view.shape(), view.shape().len());
        self.sample =
            self.sample.chunks(dims).filter(|cell| is_open(cell)).flatten().copied().collect();
        // On a small grid, more draws than it has cells would tell little more.
        let cells = shape.iter().map(|&n| n as f64).product::<f64>() as usize;
        let mut draws = (4 * COVER_SAMPLE).min(cells);
        while draws > 0 && self.sample.len() < COVER_SAMPLE.min(cells) * dims {
            let cell: Cell = shape.iter().map(|&n| self.rng.u64(0..n)).collect();
            if is_open(&cell) {
                self.sample.extend(cell);
            }
            draws -= 1;
        }
    }

    fn draw(&mut self, dims: usize) -> Cell {
        let at = self.rng.u64(..(self.sample.len() / dims) as u64) as usize;
        self.sample[at * dims..][..dims].to_vec()
    }

    /// How much of the sample a probe is expected to settle, and whether it is expected to pass.
    fn score(&self, surface: Option<&LocalSurface>, cell: &[u64]) -> (f64, bool) {
        let (under, over) = count_comparable(&self.sample, cell);
        // With no model, a cell is taken to pass as surely as it lies high among the unknown ones.
        let passes = surface.map_or((under + 1.0) / (under + over + 2.0), |s| s.pass_chance(cell));
        (passes * over + (1.0 - passes) * under, passes > 0.5)
    }

    /// Hill climbing from `cell`, by moves along the predicted frontier. With `roam`, the first half
    /// of the moves start from anywhere in the sample.
    fn improve(
        &mut self,
        view: View<'_>,
        surface: Option<&LocalSurface>,
        cell: Cell,
        roam: bool,
    ) -> (f64, Cell, bool) {
        let (score, passes) = self.score(surface, &cell);
        let mut best = (score, cell, passes);
        for round in 0..COVER_MOVES {
            let jumps = roam && round < COVER_MOVES / 2;
            let mut cell = if jumps { self.draw(best.1.len()) } else { best.1.clone() };
            let axis = nudge(&mut cell, view.shape(), &mut self.rng);
            if let Some(surface) = surface {
                let fails = if jumps { self.rng.bool() } else { !best.2 };
                let clearance = surface.error * self.rng.f64() * COVER_CLEARANCE;
                let index = surface.crossing_index(
                    &cell,
                    axis,
                    if fails { -clearance } else { clearance },
                    fails,
                );
                cell[axis] = index.min(view.shape()[axis] - 1);
            }
            if view.is_askable(&cell) {
                let (score, passes) = self.score(surface, &cell);
                if score >= best.0 {
                    best = (score, cell, passes);
                }
            }
        }
        best
    }
}
