//! Finding the cheapest pass, and ruling out every cheaper cell.
//!
//! While the model expects a pass under the ceiling, the cheapest such cell is probed. After that,
//! each probe is an expected fail that lies above as many cheaper cells as it can. It may itself be
//! too dear to matter.

use std::sync::Arc;

use fastrand::Rng;

use super::guided::{Climb, Guide, brink, nudge};
use super::model::Surface;
use super::peel::bisections;
use super::tuning::*;
use crate::knowledge::{Cell, CostFn, Regions, View, below, moved};

pub(super) struct Cheapest {
    cost: Arc<CostFn>,
    regions: Regions,
    /// A sample of the maximal unknown cells under the ceiling.
    pool: Vec<Cell>,
    rng: Rng,
    /// The latest question, and the verdict that was expected of it.
    asked: Option<(Cell, bool)>,
    /// Expected fails in a row that passed, and so ruled out nothing.
    overshoots: u32,
    /// Probes on a vague model since the last exact climb.
    guesses: u64,
    climb: Option<Climb>,
}

impl Cheapest {
    pub(super) fn new(shape: &[u64], cost: Arc<CostFn>) -> Self {
        Self {
            cost,
            regions: Regions::whole(shape),
            pool: Vec::new(),
            rng: Rng::with_seed(0),
            asked: None,
            overshoots: 0,
            guesses: 0,
            climb: None,
        }
    }

    pub(super) fn next(&mut self, view: View<'_>, guide: &mut Guide) -> Option<Cell> {
        let bare = view.bare();
        self.regions.next(view)?;
        if view.ceiling.is_none() {
            return first_pass(view);
        }
        self.review(view);
        if let Some(climb) = &mut self.climb {
            match climb.next(bare, guide) {
                Some(cell) if bare.is_askable(&cell) => return Some(cell),
                Some(_) => {}
                None => self.climb = None,
            }
        }
        self.refill(view);
        let (anchor, surface) = self.likeliest_pass(view, guide)?;
        let aim = surface.filter(|_| self.overshoots < OVERSHOOTS).and_then(|surface| {
            let least_step = (0..anchor.len()).map(|k| surface.step(k)).fold(0.0, f64::max);
            let is_sharp = surface.has_values() && surface.error < least_step * SHARP;
            self.guesses += u64::from(!is_sharp);
            let bargain = self.bargain(view, guide, &anchor, &surface).map(|cell| (cell, true));
            bargain.or_else(|| Some((self.cover(bare, guide, &anchor, surface)?, false)))
        });
        self.asked = aim.filter(|(cell, _)| bare.is_askable(cell)).or(Some((anchor, true)));
        self.asked.as_ref().map(|(cell, _)| cell.clone())
    }

    /// Takes in the last answer. A vague model may creep forever, so now and then an answer that
    /// helped is followed by an exact climb.
    fn review(&mut self, view: View<'_>) {
        let Some((cell, expected)) = self.asked.take() else { return };
        let Some(passes) = view.knowledge.verdict(&cell) else { return };
        let is_best = view.ceiling.is_some_and(|(cost, best)| cost(&cell) <= best);
        self.overshoots = if passes && !expected && !is_best { self.overshoots + 1 } else { 0 };
        let patience = view.shape().iter().map(|&n| bisections(n)).sum::<u64>() as f64 * GUESSES;
        if self.guesses as f64 > patience && self.overshoots == 0 && self.climb.is_none() {
            self.guesses = 0;
            self.climb = Some(Climb::onward(view, cell, !passes));
        }
    }

    fn refill(&mut self, view: View<'_>) {
        let pending = &view.knowledge.pending;
        let is_open =
            |cell: &Cell| view.is_askable(cell) && !pending.iter().any(|p| below(cell, p));
        self.pool.retain(is_open);
        let mut axes: Vec<usize> = (0..view.shape().len()).collect();
        for _ in 0..(POOL).saturating_sub(self.pool.len()).min(POOL_DRAWS) {
            let Some(region) = self.regions.pick(view, &mut self.rng) else { break };
            let mut cell = region.lo.clone();
            self.rng.shuffle(&mut axes);
            // Part of the way on each axis first, or all cells would be at an axis's end.
            for (turn, &k) in axes.iter().enumerate() {
                let room = (view.first_passed(&cell, k) - cell[k]) as f64;
                let share =
                    1.0 - self.rng.f64().powf(((axes.len() - turn) as f64 * POOL_SKEW).recip());
                cell[k] += ((room * share) as u64)
                    .min(room as u64 / 2 * 2)
                    .min(view.first_passed(&cell, k) - 1 - cell[k]);
            }
            let cell = view.corner(&cell, true, axes.iter().rev().copied());
            if is_open(&cell) && !self.pool.contains(&cell) {
                self.pool.push(cell);
            }
        }
    }

    /// The pool's cell with the greatest predicted margin, and a surface that is fitted there.
    fn likeliest_pass(&self, view: View<'_>, guide: &mut Guide) -> Option<(Cell, Option<Surface>)> {
        let mut anchor = self.pool.last()?;
        let mut surface = guide.model.fit(view.knowledge, anchor);
        for _ in 0..ANCHOR_ROUNDS {
            let Some(fitted) = &surface else { break };
            let margins = self.pool.iter().map(|cell| (fitted.margin(cell), cell));
            anchor = margins.max_by(|a, b| a.0.total_cmp(&b.0))?.1;
            if *anchor == fitted.centre {
                break;
            }
            surface = guide.model.fit(view.knowledge, anchor);
        }
        Some((anchor.clone(), surface))
    }

    /// The cheapest cell under the ceiling that is expected to pass.
    fn bargain(
        &mut self,
        view: View<'_>,
        guide: &mut Guide,
        anchor: &[u64],
        surface: &Surface,
    ) -> Option<Cell> {
        let cell = self.slide(view, surface, anchor)?;
        let surface = guide.model.fit(view.knowledge, &cell)?;
        self.slide(view, &surface, &cell)
    }

    /// Moves along the predicted frontier from `start`, toward lower costs.
    fn slide(&mut self, view: View<'_>, surface: &Surface, start: &[u64]) -> Option<Cell> {
        let bare = view.bare();
        let level = surface.error * BARGAIN_CAUTION;
        let mut best = (
            if surface.margin(start) >= level { (self.cost)(start) } else { f64::INFINITY },
            start.to_vec(),
        );
        for _ in 0..SLIDE_MOVES * start.len() {
            let mut cell = best.1.clone();
            nudge(&mut cell, view.shape(), &mut self.rng);
            let axis = self.rng.u64(..cell.len() as u64) as usize;
            let index = brink(surface.crossing(&cell, axis, level), false);
            if index >= view.shape()[axis] || (self.cost)(&moved(&cell, axis, index)) > best.0 {
                continue;
            }
            cell[axis] = index.max(bare.first_unfailed(&cell, axis));
            if cell[axis] < view.shape()[axis] && (self.cost)(&cell) <= best.0 {
                best = ((self.cost)(&cell), cell);
            }
        }
        (best.0 < f64::INFINITY && view.is_askable(&best.1)).then_some(best.1)
    }

    /// An expected fail at or above `anchor` and much of the pool.
    fn cover(
        &mut self,
        bare: View<'_>,
        guide: &mut Guide,
        anchor: &[u64],
        surface: Surface,
    ) -> Option<Cell> {
        let cell = self.join(bare, &surface, anchor);
        let surface = guide.model.fit(bare.knowledge, &cell)?;
        Some(self.join(bare, &surface, anchor))
    }

    fn join(&mut self, bare: View<'_>, surface: &Surface, anchor: &[u64]) -> Cell {
        let caution = JOIN_CAUTION + f64::from(self.overshoots) * JOIN_CAUTION_MORE;
        let level = (-surface.error * caution).max(surface.margin(anchor).min(0.0) * JOIN_SHARE);
        let joined =
            |a: &[u64], b: &[u64]| -> Cell { a.iter().zip(b).map(|(a, b)| *a.max(b)).collect() };
        let fails = |cell: &Cell| surface.margin(cell) < level && bare.verdict(cell).is_none();
        let mut near: Vec<&Cell> =
            self.pool.iter().filter(|cell| fails(&joined(anchor, cell))).collect();

        let mut best = (0, anchor.to_vec());
        let mut axes: Vec<usize> = (0..anchor.len()).collect();
        for _ in 0..JOIN_TRIES {
            // Each try grows toward another part of the pool first.
            let first = self.rng.choice(&near).map_or(anchor.to_vec(), |cell| joined(anchor, cell));
            let mut rises: Vec<_> =
                near.iter().map(|&cell| (surface.margin(&joined(&first, cell)), cell)).collect();
            rises.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut cell = first;
            for (_, other) in rises.iter().take_while(|rise| rise.0 < level) {
                if !below(other, &cell) && fails(&joined(&cell, other)) {
                    cell = joined(&cell, other);
                }
            }
            self.rng.shuffle(&mut axes);
            for share in [JOIN_SPREAD, 1.0] {
                for &k in &axes {
                    let index = brink(surface.crossing(&cell, k, level), true)
                        .min(bare.first_passed(&cell, k) - 1);
                    cell[k] += (index.saturating_sub(cell[k]) as f64 * share) as u64;
                    cell[k] =
                        cell[k].min(index.max(anchor[k]).max(cell[k].min(bare.shape()[k] - 1)));
                }
            }
            let covered = near.iter().filter(|other| below(other, &cell)).count();
            if covered > best.0 {
                best = (covered, cell);
            }
        }
        near.clear();
        best.1
    }
}

/// With no pass known, cells ever higher on the diagonal.
fn first_pass(view: View<'_>) -> Option<Cell> {
    let at =
        |share: f64| view.shape().iter().map(|&n| ((n as f64 * share) as u64).min(n - 1)).collect();
    FIRST_SHARES.into_iter().map(at).find(|cell: &Cell| view.is_askable(cell))
}
