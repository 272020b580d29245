//! Finding the cheapest pass, and ruling out every cheaper cell.
//!
//! While the model expects a pass under the ceiling, the cheapest such cell is probed. After that,
//! each probe is an expected fail that lies above as many cheaper cells as it can. It may itself be
//! too dear to matter.

mod bargain;
mod cover;
mod pool;

use fastrand::Rng;
use pool::Pool;

use super::guided::{Climb, Guide};
use super::model::Surface;
use super::peel::climb_probes;
use super::tuning::{FIRST_SHARES, GUESSES_PER_CLIMB, OVERSHOOTS, VAGUE_ERROR};
use crate::knowledge::{Cell, View};

pub(super) struct Cheapest {
    pool: Pool,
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
    pub(super) fn new(shape: &[u64]) -> Self {
        let (pool, rng) = (Pool::new(shape), Rng::with_seed(0));
        Self { pool, rng, asked: None, overshoots: 0, guesses: 0, climb: None }
    }

    pub(super) fn next(&mut self, view: View<'_>, guide: &mut Guide) -> Option<Cell> {
        if view.ceiling.is_none() {
            return first_pass(view);
        }
        self.pool.refill(view, &mut self.rng);
        let last = self.pool.cells.last()?.clone();
        self.review(view);
        if let Some(climb) = &mut self.climb {
            match climb.next(view.bare(), guide) {
                Some(cell) if view.bare().is_askable(&cell) => return Some(cell),
                Some(_) => {}
                None => self.climb = None,
            }
        }
        let (anchor, surface) = self.likeliest_pass(view, guide, last);
        let aim = surface.and_then(|surface| self.aim(view, guide, &anchor, &surface));
        // Either verdict of the anchor is progress.
        self.asked = aim.filter(|(cell, _)| view.bare().is_askable(cell)).or(Some((anchor, true)));
        self.asked.as_ref().map(|(cell, _)| cell.clone())
    }

    /// Takes in the last answer. A vague model may creep on by tiny steps, so now and then an
    /// answer that helped is followed by an exact climb.
    fn review(&mut self, view: View<'_>) {
        let Some((cell, expected)) = self.asked.take() else { return };
        let Some(passes) = view.knowledge.verdict(&cell) else { return };
        let is_best = view.ceiling.is_some_and(|(cost, best)| cost(&cell) <= best);
        self.overshoots = if passes && !expected && !is_best { self.overshoots + 1 } else { 0 };
        let patience = climb_probes(view.shape()) as f64 * GUESSES_PER_CLIMB;
        if self.guesses as f64 > patience && self.overshoots == 0 && self.climb.is_none() {
            self.guesses = 0;
            self.climb = Some(Climb::onward(view, cell, !passes));
        }
    }

    /// The pool's cell with the greatest predicted margin, and a surface that is fitted there.
    fn likeliest_pass(
        &self,
        view: View<'_>,
        guide: &mut Guide,
        mut anchor: Cell,
    ) -> (Cell, Option<Surface>) {
        // The first surface is fitted anywhere, and the second in the right part of the grid.
        for _ in 0..2 {
            let Some(surface) = guide.model.fit(view.knowledge, &anchor) else { break };
            let margins = self.pool.cells.iter().map(|cell| (surface.margin(cell), cell));
            match margins.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, cell)) if *cell != anchor => anchor.clone_from(cell),
                _ => return (anchor, Some(surface)),
            }
        }
        let surface = guide.model.fit(view.knowledge, &anchor);
        (anchor, surface)
    }

    /// A cell and its expected verdict. Each is sought twice: the second time on a surface that is
    /// fitted where the first led.
    fn aim(
        &mut self,
        view: View<'_>,
        guide: &mut Guide,
        anchor: &[u64],
        surface: &Surface,
    ) -> Option<(Cell, bool)> {
        if self.overshoots >= OVERSHOOTS {
            return None;
        }
        let coarsest = (0..anchor.len()).map(|k| surface.step(k)).filter(|step| step.is_finite());
        let tolerance = coarsest.fold(0.0, f64::max) * VAGUE_ERROR;
        self.guesses += u64::from(!surface.has_values() || surface.error >= tolerance);

        let rng = &mut self.rng;
        if let Some(rough) = bargain::cheapest_pass(view, surface, anchor, rng)
            && let Some(surface) = guide.model.fit(view.knowledge, &rough)
            && let Some(cell) = bargain::cheapest_pass(view, &surface, &rough, rng)
        {
            return Some((cell, true));
        }
        let mut cover = |surface: &Surface| {
            cover::widest_fail(view.bare(), surface, anchor, &self.pool.cells, self.overshoots, rng)
        };
        let surface = guide.model.fit(view.knowledge, &cover(surface))?;
        Some((cover(&surface), false))
    }
}

/// With no pass known, cells ever higher on the diagonal.
fn first_pass(view: View<'_>) -> Option<Cell> {
    let at =
        |share: f64| view.shape().iter().map(|&n| ((n as f64 * share) as u64).min(n - 1)).collect();
    FIRST_SHARES.into_iter().map(at).find(|cell: &Cell| view.is_askable(cell))
}
