//! For a frontier: going from an open cell to the cell of an edge that is expected to settle it.

use super::forecast::Forecast;
use super::local_search::furthest;
use super::predictor::Predictor;
use crate::order::{Cell, moved};

pub(super) fn edge_cell(forecast: &Forecast<'_>, start: &[u64]) -> Cell {
    let ledger = forecast.ledger;
    let least = |predictors: &[&Predictor<'_>], cell: &[u64]| {
        predictors.iter().map(|predictor| predictor.z_score(cell)).fold(f64::INFINITY, f64::min)
    };
    let mut predictors: Vec<&Predictor<'_>> = forecast.predictors.iter().collect();
    let orientation = match &ledger.shared {
        Some(shared) => &shared.orientation,
        None => {
            // The limit that is most in doubt has an edge of its own.
            predictors.sort_by(|a, b| a.z_score(start).total_cmp(&b.z_score(start)));
            let Some(&first) = predictors.first() else { return start.to_vec() };
            predictors.retain(|predictor| predictor.orientation() == first.orientation());
            first.orientation()
        }
    };
    let passes = least(&predictors, start) > 0.0;
    let holds = |cell: &[u64]| (least(&predictors, cell) > 0.0) == passes;

    // The axes whose steps matter least go first. They use up the margin, so that only one
    // prediction is a close call.
    let weakest = predictors.iter().min_by(|a, b| a.z_score(start).total_cmp(&b.z_score(start)));
    let step = |k: usize| {
        let [low, high] = [start[k].saturating_sub(1), (start[k] + 1).min(ledger.shape()[k] - 1)];
        let utility =
            |index| weakest.map_or(0.0, |predictor| predictor.utility(&moved(start, k, index)).0);
        (utility(high) - utility(low)).abs() / (high - low).max(1) as f64
    };
    let mut axes: Vec<(f64, usize)> = (0..start.len()).map(|k| (step(k), k)).collect();
    axes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut cell = start.to_vec();
    for (_, k) in axes {
        let Some(up) = orientation.carries_up(k, !passes) else { continue };
        let span = ledger.allowed_span(&cell, k);
        let index = furthest(&cell, k, (ledger.shape()[k], up), holds).unwrap_or(cell[k]);
        cell[k] = if span.is_empty() { cell[k] } else { index.clamp(span.start, span.end - 1) };
    }
    cell
}
