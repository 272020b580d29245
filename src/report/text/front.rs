//! The answer to `pareto`: a short table, beside a small chart.

use super::block::{TextBlock, table};
use super::style::Style;
use super::{GUTTER, beside};
use crate::Status;
use crate::engine::{Objective, Seen, Stop, Tolerance};
use crate::report::cells::in_unit_of;
use crate::report::view::View;
use crate::report::words::{chance, counted, listed, rough, truncated, width};

/// The most rows of the table.
const SHORT: usize = 10;
/// The columns and the rows inside the chart's frame.
const CHART: [usize; 2] = [28, 8];

pub(super) fn words(view: &View<'_>, style: &Style<'_>, most_rows: usize) -> TextBlock {
    let (front, objectives) = (view.findings.solution.front(), view.question.objectives());
    let (count, is_refuted) = (front.cells.len(), view.group.status() == Status::Contradiction);

    let within = |objective: &Objective| {
        let subject = &view.question.subjects[objective.subject];
        let size = match objective.tolerance.unwrap_or(Tolerance::Absolute(0.0)) {
            Tolerance::Absolute(size) => in_unit_of(subject, size.into()),
            Tolerance::Share(share) => chance(share),
        };
        format!("{size} of {}", view.noun(subject))
    };
    let is_proven = view.is_complete() && view.question.has_tolerance();
    let claim = match front.gap {
        _ if is_refuted => " among the probes, which are not monotone as declared".into(),
        Some(0.0) => ", proven whole".into(),
        _ if is_proven => format!(", proven to within {}", listed(objectives.iter().map(within))),
        _ if view.is_complete() || view.findings.stop == Some(Stop::NotMonotone) => {
            ": probed, but not proven whole".into()
        }
        _ => " so far".into(),
    };
    let rows = count.min(most_rows).min(SHORT);
    let head = format!("{} on the front of {}{claim}", counted(count, "cell"), view.aims());
    let mut block = TextBlock { table: table(view, &front.cells, rows), ..vec![head].into() };
    let left = block.table.iter().map(|line| width(line)).max().unwrap_or(0) + GUTTER;
    match chart(view) {
        _ if count < 3 || style.quiet => {}
        chart if left + CHART[0] < style.columns() => {
            block.table = beside(&block.table, left, &chart)
        }
        chart => block.table.extend(beside(&[], 2, &chart)),
    }
    let all = || format!("{rows} are shown; {} lists them all", style.full_forms());
    block.foot.extend((rows < count).then(all));
    if let Some(gap) = front.gap.filter(|&gap| gap > 0.0 && !is_proven) {
        let way = style.spelt(&crate::advice::Advice::note("").option("tolerance"));
        let hint = format!("; {way} asks for a closer proof");
        let hint = if view.question.has_tolerance() { "" } else { &hint };
        block.foot.push(format!("the probes prove it to within {}%{hint}", rough(100.0 * gap)));
    }
    block
}

/// The front as `o` and the other probes as `.`, with the first objective across.
fn chart(view: &View<'_>) -> Vec<String> {
    let front = &view.findings.solution.front().cells;
    let (first, last) = (view.point(&front[0]), view.point(&front[front.len() - 1]));
    let place = |seen: &Seen, j: usize| {
        let [a, b, x] = [first?[j], last?[j], view.point(seen)?[j]];
        let share = Some((x - a.min(b)) / (a - b).abs()).filter(|x| (0.0..=1.0).contains(x))?;
        Some((share * (CHART[j] - 1) as f64).round() as usize)
    };
    let mut rows = [[' '; CHART[0]]; CHART[1]];
    for (cells, sign) in [(&view.findings.answers, '.'), (front, 'o')] {
        let places = cells.iter().filter_map(|seen| place(seen, 0).zip(place(seen, 1)));
        places.for_each(|(x, y)| rows[y][x] = sign);
    }
    let [across, up] = [0, 1].map(|j| {
        truncated(
            &view.noun(&view.question.subjects[view.question.objectives()[j].subject]),
            CHART[0] - 2,
        )
    });
    let rows = rows.iter().rev().map(|row| format!("|{}", String::from_iter(row)));
    let foot = format!("+{:->1$}", format!(" {across}"), CHART[0]);
    [up].into_iter().chain(rows).chain([foot]).collect()
}
