//! Estimating how much is left, from a sample of the grid's lines.

use super::cell::Cell;
use super::nearest::Nearest;
use super::probes::Knowledge;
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
const PROBES_FOR_SPACING: usize = 256;
/// How many of them are measured: enough for a median.
const SPACINGS: usize = 32;

pub(crate) struct LineSurvey {
    /// The share of the grid that is unknown.
    pub(crate) unknown: f64,
    /// The probes that the rest of the frontier may take, once there are grounds to say.
    pub(crate) probes_left: Option<f64>,
    /// The share of the lines along the longest axis that hold an unknown cell.
    open_lines: f64,
}

impl LineSurvey {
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
    /// the little that is found of it. All of both edges is taken to be as dense as the latest part.
    pub(crate) fn probes_left_if_vast(&self, view: View<'_>) -> Option<f64> {
        let (knowledge, shape) = (view.knowledge, view.shape());
        let first = knowledge.len().checked_sub(PROBES_FOR_SPACING)?;
        let recent = (first..knowledge.len()).step_by(PROBES_FOR_SPACING / SPACINGS);
        let mut spacings: Vec<f64> = recent.filter_map(|id| spacing(knowledge, id)).collect();
        spacings.sort_by(f64::total_cmp);
        let median = spacings.get(spacings.len() / 2)?;
        let along = shape.iter().map(|&n| (n as f64).min(median.recip()));
        let per_edge = along.clone().product::<f64>() / along.fold(1.0, f64::max);
        Some(2.0 * per_edge * self.open_lines)
    }
}

/// How many lines a survey has time to look up.
fn lookups(view: View<'_>) -> usize {
    (MOST_WORK / view.knowledge.lookup_work()).max(LINES_FOR_ESTIMATE as usize)
}

/// If the probe `id` is on an edge: how far the nearest other cell of that edge is, as the largest
/// share of an axis.
fn spacing(knowledge: &Knowledge, id: usize) -> Option<f64> {
    let cell = knowledge.cell(id);
    let steps: Vec<f64> = knowledge.shape().iter().map(|&n| (n as f64).recip()).collect();
    let query = Nearest { cell, steps: &steps, count: 2, differing_on: None };
    let [itself, other] = knowledge.nearest_on_edge(&query, knowledge.passes(id))[..] else {
        return None;
    };
    let gaps = cell.iter().zip(knowledge.cell(other)).zip(&steps);
    (itself == id)
        .then(|| gaps.map(|((a, b), step)| a.abs_diff(*b) as f64 * step).fold(0.0, f64::max))
}
