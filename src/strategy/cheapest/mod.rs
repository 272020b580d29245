//! Finding the cheapest pass, and ruling out every cheaper cell.
//!
//! While the model expects a pass under the ceiling, the cheapest such cell is probed. After that,
//! each probe is an expected fail that lies above as many cheaper cells as it can. It may itself be
//! too dear to matter.

mod bargain;
mod cover;
mod pace;
mod pool;

use fastrand::Rng;
use pace::Pace;
use pool::Pool;

use super::guided::{Climb, Guide};
use super::model::Surface;
use super::tuning::{FIRST_SHARES, OVERSHOOTS, VAGUE_ERROR};
use crate::knowledge::{Cell, View, below};

struct Question {
    cell: Cell,
    expects_pass: bool,
    /// The share of the pool that a fail rules out.
    gain: f64,
}

pub(super) struct Cheapest {
    pool: Pool,
    rng: Rng,
    /// Its questions whose answers are not taken in yet.
    asked: Vec<Question>,
    pace: Pace,
    /// An exact climb, and the pool's cells at its start.
    climb: Option<(Climb, Vec<Cell>)>,
}

impl Cheapest {
    pub(super) fn new(shape: &[u64]) -> Self {
        let (pool, pace) = (Pool::new(shape), Pace::new(shape));
        Self { pool, rng: Rng::with_seed(0), asked: Vec::new(), pace, climb: None }
    }

    pub(super) fn next(&mut self, view: View<'_>, guide: &mut Guide) -> Option<Cell> {
        let lacks = |passes: bool| view.knowledge.edge(passes).next().is_none();
        if let Some(cell) = [true, false]
            .into_iter()
            .filter(|&passes| lacks(passes))
            .find_map(|passes| on_diagonal(view, passes))
        {
            return Some(cell);
        }
        view.ceiling?;
        let is_answered = |question: &mut Question| !view.knowledge.is_pending(&question.cell);
        for question in self.asked.extract_if(.., is_answered).collect::<Vec<_>>() {
            self.review(view, question);
        }
        self.pool.refill(view, &mut self.rng);
        let last = self.pool.cells.last()?.clone();
        if let Some((climb, pool)) = &mut self.climb {
            match climb.next(view.bare(), guide) {
                Some(cell) if view.bare().is_askable(&cell) => return Some(cell),
                Some(_) => {}
                None => {
                    let gain = share(pool, |cell| view.knowledge.verdict(cell) == Some(false));
                    self.pace.note_climb(gain, climb.probes);
                    self.climb = None;
                }
            }
        }
        let (anchor, surface) = self.likeliest_pass(view, guide, last);
        let aim = surface.and_then(|surface| self.aim(view, guide, &anchor, &surface));
        // Either verdict of the anchor is progress, though maybe by one cell.
        let aim = aim.filter(|(cell, _)| view.bare().is_askable(cell));
        let (cell, expects_pass) = aim.unwrap_or_else(|| {
            self.pace.note_guess();
            (anchor, true)
        });
        let gain = share(&self.pool.cells, |other| below(other, &cell));
        self.asked.push(Question { cell: cell.clone(), expects_pass, gain });
        Some(cell)
    }

    /// Takes in an answer, and climbs on from it if it helped and the pace calls for that.
    fn review(&mut self, view: View<'_>, Question { cell, expects_pass, gain }: Question) {
        let Some(passes) = view.knowledge.verdict(&cell) else { return };
        let is_best = passes && view.ceiling.is_some_and(|(cost, best)| cost(&cell) <= best);
        match expects_pass {
            true => self.pace.overshoots = 0,
            false => self.pace.note_wide_fail(passes && !is_best),
        }
        if !is_best {
            self.pace.note_aimed(if passes { 0.0 } else { gain });
        }
        if (is_best || !passes) && self.climb.is_none() && self.pace.wants_climb() {
            self.climb = Some((Climb::onward(view, cell, !passes), self.pool.cells.clone()));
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
        if self.pace.overshoots >= OVERSHOOTS {
            return None;
        }
        let coarsest = (0..anchor.len()).map(|k| surface.step(k)).filter(|step| step.is_finite());
        let tolerance = coarsest.fold(0.0, f64::max) * VAGUE_ERROR;
        if !surface.has_values() || surface.error >= tolerance {
            self.pace.note_guess();
        }

        let rng = &mut self.rng;
        if let Some(rough) = bargain::cheapest_pass(view, surface, anchor, rng)
            && let Some(surface) = guide.model.fit(view.knowledge, &rough)
            && let Some(cell) = bargain::cheapest_pass(view, &surface, &rough, rng)
        {
            return Some((cell, true));
        }
        let mut cover = |surface: &Surface| {
            cover::widest_fail(
                view.bare(),
                surface,
                anchor,
                &self.pool.cells,
                self.pace.caution,
                rng,
            )
        };
        let surface = guide.model.fit(view.knowledge, &cover(surface))?;
        Some((cover(&surface), false))
    }
}

fn share(cells: &[Cell], holds: impl Fn(&Cell) -> bool) -> f64 {
    cells.iter().filter(|cell| holds(cell)).count() as f64 / cells.len().max(1) as f64
}

/// A model needs both verdicts. This gives cells ever further along the diagonal toward one.
fn on_diagonal(view: View<'_>, passes: bool) -> Option<Cell> {
    let at = |share: f64| {
        let share = if passes { share } else { 1.0 - share };
        view.shape().iter().map(|&n| ((n as f64 * share) as u64).min(n - 1)).collect()
    };
    FIRST_SHARES.into_iter().map(at).find(|cell: &Cell| view.is_askable(cell))
}
