//! Finding the cheapest pass, and ruling out every cheaper cell.
//!
//! The cost of the best pass so far is the *ceiling*, and only cells under it matter. So most of the
//! frontier need not be found. While the model expects a pass under the ceiling, the cheapest such
//! cell is probed. After that, each probe is a *wide fail*: an expected fail that lies above as many
//! cheaper cells as it can, and rules them all out at once. It may itself be too dear to matter.

mod cover;
mod detour;
mod feedback;
mod optimum;
mod pool;

pub(super) use detour::detour;
use fastrand::Rng;
use feedback::Feedback;
use pool::Pool;

use super::frontier::{EdgeSearch, Guide};
use super::model::Surface;
use crate::knowledge::{Cell, View, below};

/// Places on the diagonal to try for a first pass or fail; the last shows if there is any.
const FIRST_SHARES: [f64; 3] = [0.5, 0.75, 1.0];
/// After this many wide fails in a row that passed, the anchor itself is probed.
const OVERSHOOTS: u32 = 2;
/// A model is vague if its error is over this many of the coarsest steps.
const VAGUE_ERROR: f64 = 2.0;

struct Asked {
    cell: Cell,
    expects_pass: bool,
    /// The share of the pool that a fail rules out.
    gain: f64,
}

pub(super) struct Cheapest {
    pool: Pool,
    rng: Rng,
    /// Its askeds whose answers are not taken in yet.
    asked: Vec<Asked>,
    feedback: Feedback,
    /// A coordinate search, and the pool's cells at its start.
    search: Option<(EdgeSearch, Vec<Cell>)>,
}

impl Cheapest {
    pub(super) fn new(shape: &[u64]) -> Self {
        let (pool, feedback) = (Pool::new(shape), Feedback::new(shape));
        Self { pool, rng: Rng::with_seed(0), asked: Vec::new(), feedback, search: None }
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
        let is_answered = |asked: &mut Asked| !view.knowledge.is_pending(&asked.cell);
        for asked in self.asked.extract_if(.., is_answered).collect::<Vec<_>>() {
            self.review(view, asked);
        }
        self.pool.refill(view, &mut self.rng);
        let last = self.pool.cells.last()?.clone();
        if let Some((search, pool)) = &mut self.search {
            match search.next(view.bare(), guide) {
                Some(cell) if view.bare().is_askable(&cell) => return Some(cell),
                Some(_) => {}
                None => {
                    let gain = share(pool, |cell| view.knowledge.verdict(cell) == Some(false));
                    self.feedback.note_search(gain, search.probes);
                    self.search = None;
                }
            }
        }
        let (anchor, surface) = self.likeliest_pass(view, guide, last);
        let aim = surface.and_then(|surface| self.aim(view, guide, &anchor, &surface));
        // Either verdict of the anchor is progress, though maybe by one cell.
        let aim = aim.filter(|(cell, _)| view.bare().is_askable(cell));
        let (cell, expects_pass) = aim.unwrap_or_else(|| {
            self.feedback.note_guess();
            (anchor, true)
        });
        let gain = share(&self.pool.cells, |other| below(other, &cell));
        self.asked.push(Asked { cell: cell.clone(), expects_pass, gain });
        Some(cell)
    }

    /// Takes in an answer, and searches on from it if it helped and the feedback calls for that.
    fn review(&mut self, view: View<'_>, Asked { cell, expects_pass, gain }: Asked) {
        let Some(passes) = view.knowledge.verdict(&cell) else { return };
        let is_best = passes && view.ceiling.is_some_and(|(cost, best)| cost(&cell) <= best);
        match expects_pass {
            true => self.feedback.overshoots = 0,
            false => self.feedback.note_wide_fail(passes && !is_best),
        }
        if !is_best {
            self.feedback.note_aimed(if passes { 0.0 } else { gain });
        }
        if (is_best || !passes) && self.search.is_none() && self.feedback.wants_search() {
            self.search = Some((EdgeSearch::onward(view, cell, !passes), self.pool.cells.clone()));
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
        if self.feedback.overshoots >= OVERSHOOTS {
            return None;
        }
        let coarsest = (0..anchor.len()).map(|k| surface.step(k)).filter(|step| step.is_finite());
        let tolerance = coarsest.fold(0.0, f64::max) * VAGUE_ERROR;
        if !surface.has_values() || surface.error >= tolerance {
            self.feedback.note_guess();
        }

        let rng = &mut self.rng;
        if let Some(rough) = optimum::cheapest_pass(view, surface, anchor, rng)
            && let Some(surface) = guide.model.fit(view.knowledge, &rough)
            && let Some(cell) = optimum::cheapest_pass(view, &surface, &rough, rng)
        {
            return Some((cell, true));
        }
        let mut cover = |surface: &Surface| {
            cover::widest_fail(
                view.bare(),
                surface,
                anchor,
                &self.pool.cells,
                self.feedback.clearance,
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
