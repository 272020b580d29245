//! Going from an unknown cell to a cell of an edge.

use std::ops::Range;

use super::guide::{FrontierGuide, LineRole};
use super::line::CrossingSearch;
use crate::engines::threshold::strategy::model::{AIM_ROUNDS, LocalSurface};
use crate::order::{Cell, View, by_length, moved};

/// Up to a maximal fail, or down to a minimal pass, one line at a time.
pub(in crate::engines::threshold::strategy) struct EdgeSearch {
    line: Option<CrossingSearch>,
    up: bool,
    /// The cell that it has reached.
    cell: Cell,
    /// The axes that are still to be searched, the next one last.
    axes: Vec<usize>,
    /// The role of `line`.
    role: LineRole,

    pub(in crate::engines::threshold::strategy) probes: usize,
}

/// The axes, from the one whose steps change the margin least. A cell that cannot go further along
/// such an axis cannot along a coarser one.
fn finest_first(surface: &LocalSurface) -> Vec<usize> {
    let mut steps: Vec<_> = (0..surface.centre.len()).map(|k| (surface.step(k), k)).collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    steps.into_iter().map(|(_, k)| k).collect()
}

/// The cell of an edge that `surface` expects an edge search from `seed` to reach, the axis on which that
/// is most in doubt, and whether the edge search goes up.
fn aim(view: View<'_>, surface: &LocalSurface, seed: &[u64]) -> (Cell, usize, bool) {
    let axes = finest_first(surface);
    let up = surface.margin(seed) < 0.0;
    let (mut cell, mut last_moved, mut first_open) = (seed.to_vec(), None, None);
    for &k in &axes {
        let crossing_index = surface.crossing_index(&cell, k, 0.0, up);
        let index = match up {
            true if crossing_index > cell[k] => crossing_index.min(view.first_passed(&cell, k) - 1),
            false if crossing_index < cell[k] => crossing_index.max(view.first_unfailed(&cell, k)),
            _ => cell[k],
        };
        if index != cell[k] {
            (cell[k], last_moved) = (index, Some(k));
        } else if last_moved.or(first_open).is_none() {
            let span = view.open_span(&cell, k);
            first_open = (span.end - span.start > 1).then_some(k);
        }
    }
    (cell, last_moved.or(first_open).unwrap_or(axes[0]), up)
}

impl EdgeSearch {
    fn new(cell: Cell, up: bool, axes: Vec<usize>, role: LineRole) -> Self {
        Self { line: None, up, cell, axes, role, probes: 0 }
    }

    /// Searches only the line that ends at the predicted cell. `surface` is the last one that was
    /// fitted nearby, and is replaced by one that is fitted at the aim.
    pub(super) fn direct(
        view: View<'_>,
        guide: &mut FrontierGuide,
        seed: &[u64],
        surface: &mut Option<LocalSurface>,
    ) -> Option<Self> {
        let old = surface.as_ref().map(|old| (aim(view, old, seed), old));
        let (cell, axis, up) = match old {
            Some((aimed, old)) if guide.spares_fit() && old.covers(&aimed.0) => aimed,
            _ => {
                let mut centre = old.map_or(seed.to_vec(), |(aimed, _)| aimed.0);
                let mut rounds = AIM_ROUNDS;
                loop {
                    *surface = guide.model.fit(view.knowledge, &centre);
                    let aimed = aim(view, surface.as_ref()?, seed);
                    rounds -= 1;
                    if rounds == 0 || aimed.0.iter().zip(&centre).all(|(a, b)| a.abs_diff(*b) <= 1)
                    {
                        break aimed;
                    }
                    centre = aimed.0;
                }
            }
        };
        let line = CrossingSearch::new(
            view,
            guide,
            (cell.clone(), axis),
            (LineRole::Direct, up),
            surface.as_ref(),
        );
        Some(Self { line: Some(line), ..Self::new(cell, up, Vec::new(), LineRole::Direct) })
    }

    /// Searches every axis in turn, from a corner of the unknown cells that `seed` leads to.
    pub(super) fn coordinate(
        view: View<'_>,
        guide: &mut FrontierGuide,
        seed: &[u64],
        from_corner: bool,
    ) -> Self {
        let up = guide.costs.searches_up();
        let mut axes = by_length(view.shape());
        let corner = view.corner(seed, !up, axes.iter().copied());
        // A seed is the least cell of its box, so an edge search down from it would settle only itself.
        let up = up || view.knowledge.skipped.contains(&corner);
        let cell = if from_corner && view.is_askable(&corner) { corner } else { seed.to_vec() };
        if let Some(surface) = guide.model.fit(view.knowledge, &cell) {
            axes = finest_first(&surface);
            axes.reverse();
        }
        Self::new(cell, up, axes, LineRole::First)
    }

    /// Searches every axis in turn, from a probe that failed if `up`, and else from one that passed.
    pub(in crate::engines::threshold::strategy) fn onward(
        view: View<'_>,
        cell: Cell,
        up: bool,
    ) -> Self {
        Self::new(cell, up, by_length(view.shape()), LineRole::Later)
    }

    /// A surface that is fitted where the line along `axis` is expected to cross the frontier.
    fn fit_line(
        &self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        axis: usize,
        span: Range<u64>,
    ) -> Option<LocalSurface> {
        let surface = guide.model.fit(view.knowledge, &self.cell)?;
        let index = surface.crossing_index(&self.cell, axis, 0.0, self.up);
        let centre = moved(&self.cell, axis, index.clamp(span.start, span.end - 1));
        let is_far = centre[axis].abs_diff(self.cell[axis]) > 1;
        is_far.then(|| guide.model.fit(view.knowledge, &centre)).flatten().or(Some(surface))
    }

    pub(super) fn is_coordinate(&self) -> bool {
        self.role != LineRole::Direct
    }

    pub(in crate::engines::threshold::strategy) fn next(
        &mut self,
        view: View<'_>,
        guide: &mut FrontierGuide,
    ) -> Option<Cell> {
        loop {
            if let Some(cell) = self.line.as_mut().and_then(|line| line.next(view, guide)) {
                self.probes += usize::from(!view.knowledge.is_pending(&cell));
                return Some(cell);
            }
            if let Some(line) = self.line.take() {
                let (cell, got_on) = line.finish(guide);

                match self.role {
                    LineRole::Direct => {
                        guide.costs.note_direct(view.knowledge, self.probes, &cell);
                        return None;
                    }
                    LineRole::First if !got_on => {
                        guide.costs.note_coordinate(self.probes, self.up, true);
                        return None;
                    }
                    _ if got_on => self.cell = cell,
                    _ => {}
                }
                self.role = LineRole::Later;
            }
            let Some(axis) = self.axes.pop() else {
                guide.costs.note_coordinate(self.probes, self.up, false);

                return None;
            };
            let span = view.open_span(&self.cell, axis);
            if !span.is_empty() {
                let surface = self.fit_line(view, guide, axis, span);
                let (line, role) = ((self.cell.clone(), axis), (self.role, self.up));
                self.line = Some(CrossingSearch::new(view, guide, line, role, surface.as_ref()));
            }
        }
    }
}
