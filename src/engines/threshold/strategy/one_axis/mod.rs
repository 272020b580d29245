//! Searching a grid that has only one axis of more than one cell.
//!
//! Bisection uses only the verdict of each probe. If entries are numbers, a curve through them
//! predicts the *crossing*, the place where the verdict changes, and a few probes there do the work
//! of many halvings. Each probe is kept near enough to the middle for bisection to finish in the
//! probes that are left, so the worst case is bisection's plus two.

mod interpolation;

use std::ops::Range;

use interpolation::Interpolation;

use super::peel::bisections;
use super::problem::Problem;
use crate::Axis;
use crate::order::{Cell, View, moved};

/// Probes beyond bisection's bound on one axis: interpolation may miss twice.
const LINE_SLACK: u64 = 2;
/// The share of the slack that one probe may risk. What is kept lets good predictions win it back.
const RISKED_SLACK: f64 = 0.75;
/// The next probe lies this many lengths from a run of skips, to clear it in a few.
const SKIP_STRIDE: u64 = 4;

/// The most probes that it takes.
pub(super) fn bound(axis: &Axis, guided: bool) -> u64 {
    let doublings =
        if axis.is_open() { axis.doublings().max(bisections(axis.len())) + 1 } else { 0 };
    doublings + bisections(axis.len()) + if guided { LINE_SLACK } else { 0 }
}

pub(super) struct LineSearch {
    axis: usize,
    /// For an open axis: the axis, and whether the core's indexes run against it.
    open: Option<(Axis, bool)>,
    interpolation: Option<Interpolation>,
    jobs: usize,
    /// How many more probes the bound allows, from when the crossing has been bracketed.
    allowed: Option<u64>,
}

impl LineSearch {
    pub(super) fn new(problem: &Problem, axis: usize) -> Self {
        let line = &problem.grid.axes()[axis];
        Self {
            axis,
            open: line.is_open().then(|| (line.clone(), problem.mirrored[axis])),
            interpolation: problem.guided.then(|| Interpolation::new(problem, axis)),
            jobs: problem.jobs,
            allowed: None,
        }
    }

    pub(super) fn next(&mut self, view: View<'_>) -> Option<Cell> {
        let origin = vec![0; view.shape().len()];
        let span = view.open_span(&origin, self.axis);
        let knowledge = view.knowledge;
        let within = |cell: &Cell| Some(cell[self.axis]).filter(|index| span.contains(index));
        let pending: Vec<u64> = knowledge.pending.iter().filter_map(within).collect();
        let skipped: Vec<u64> = knowledge.skipped.iter().filter_map(within).collect();
        let index = match self.open.as_ref().filter(|_| !span.is_empty()) {
            Some((axis, mirrored)) if is_unbounded(&span, axis, *mirrored) => {
                double(axis, *mirrored, &span, &pending, &skipped)
            }
            _ => self.bracketed(view, &span, &pending, &skipped),
        };
        Some(moved(&origin, self.axis, index?))
    }

    fn bracketed(
        &mut self,
        view: View<'_>,
        span: &Range<u64>,
        pending: &[u64],
        skipped: &[u64],
    ) -> Option<u64> {
        let cells = span.end.checked_sub(span.start).filter(|&cells| cells > 0)?;
        let allowed = self.allowed.get_or_insert(bisections(cells) + LINE_SLACK);
        *allowed = (*allowed).max(bisections(cells)) - 1;
        let side = longest_side(cells, *allowed);
        let tries = self.interpolate(view, span).map(|pair| match self.jobs {
            1 => [pair[0].clamp(span.end - 1 - side, span.start + side); 2],
            _ => pair,
        });
        let is_free = |index: &u64| !pending.contains(index) && !skipped.contains(index);
        if let Some(index) = tries.into_iter().flatten().find(is_free) {
            return Some(index);
        }
        split(span, pending, skipped, self.jobs.saturating_sub(pending.len()).max(1))
    }

    /// The cells on both sides of the predicted crossing. The one nearer the span's middle comes first,
    /// since its expected verdict cuts off the longer side.
    fn interpolate(&mut self, view: View<'_>, span: &Range<u64>) -> Option<[u64; 2]> {
        let crossing = self.interpolation.as_mut()?.crossing(view.knowledge, span)?;
        let first_pass = crossing.ceil() as u64;
        let [fail, pass] = [first_pass.saturating_sub(1), first_pass]
            .map(|index| index.clamp(span.start, span.end - 1));
        Some(if first_pass <= span.start.midpoint(span.end - 1) {
            [pass, fail]
        } else {
            [fail, pass]
        })
    }
}

/// The most of a span's `cells` that a probe may leave on one side, if `allowed` more may follow it.
/// As in the ITP method, bisection must be able to finish that side.
fn longest_side(cells: u64, allowed: u64) -> u64 {
    let finishable = ((1u128 << allowed) - 1).min((cells - 1).into()) as u64;
    let half = cells as f64 / 2.0;
    let slack = allowed as f64 - half.log2();
    (((half * (slack * RISKED_SLACK).exp2()).ceil()) as u64).max(cells / 2).min(finishable)
}

/// Whether nothing is known yet of the open end.
fn is_unbounded(span: &Range<u64>, axis: &Axis, mirrored: bool) -> bool {
    if mirrored { span.start == 0 } else { span.end == axis.len() }
}

/// The next probe toward an open end. None goes past twice the largest value that has an answer.
fn double(
    axis: &Axis,
    mirrored: bool,
    span: &Range<u64>,
    pending: &[u64],
    skipped: &[u64],
) -> Option<u64> {
    let mirror = |index: u64| if mirrored { axis.len() - 1 - index } else { index };
    let first = mirror(if mirrored { span.end - 1 } else { span.start });
    let answered = skipped.iter().map(|&index| mirror(index)).max().or(first.checked_sub(1));
    let limit = answered.map_or(0, |index| axis.doubled(index));
    if !pending.contains(&mirror(limit)) && !skipped.contains(&mirror(limit)) {
        return Some(mirror(limit));
    }
    // Spare jobs would only probe what the next doubling settles, until the axis runs out.
    pending.is_empty().then(|| split(span, pending, skipped, 1)).flatten()
}

/// The cell that best divides the widest stretch between pending cells, for `jobs` that are about
/// to start. Skipped cells tend to come in runs, so it steps away from them ever further.
fn split(span: &Range<u64>, pending: &[u64], skipped: &[u64], jobs: usize) -> Option<u64> {
    let mut walls: Vec<u64> = pending.iter().chain(skipped).copied().collect();
    walls.sort_unstable();
    let starts = std::iter::once(span.start).chain(walls.iter().map(|wall| wall + 1));
    let gaps: Vec<_> = starts.zip(walls.iter().copied().chain([span.end])).collect();
    let width = |&(start, end): &(u64, u64)| end.saturating_sub(start);
    // A verdict from between two skips settles one of them, but one from outside may settle both.
    let ends = [gaps[0], gaps[gaps.len() - 1]].into_iter().filter(|_| pending.is_empty());
    let (start, end) = ends
        .max_by_key(width)
        .filter(|gap| width(gap) > 0)
        .or_else(|| gaps.iter().copied().max_by_key(width).filter(|gap| width(gap) > 0))?;
    let (cells, all) = (end - start, span.end - span.start);
    if let [first, .., last] | [first @ last] = skipped
        && pending.is_empty()
        && (start == span.start || end == span.end)
    {
        let stride = (last - first + 1).saturating_mul(SKIP_STRIDE).min(cells / 2);
        return Some(if start == span.start { end - 1 - stride } else { start + stride });
    }
    let parts = (jobs as f64 * cells as f64 / all as f64).round().max(1.0) as u64 + 1;
    Some(start + (cells - 1) / parts)
}
