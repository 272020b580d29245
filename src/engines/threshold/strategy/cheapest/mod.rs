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

use super::frontier::{EdgeSearch, FrontierGuide};
use super::model::{AIM_ROUNDS, LocalSurface};
use crate::Grid;
use crate::order::{Cell, View};

/// Places on the diagonal to try for a first pass or fail; the last shows if there is any.
const FIRST_SHARES: [f64; 3] = [0.5, 0.75, 1.0];

/// A probe that the model chose.
struct Attempt {
    cell: Cell,
    expects_pass: bool,
}

pub(super) struct Cheapest {
    /// The axes with no end.
    open_axes: Vec<usize>,
    /// How many axes have had their extreme cell probed.
    extremes: usize,
    pool: Pool,
    rng: Rng,
    /// The attempts whose answers are not taken in yet.
    attempts: Vec<Attempt>,
    feedback: Feedback,
    /// The coordinate search that is under way.
    search: Option<EdgeSearch>,
}

impl Cheapest {
    pub(super) fn new(grid: &Grid) -> Self {
        let shape = grid.shape();
        let open_axes = (0..shape.len()).filter(|&k| grid.axes()[k].is_open()).collect();
        let (pool, feedback) = (Pool::new(shape), Feedback::new(shape));
        Self {
            open_axes,
            extremes: 0,
            pool,
            rng: Rng::with_seed(0),
            attempts: Vec::new(),
            feedback,
            search: None,
        }
    }

    pub(super) fn next(&mut self, view: View<'_>, guide: &mut FrontierGuide) -> Option<Cell> {
        let lacks = |passes: &bool| view.knowledge.edge(*passes).next().is_none();
        let first =
            [true, false].into_iter().filter(lacks).find_map(|passes| on_diagonal(view, passes));
        if first.is_some() {
            return first;
        }
        view.ceiling?;
        let is_answered = |attempt: &mut Attempt| !view.knowledge.is_pending(&attempt.cell);
        for attempt in self.attempts.extract_if(.., is_answered).collect::<Vec<_>>() {
            self.review(view, attempt);
        }
        if let Some(cell) = self.next_extreme(view) {
            return Some(cell);
        }
        self.pool.refill(view, &mut self.rng);
        let last = self.pool.cells.last()?.clone();
        if let Some(search) = &mut self.search {
            match search.next(view.bare(), guide) {
                Some(cell) if self.reined_in(view, cell.clone()) == cell => {
                    if view.bare().is_askable(&cell) {
                        return Some(cell);
                    }
                }
                _ => {
                    self.feedback.note_search();
                    self.search = None;
                }
            }
        }
        let (anchor, surface) = self.likeliest_pass(view, guide, last);
        let attempt = surface.as_ref().and_then(|surface| self.attempt(view, guide, surface));
        let attempt = attempt.map(|far| Attempt { cell: self.reined_in(view, far.cell), ..far });
        let attempt = attempt.filter(|attempt| view.bare().is_askable(&attempt.cell));
        self.feedback.note_choice(surface.as_ref().filter(|_| attempt.is_some()));
        // Either verdict of the anchor is progress, though maybe by one cell.
        let attempt = attempt.unwrap_or(Attempt { cell: anchor, expects_pass: true });
        let cell = attempt.cell.clone();
        self.attempts.push(attempt);
        Some(cell)
    }

    /// `cell`, taken back on each open axis to the last index that any cell under the ceiling has. A
    /// fail further out would rule out nothing more, and a huge value may be dear or unsafe to probe.
    fn reined_in(&self, view: View<'_>, mut cell: Cell) -> Cell {
        let origin = vec![0; cell.len()];
        for &k in &self.open_axes {
            cell[k] = cell[k].min(view.first_passed(&origin, k).saturating_sub(1));
        }
        cell
    }

    /// For each axis in turn, the cell under the ceiling that goes furthest along it. These show the
    /// model every axis's slope, and the optimum often lies near one. Verdicts alone would show little.
    fn next_extreme(&mut self, view: View<'_>) -> Option<Cell> {
        let (knowledge, dims) = (view.knowledge, view.shape().len());
        while self.extremes < dims {
            let axes = (self.extremes..dims).chain(0..self.extremes);
            self.extremes += 1;
            let cell = view.corner(&vec![0; dims], true, axes);
            let has_numbers = (0..knowledge.len()).any(|id| knowledge.value(id).is_finite());
            if has_numbers && view.is_askable(&cell) {
                return Some(cell);
            }
        }
        None
    }

    /// Takes in an answer. If it helped, a coordinate search may go on from it.
    fn review(&mut self, view: View<'_>, Attempt { cell, expects_pass }: Attempt) {
        let Some(passes) = view.knowledge.verdict(&cell) else { return };
        let is_best = passes && view.ceiling.is_some_and(|(cost, best)| cost(&cell) <= best);
        match expects_pass {
            true => self.feedback.note_expected_pass(passes),
            false => self.feedback.note_wide_fail(passes && !is_best),
        }
        if (is_best || !passes) && self.search.is_none() && self.feedback.wants_search() {
            self.search = Some(EdgeSearch::onward(view, cell, !passes));
        }
    }

    /// The *anchor*, and a surface that is fitted there. It is the pool's cell with the greatest
    /// predicted margin: the hardest to rule out, and the likeliest to pass.
    fn likeliest_pass(
        &self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        mut anchor: Cell,
    ) -> (Cell, Option<LocalSurface>) {
        // The first surface is fitted anywhere, and the second in the right part of the grid.
        for _ in 0..AIM_ROUNDS {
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

    /// The predicted optimum or else a wide fail, given a surface that is fitted at the anchor.
    fn attempt(
        &mut self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        surface: &LocalSurface,
    ) -> Option<Attempt> {
        if self.feedback.wants_anchor() {
            return None;
        }
        let (model, rng) = (&mut guide.model, &mut self.rng);
        let hedge = self.feedback.hedge();
        if let Some(cell) = optimum::expected_pass(view, model, surface, hedge, rng) {
            return Some(Attempt { cell, expects_pass: true });
        }
        let pool = self.pool.around(view, &surface.centre, rng);
        let cell =
            cover::wide_fail(view.bare(), model, surface, &pool, self.feedback.clearance, rng)?;
        Some(Attempt { cell, expects_pass: false })
    }
}

/// A model needs both verdicts. This gives cells ever further along the diagonal toward one.
fn on_diagonal(view: View<'_>, passes: bool) -> Option<Cell> {
    let at = |share: f64| {
        let share = if passes { share } else { 1.0 - share };
        view.shape().iter().map(|&n| ((n as f64 * share) as u64).min(n - 1)).collect()
    };
    FIRST_SHARES.into_iter().map(at).find(|cell: &Cell| view.is_askable(cell))
}
