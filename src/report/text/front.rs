//! The answer to `pareto`: a short table, beside a small chart.

use super::block::{TextBlock, table};
use super::style::Style;
use super::{GUTTER, beside};
use crate::Status;
use crate::engine::Seen;
use crate::report::view::View;
use crate::report::words::{counted, rough, truncated, width};

/// The most rows of the table.
const SHORT: usize = 10;
/// The columns and the rows inside the chart's frame.
const CHART: [usize; 2] = [28, 8];

pub(super) fn words(view: &View<'_>, style: &Style<'_>, most_rows: usize) -> TextBlock {
    let (front, status) = (view.findings.solution.front(), view.group.status());
    let (count, is_proven) =
        (front.cells.len(), view.is_complete() && view.question.has_tolerance());
    let claim = match status {
        Status::Contradiction => " among the probes, which are not monotone as declared",
        _ if front.gap == Some(0.0) => ", proven whole",
        _ if is_proven => ", proven to within the tolerance",
        Status::Complete | Status::Undecided => ": probed, but not proven whole",
        _ => " so far",
    };
    let rows = count.min(most_rows).min(SHORT);
    let head = format!("{} on the front of {}{claim}", counted(count, "cell"), view.aims());
    let mut block = TextBlock { table: table(view, &front.cells, rows), ..vec![head].into() };
    let left = block.table.iter().map(|line| width(line)).max().unwrap_or(0) + GUTTER;
    if count > 2 && !style.quiet && left + CHART[0] < style.columns() {
        block.table = beside(&block.table, left, &chart(view));
    }
    let all = || format!("{rows} are shown; {} lists them all", style.full_forms());
    block.foot.extend((rows < count).then(all));
    let within = |gap: f64| format!("the probes prove it to within {}%", rough(100.0 * gap));
    block.foot.extend(front.gap.filter(|&gap| gap > 0.0).map(within));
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
    let [across, up] = [0, 1].map(|j| truncated(&view.noun(view.aim(j)), CHART[0] - 2));
    let rows = rows.iter().rev().map(|row| format!("|{}", String::from_iter(row)));
    let foot = format!("+{:->1$}", format!(" {across}"), CHART[0]);
    [up].into_iter().chain(rows).chain([foot]).collect()
}
