//! Estimating how much is left, from a sample of the grid's lines.

use super::cell::{Cell, moved};
use super::view::View;

/// Lines of the grid that are sampled: enough for about a percent, in about a millisecond.
const SAMPLED_LINES: usize = 1000;
/// On a grid with few lines, this many samples of each are as good.
const SAMPLES_PER_LINE: f64 = 16.0;
/// The indexes that a survey may look at. On many axes it takes fewer lines, to stay quick.
const MOST_WORK: usize = 10_000_000;
/// Sampled lines on which the frontier must be found before the rest is estimated from them.
const LINES_FOR_ESTIMATE: u32 = 20;
/// Where the sample misses those lines, the latest probes stand in once there are this many.
const RECENT_PROBES: usize = 256;

pub(crate) struct Survey {
    /// The share of the grid that is unknown.
    pub(crate) unknown: f64,
    /// The probes that the rest of the frontier may take, once there are grounds to say.
    pub(crate) probes_left: Option<f64>,
    /// The longest axis, and how many of the lines along it hold an unknown cell.
    open_lines: Option<(usize, f64)>,
}

impl Survey {
    pub(crate) fn new(view: View<'_>) -> Self {
        let shape = view.shape();
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]).filter(|_| !shape.contains(&0));
        let Some(axis) = longest else {
            let unknown = f64::from(shape.is_empty() && view.verdict(&[]).is_none());
            return Self { unknown, probes_left: None, open_lines: None };
        };
        let (mut open_cells, mut open_lines, mut crossed_lines) = (0.0, 0, 0);
        let mut rng = fastrand::Rng::with_seed(0);
        let lines = shape.iter().map(|&n| n as f64).product::<f64>() / shape[axis] as f64;
        let samples = SAMPLED_LINES.min((lines * SAMPLES_PER_LINE) as usize).min(lookups(view));
        for _ in 0..samples {
            let cell: Cell = shape.iter().map(|&n| rng.u64(0..n)).collect();
            let span = view.open_span(&cell, axis);
            open_cells += span.end.saturating_sub(span.start) as f64;
            open_lines += u32::from(!span.is_empty());
            crossed_lines += u32::from(span.is_empty() && (1..shape[axis]).contains(&span.start));
        }
        // Each open line is taken to cost what each line that crosses the frontier has cost.
        let per_line = view.knowledge.len() as f64 / f64::from(crossed_lines);
        Self {
            unknown: open_cells / (shape[axis] as f64 * samples as f64),
            probes_left: (crossed_lines >= LINES_FOR_ESTIMATE)
                .then_some(per_line * f64::from(open_lines)),
            open_lines: Some((axis, lines * f64::from(open_lines) / samples as f64)),
        }
    }

    /// A rougher [`probes_left`](Self::probes_left), for a frontier so vast that the sample misses
    /// the little that is found of it. It goes by how many lines the latest probes have finished.
    pub(crate) fn probes_left_if_vast(&self, view: View<'_>) -> Option<f64> {
        let (knowledge, (axis, open_lines)) = (view.knowledge, self.open_lines?);
        let recent = knowledge.len().checked_sub(RECENT_PROBES)?..knowledge.len();
        let examined = (lookups(view) / view.shape().len()).clamp(1, RECENT_PROBES);
        let on_frontier = |&id: &usize| {
            let cell = knowledge.cell(id);
            knowledge.passes(id) && view.open_span(cell, axis) == (cell[axis]..cell[axis])
        };
        let cells = recent.rev().take(examined).filter(on_frontier).map(|id| knowledge.cell(id));
        let finished: f64 = cells.map(|cell| lines_alike(view, cell, axis)).sum();
        (finished > 0.0).then(|| open_lines * examined as f64 / finished)
    }
}

/// How many lines a survey has time to look up.
fn lookups(view: View<'_>) -> usize {
    (MOST_WORK / view.knowledge.lookup_work()).max(LINES_FOR_ESTIMATE as usize)
}

/// About how many lines along `axis` are known to cross the frontier just where that of `cell` does.
fn lines_alike(view: View<'_>, cell: &[u64], axis: usize) -> f64 {
    let Some(last_fail) = cell[axis].checked_sub(1).map(|i| moved(cell, axis, i)) else {
        return 1.0;
    };
    let run = |k: usize| view.first_unfailed(&last_fail, k).saturating_sub(cell[k]).max(1) as f64;
    (0..cell.len()).filter(|&k| k != axis).map(run).product()
}
