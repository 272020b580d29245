//! Estimating how much is left, from a sample of the grid's lines.

use super::cell::Cell;
use super::view::View;

/// Lines of the grid that are sampled: enough for about a percent, in about a millisecond.
const SAMPLED_LINES: u32 = 1000;
/// On a grid with few lines, this many samples of each are as good.
const SAMPLES_PER_LINE: f64 = 16.0;
/// Sampled lines on which the frontier must be found before the rest is estimated from them.
const LINES_FOR_ESTIMATE: u32 = 20;

pub(crate) struct Survey {
    /// The share of the grid that is unknown.
    pub(crate) unknown: f64,
    /// The probes that the rest of the frontier may take, once there are grounds to say.
    pub(crate) probes_left: Option<f64>,
}

impl Survey {
    pub(crate) fn new(view: View<'_>) -> Self {
        let shape = view.shape();
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]).filter(|_| !shape.contains(&0));
        let Some(axis) = longest else {
            let unknown = f64::from(shape.is_empty() && view.verdict(&[]).is_none());
            return Self { unknown, probes_left: None };
        };
        let (mut open_cells, mut open_lines, mut crossed_lines) = (0.0, 0, 0);
        let mut rng = fastrand::Rng::with_seed(0);
        let lines = shape.iter().map(|&n| n as f64).product::<f64>() / shape[axis] as f64;
        let samples = SAMPLED_LINES.min((lines * SAMPLES_PER_LINE) as u32);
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
            unknown: open_cells / (shape[axis] as f64 * f64::from(samples)),
            probes_left: (crossed_lines >= LINES_FOR_ESTIMATE)
                .then_some(per_line * f64::from(open_lines)),
        }
    }
}
