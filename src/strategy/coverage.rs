//! Settling as much of the grid as a budget allows.

use fastrand::Rng;

use super::guided::Guide;
use super::model::{Surface, nudge};
use super::tuning::{
    COVER_CAUTION, COVER_DRAWS, COVER_LEAST, COVER_MOVES, COVER_PROBES, COVER_SAMPLE, COVER_STARTS,
    COVER_UNKNOWN, SURVEY_ALLOWANCE, SURVEYS, SWEEP_SHARE,
};
use crate::knowledge::{Cell, Survey, View, below};

pub(super) struct Coverage {
    /// Unknown cells, drawn evenly from the grid, end to end.
    sample: Vec<u64>,
    rng: Rng,
    /// Whether too little is unknown for a sample to find it.
    exhausted: bool,
    budget: u64,
    /// Whether the budget looks too small for the whole frontier, and when to judge that anew.
    short: (bool, u64),
}

impl Coverage {
    pub(super) fn new(budget: u64) -> Self {
        Self {
            sample: Vec::new(),
            rng: Rng::with_seed(0),
            exhausted: false,
            budget,
            short: (false, 0),
        }
    }

    /// The probe that is expected to settle most of the sample.
    pub(super) fn next(&mut self, view: View<'_>, guide: &mut Guide, spent: u64) -> Option<Cell> {
        if self.exhausted || !self.is_short(view, spent) {
            return None;
        }
        self.refill(view);
        if self.exhausted {
            return None;
        }
        let mut best: Option<(f64, Cell, bool)> = None;
        for _ in 0..COVER_STARTS {
            let start = self.draw(view.shape().len());
            let surface = guide.model.fit(view.knowledge, &start);
            let cell = self.improve(view, surface.as_ref(), start, true).1;
            let surface = guide.model.fit(view.knowledge, &cell);
            let found = self.improve(view, surface.as_ref(), cell, false);
            if best.as_ref().is_none_or(|best| found.0 > best.0) {
                best = Some(found);
            }
        }
        let (_, cell, passes) = best.filter(|best| view.is_askable(&best.1))?;
        // Other jobs should look elsewhere while this one runs.
        if !view.knowledge.pending.is_empty() {
            self.retain(cell.len(), |other| {
                !if passes { below(&cell, other) } else { below(other, &cell) }
            });
        }
        Some(cell)
    }

    /// Covering wastes probes if the frontier can be finished, so the sweep gets the benefit of the
    /// doubt, and the more so the less it has shown.
    fn is_short(&mut self, view: View<'_>, spent: u64) -> bool {
        if spent >= self.short.1 {
            let (left, spent_share) =
                (self.budget.saturating_sub(spent) as f64, spent as f64 / self.budget as f64);
            let survey = Survey::new(view);
            let short = match survey.probes_left {
                Some(needed) => needed > left * (SWEEP_SHARE / spent_share).max(SURVEY_ALLOWANCE),
                None => left <= COVER_PROBES || spent_share >= SWEEP_SHARE,
            };
            self.exhausted = survey.unknown < COVER_UNKNOWN;
            self.short = (short, spent + self.budget / SURVEYS);
        }
        self.short.0
    }

    fn retain(&mut self, dims: usize, keep: impl Fn(&[u64]) -> bool) {
        self.sample =
            self.sample.chunks(dims).filter(|cell| keep(cell)).flatten().copied().collect();
    }

    fn refill(&mut self, view: View<'_>) {
        let shape = view.shape();
        self.retain(shape.len(), |cell| view.is_askable(cell));
        let wanted = COVER_SAMPLE * shape.len();
        for _ in 0..COVER_DRAWS {
            if self.sample.len() >= wanted {
                break;
            }
            let cell: Cell = shape.iter().map(|&n| self.rng.u64(0..n)).collect();
            if view.is_askable(&cell) {
                self.sample.extend(cell);
            }
        }
        self.exhausted = self.sample.len() < COVER_LEAST * shape.len();
    }

    fn draw(&mut self, dims: usize) -> Cell {
        let at = self.rng.u64(..(self.sample.len() / dims) as u64) as usize;
        self.sample[at * dims..][..dims].to_vec()
    }

    /// How much of the sample a probe is expected to settle, and whether it is expected to pass.
    fn score(&self, surface: Option<&Surface>, cell: &[u64]) -> (f64, bool) {
        let (mut under, mut over) = (0u32, 0u32);
        for other in self.sample.chunks(cell.len()) {
            under += u32::from(below(other, cell));
            over += u32::from(below(cell, other));
        }
        let (under, over) = (f64::from(under), f64::from(over));
        // With no model, a cell is taken to pass as surely as it lies high among the unknown ones.
        let passes = surface.map_or((under + 1.0) / (under + over + 2.0), |s| s.pass_chance(cell));
        (passes * over + (1.0 - passes) * under, passes > 0.5)
    }

    /// Hill climbing from `cell`, by moves along the predicted frontier.
    fn improve(
        &mut self,
        view: View<'_>,
        surface: Option<&Surface>,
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
                let caution = surface.error * self.rng.f64() * COVER_CAUTION;
                let index =
                    surface.brink(&cell, axis, if fails { -caution } else { caution }, fails);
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
