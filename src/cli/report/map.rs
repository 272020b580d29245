//! A frontier of two axes, drawn in characters.

use console::{Alignment, Term, measure_text_width, pad_str, style, truncate_str};

use super::Report;
use super::words::{label, name};
use crate::Axis;

/// The largest map, in characters: with its labels it fits a terminal of 80 by 24.
const MOST_COLUMNS: u64 = 64;
const MOST_ROWS: u64 = 16;
/// A narrower map shows no shape, so on a narrow terminal it wraps instead.
const LEAST_COLUMNS: u64 = 16;
/// The widest that one cell is drawn, so that a small grid is not a sliver.
const WIDEST_CELL: u64 = 4;
/// Labels are cut to this, which is enough to tell commit hashes apart.
const LABEL_WIDTH: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Patch {
    Passes,
    Fails,
    Both,
    Unknown,
}

impl Patch {
    const LEGEND: [(Self, &str); 4] = [
        (Self::Passes, "passes"),
        (Self::Fails, "fails"),
        (Self::Both, "some of each"),
        (Self::Unknown, "unknown"),
    ];

    /// The signs differ as well as the colours, so the map reads the same without colour.
    fn paint(self, width: usize) -> String {
        match self {
            Self::Passes => style("#".repeat(width)).cyan(),
            Self::Fails => style(".".repeat(width)).dim(),
            Self::Both => style("+".repeat(width)).cyan(),
            Self::Unknown => style("?".repeat(width)).yellow(),
        }
        .to_string()
    }
}

/// The first and last index of each of up to `most` even parts of an axis.
fn parts(axis: &Axis, most: u64) -> Vec<[u64; 2]> {
    let count = axis.len().min(most);
    let start = |part: u64| (u128::from(part) * u128::from(axis.len()) / u128::from(count)) as u64;
    (0..count).map(|part| [start(part), start(part + 1) - 1]).collect()
}

fn short_label(axis: &Axis, index: u64) -> String {
    let text = label(axis, index);
    // A number that is cut would read as another number.
    if axis.grows().is_some() { text } else { truncate_str(&text, LABEL_WIDTH, "…").into_owned() }
}

/// Axis `across` runs to the right and axis `up` upward. Any other axis has one value.
pub(super) fn draw(report: &Report, across: usize, up: usize) -> String {
    let (x, y) = (&report.grid().axes()[across], &report.grid().axes()[up]);
    let rows = parts(y, MOST_ROWS);
    // Each row is named by its first value, but the top one by the axis's last.
    let labels = rows
        .iter()
        .map(|&[first, last]| short_label(y, if last + 1 == y.len() { last } else { first }));
    let labels: Vec<_> = labels.collect();
    let margin = labels.iter().map(|text| measure_text_width(text)).max().unwrap_or(0) + 2;
    let screen = Term::stdout().size_checked().map_or(u64::MAX, |(_, width)| width.into());
    let room = screen.saturating_sub(margin as u64 + 2).clamp(LEAST_COLUMNS, MOST_COLUMNS);
    let columns = parts(x, room);
    let cell_width = (room / columns.len() as u64).min(WIDEST_CELL) as usize;

    // Verdicts are monotone, so the corners of a patch tell which verdicts are known in it.
    let patch = |column: [u64; 2], row: [u64; 2]| {
        let mut cell = vec![0; report.grid().axes().len()];
        let corners = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| {
            (cell[across], cell[up]) = (column[i], row[j]);
            report.outcome.verdict(&cell)
        });
        match [Some(true), Some(false), None].map(|verdict| corners.contains(&verdict)) {
            [true, true, _] => Patch::Both,
            [_, _, true] => Patch::Unknown,
            [true, ..] => Patch::Passes,
            _ => Patch::Fails,
        }
    };

    let mut lines = vec![format!("  {}", name(y))];
    let mut seen = Vec::new();
    for (&row, text) in rows.iter().zip(&labels).rev() {
        let patches: Vec<_> = columns.iter().map(|&column| patch(column, row)).collect();
        let runs = patches.chunk_by(PartialEq::eq).map(|run| run[0].paint(run.len() * cell_width));
        lines.push(format!(
            "{} |{}",
            pad_str(text, margin, Alignment::Right, None),
            runs.collect::<String>()
        ));
        seen.extend(patches);
    }
    let (indent, width) = (" ".repeat(margin), columns.len() * cell_width);
    let (first, last) = (short_label(x, 0), short_label(x, x.len() - 1));
    let between = width.saturating_sub(measure_text_width(&first) + measure_text_width(&last));
    let title = pad_str(&format!(" {} ", name(x)), between, Alignment::Center, None).into_owned();
    let legend = Patch::LEGEND.iter().filter(|(patch, _)| seen.contains(patch));
    let legend: Vec<_> =
        legend.map(|(patch, meaning)| format!("{} {meaning}", patch.paint(1))).collect();
    lines.push(format!("{indent} +{}", "-".repeat(width)));
    lines.push(format!("{indent}  {first}{title}{last}"));
    lines.push(format!("{indent}  {}", legend.join("   ")));
    lines.join("\n")
}
