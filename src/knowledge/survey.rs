//! Estimating how much is left, from a sample of the grid's lines.

use super::cell::{Cell, moved};
use super::regions::by_length;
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
    /// The share of the lines along the longest axis that hold an unknown cell.
    open_lines: f64,
}

impl Survey {
    pub(crate) fn new(view: View<'_>) -> Self {
        let shape = view.shape();
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]).filter(|_| !shape.contains(&0));
        let Some(axis) = longest else {
            let unknown = f64::from(shape.is_empty() && view.verdict(&[]).is_none());
            return Self { unknown, probes_left: None, open_lines: unknown };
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
            open_lines: f64::from(open_lines) / samples as f64,
        }
    }

    /// A rougher [`probes_left`](Self::probes_left), for a frontier so vast that the sample misses
    /// the little that is found of it. It goes by how many lines the latest probes have finished.
    pub(crate) fn probes_left_if_vast(&self, view: View<'_>) -> Option<f64> {
        let knowledge = view.knowledge;
        let recent = knowledge.len().checked_sub(RECENT_PROBES)?..knowledge.len();
        let examined = (lookups(view) / view.shape().len().max(1)).clamp(1, RECENT_PROBES);
        let passes = recent.rev().take(examined).filter(|&id| knowledge.passes(id));
        let finished: f64 = passes.filter_map(|id| finished_by(view, knowledge.cell(id))).sum();
        (finished > 0.0).then(|| self.open_lines * examined as f64 / finished)
    }
}

/// How many lines a survey has time to look up.
fn lookups(view: View<'_>) -> usize {
    (MOST_WORK / view.knowledge.lookup_work()).max(LINES_FOR_ESTIMATE as usize)
}

/// If the cell before `pass` on some axis fails: about what share of the lines along that axis are
/// known to cross the frontier at the same index.
fn finished_by(view: View<'_>, pass: &[u64]) -> Option<f64> {
    let shape = view.shape();
    let before = |k: usize| Some((k, moved(pass, k, pass[k].checked_sub(1)?)));
    let mut cells_before = by_length(shape).into_iter().rev().filter_map(before);
    let (axis, fail) = cells_before.find(|(_, cell)| view.verdict(cell) == Some(false))?;
    let share = |k: usize| {
        view.first_unfailed(&fail, k).saturating_sub(pass[k]).max(1) as f64 / shape[k] as f64
    };
    Some((0..pass.len()).filter(|&k| k != axis).map(share).product())
}
