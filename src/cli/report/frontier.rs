//! A frontier in words: a sentence for one axis, and a table for more.

use comfy_table::{CellAlignment, Table, presets};

use super::words::{counted, grouped, label, listed, name, part_of};
use super::{Report, map, text};
use crate::grid::long_axes;
use crate::{Count, Probe, Value};

/// The longest edge that is listed whole: with the map, it still fits a tall terminal.
const MOST_ROWS: usize = 16;
/// The rows that stand for a longer edge.
const SAMPLE_ROWS: usize = 8;
/// Counting can take long with many axes, so on a larger grid the unknown share is sampled.
const COUNTED_CELLS: u64 = 1_000_000;

pub(super) fn lines(report: &Report) -> Vec<String> {
    let varied = long_axes(report.grid().shape());
    let mut lines = match (report.outcome.passing_edge(), &varied[..]) {
        ([], _) => text::none_passes(report, "nothing has passed yet"),
        ([hardest], _) if report.everything_passes() => {
            return vec![format!("everything passes, even {}", report.cell(hardest))];
        }
        ([edge], &[k]) => return one_axis(report, edge, k),
        (edge, _) => many_axes(report, edge, &varied),
    };
    if !report.is_complete() && !report.grid().is_open() {
        lines.push(format!("still unknown: {}", report.unknown_cells()));
    }
    if let [across, up] = varied[..]
        && !report.outcome.answers().is_empty()
    {
        lines.extend([String::new(), map::draw(report, across, up), String::new()]);
    }
    lines
}

impl Report {
    /// The cells with no verdict, where counting them is quick.
    fn unknown(&self) -> Option<Count> {
        let is_quick = self.grid().axes().len() <= 2 || self.cells() <= COUNTED_CELLS.into();
        is_quick.then(|| self.outcome.counts().unknown)
    }

    /// The share of the grid whose verdict is known.
    pub(super) fn settled_share(&self) -> f64 {
        if self.is_complete() || self.has_no_cells() {
            return 1.0;
        }
        self.unknown()
            .map_or(self.settled, |unknown| 1.0 - unknown.to_f64() / self.cells().to_f64())
    }

    fn unknown_cells(&self) -> String {
        match (self.unknown(), 1.0 - self.settled) {
            _ if self.outcome.answers().is_empty() => "every cell".into(),
            (Some(unknown), _) => part_of(&unknown, &self.cells()),
            (None, ..0.01) => "under 1% of the cells".into(),
            (None, 0.99..) => "nearly every cell".into(),
            (None, share) => format!("about {:.0}% of the cells", 100.0 * share),
        }
    }
}

fn one_axis(report: &Report, edge: &Probe<Value>, k: usize) -> Vec<String> {
    let axis = &report.grid().axes()[k];
    let late = report.question.passes_late(axis);
    let extreme = match axis.grows() {
        Some(grows) if grows == late => "smallest",
        Some(_) => "largest",
        None if late => "first",
        None => "last",
    };
    let so_far = if report.is_complete() { "" } else { " so far" };
    let (name, at) = (name(axis), edge.index()[k]);
    let mut line =
        format!("{extreme} passing {name}{so_far}: {}{}", label(axis, at), report.aside(edge));
    let Some(failing) = report.outcome.failing_edge().first() else {
        return vec![line + "; nothing has failed yet"];
    };
    line += &format!("; {} fails{}", label(axis, failing.index()[k]), report.aside(failing));
    match at.abs_diff(failing.index()[k]).saturating_sub(1) {
        0 => vec![line],
        open => vec![line, format!("still unknown: {} between them", counted(open, "value"))],
    }
}

fn many_axes(report: &Report, edge: &[Probe<Value>], varied: &[usize]) -> Vec<String> {
    let easier = varied.iter().map(|&k| {
        let axis = &report.grid().axes()[k];
        let late = report.question.passes_late(axis);
        let limit = match axis.grows() {
            Some(grows) if grows == late => "no smaller",
            Some(_) => "no larger",
            None if late => "no earlier",
            None => "no later",
        };
        format!("{} {limit}", name(axis))
    });
    let easier = listed(easier);
    let so_far = if report.is_complete() { "" } else { "so far, " };
    let mut lines = match edge {
        [only] => {
            vec![format!("{so_far}{} passes, as does every cell with {easier}", report.cell(only))]
        }
        _ => vec![
            format!(
                "{so_far}these {} cells pass, as does every cell with {easier}:",
                grouped(edge.len())
            ),
            table(report, edge),
        ],
    };
    let failing = counted(report.outcome.failing_edge().len(), "cell");
    if edge.len() > MOST_ROWS {
        lines.push(format!("{SAMPLE_ROWS} are shown; --csv or --json lists them all, and the failing edge of {failing}"));
    } else if report.is_complete() {
        lines.push(match report.outcome.failing_edge() {
            // When histories are bisected together, this cell is the answer.
            [first] => format!("all others fail, starting at {}", report.cell(first)),
            _ => {
                format!("all others fail; --csv or --json also lists the failing edge of {failing}")
            }
        });
    }
    lines
}

fn table(report: &Report, edge: &[Probe<Value>]) -> String {
    let axes = report.grid().axes();
    let has_values = !report.question.is_pass_fail();
    let mut table = Table::new();
    table.load_preset(presets::NOTHING);
    table.set_header(axes.iter().map(name).chain(has_values.then(|| "value".into())));
    let rows = if edge.len() > MOST_ROWS { SAMPLE_ROWS } else { edge.len() };
    for probe in (0..rows).map(|row| &edge[row * (edge.len() - 1) / (rows - 1)]) {
        let at = axes.iter().zip(probe.index()).map(|(axis, &i)| label(axis, i));
        table.add_row(at.chain(report.detail(probe)));
    }
    for column in table.column_iter_mut() {
        column.set_cell_alignment(CellAlignment::Right);
        column.set_padding((2, 0));
    }
    table.trim_fmt()
}
