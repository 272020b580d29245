//! Noticing a source whose draws change with time, as when a machine warms up. A confidence rests
//! on each cell's draws being alike.

use std::collections::BTreeMap;

use crate::advice::Advice;
use crate::engine::Limit;
use crate::report::view::View;
use crate::text::printable;

/// A trend of this many standard deviations is reported. Chance gives it in about 0.3% of runs.
const TELLING: f64 = 3.0;
/// A draw's time is the logarithm of its place plus this. So the first draws count for more, since
/// much drift is a warming up, and yet none of them decides alone.
const EARLY_DRAWS: f64 = 10.0;

pub(super) fn advice(view: &View<'_>) -> Option<Advice> {
    view.question.noise?;
    let is_drawn = |limit: &&Limit| view.question.subject_of(limit).needs_probe();
    let trends = view.question.limits.iter().filter(is_drawn).map(|one| (one, trend(view, one)));
    let (limit, trend) = trends.into_iter().find(|(_, trend)| trend.abs() > TELLING)?;
    let change = match (&*view.question.subject_of(limit).name, trend > 0.0) {
        ("", true) if view.question.is_pass_fail() => "passes became more frequent".into(),
        ("", false) if view.question.is_pass_fail() => "passes became rarer".into(),
        ("", rose) => format!("the values {}", if rose { "rose" } else { "fell" }),
        (name, rose) => format!("{} {}", printable(name), if rose { "rose" } else { "fell" }),
    };
    Some(Advice::warning(format!(
        "early and late draws disagree: at the same cells, {change} as the search went on. The \
         source seems to drift, so the stated confidence does not hold\n  \
         let it settle before the search, or reset it before each probe"
    )))
}

/// How far later draws lie above earlier ones at the same cell, in standard deviations. This is a
/// rank test for a trend, with each cell as a stratum, so it assumes no shape of source or noise.
fn trend(view: &View<'_>, limit: &Limit) -> f64 {
    let subject = view.question.subject_of(limit);
    let mut cells = BTreeMap::<_, Vec<(f64, f64)>>::new();
    for (place, seen) in view.findings.answers.iter().enumerate() {
        let time = (place as f64 + EARLY_DRAWS).ln();
        let draw = view.value(subject, seen).map(|value| (value.to_f64(), time));
        cells.entry(seen.index()).or_default().extend(draw);
    }
    let (mut sum, mut variance) = (0.0, 0.0);
    for draws in cells.values_mut().filter(|draws| draws.len() > 1) {
        draws.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = draws.len() as f64;
        let mean_time = draws.iter().map(|draw| draw.1).sum::<f64>() / count;
        let (mut lower, mut rank_squares, mut time_squares) = (0.0, 0.0, 0.0);
        for ties in draws.chunk_by(|a, b| a.0 == b.0) {
            let rank = (lower + ties.len() as f64 / 2.0) / count - 0.5;
            for (_, time) in ties {
                sum += rank * (time - mean_time);
                rank_squares += rank * rank;
                time_squares += (time - mean_time).powi(2);
            }
            lower += ties.len() as f64;
        }
        variance += rank_squares * time_squares / (count - 1.0);
    }
    if variance > 0.0 { sum / variance.sqrt() } else { 0.0 }
}
