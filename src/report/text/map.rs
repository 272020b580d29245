//! A frontier of two axes, drawn in characters.

use crate::Axis;
use crate::engine::Verdicts;
use crate::order::moved;
use crate::report::view::View;
use crate::report::words::{name, short_label, width};

/// The largest map, in characters. A larger one shows little more of the shape.
const MOST_COLUMNS: usize = 64;
pub(super) const MOST_ROWS: usize = 16;
/// The lines of a map that are not rows: the name above, and the rule, labels and legend below.
pub(super) const FRAME_LINES: usize = 4;
/// A narrower map shows no shape, so on a narrow terminal it wraps instead.
const LEAST_COLUMNS: usize = 16;
/// The widest that one cell is drawn, so that a small grid is not a sliver.
const WIDEST_CELL: usize = 4;
/// Labels are cut to this, which is enough to tell commit hashes apart.
const LABEL_WIDTH: usize = 12;
/// The lines of the grid that are read for one row. Its first and last show all of a monotone
/// frontier, and those between catch a thin band.
const LINES_PER_ROW: u64 = 5;

#[derive(Clone, Copy, PartialEq)]
enum Patch {
    Passes,
    Fails,
    Both,
    LikelyPasses,
    LikelyFails,
    Unknown,
}

impl Patch {
    const LEGEND: [(Self, &str); 6] = [
        (Self::Passes, "passes"),
        (Self::Fails, "fails"),
        (Self::Both, "some of each"),
        (Self::LikelyPasses, "likely passes"),
        (Self::LikelyFails, "likely fails"),
        (Self::Unknown, "unknown"),
    ];

    /// The signs differ as well as the colours, so the map reads the same without colour.
    fn paint(self, width: usize, colour: bool) -> String {
        let (dim, yellow, cyan) = (2, 33, 36);
        let (sign, code) = match self {
            Self::Passes => ("#", cyan),
            Self::Fails => (".", dim),
            Self::Both => ("+", cyan),
            Self::LikelyPasses => ("o", yellow),
            Self::LikelyFails => ("-", yellow),
            Self::Unknown => ("?", yellow),
        };
        let signs = sign.repeat(width);
        if colour { format!("\x1b[{code}m{signs}\x1b[0m") } else { signs }
    }
}

/// The first and last index of each of up to `most` even parts of an axis.
fn parts(axis: &Axis, most: usize) -> Vec<[u64; 2]> {
    let count = axis.len().min(most as u64);
    let start = |part: u64| (u128::from(part) * u128::from(axis.len()) / u128::from(count)) as u64;
    (0..count).map(|part| [start(part), start(part + 1) - 1]).collect()
}

/// Axis `across` runs to the right and axis `up` upward. Any other axis has one value.
pub(super) struct Map<'a> {
    view: &'a View<'a>,
    across: usize,
    up: usize,
}

impl<'a> Map<'a> {
    /// A map is for two axes that end, on which something is known but not all is alike.
    pub(super) fn of(view: &'a View<'a>) -> Option<Self> {
        let [across, up] = view.varied()[..] else { return None };
        let is_plain = (view.nothing_passes() && view.is_settled()) || view.everything_passes();
        let is_blank = view.premise().is_none() || view.grid().is_open();
        (!is_plain && !is_blank).then_some(Self { view, across, up })
    }

    /// The rows that it has, given room.
    pub(super) fn full_rows(&self) -> usize {
        self.view.grid().shape()[self.up].min(MOST_ROWS as u64) as usize
    }

    /// For each of `columns`, whether it has cells in `row` that pass, fail and are unknown.
    fn occurs(
        &self,
        verdicts: &dyn Verdicts,
        row: [u64; 2],
        columns: &[[u64; 2]],
    ) -> Vec<[bool; 3]> {
        let span = u128::from(row[1] - row[0]);
        let even = (0..LINES_PER_ROW)
            .map(|i| row[0] + (span * u128::from(i) / u128::from(LINES_PER_ROW - 1)) as u64);
        let mixed = self.view.findings.mixed.iter().map(|(seen, _)| seen.index()[self.up]);
        let mut indexes: Vec<_> =
            even.chain(mixed.filter(|i| (row[0]..=row[1]).contains(i))).collect();
        indexes.sort_unstable();
        indexes.dedup();

        let origin = vec![0; self.view.grid().axes().len()];
        let lines =
            indexes.into_iter().map(|i| verdicts.line(&moved(&origin, self.up, i), self.across));
        let stretches: Vec<_> = lines.flatten().collect();
        let in_column = |&[first, last]: &[u64; 2]| {
            [Some(true), Some(false), None].map(|sought| {
                let mut alike = stretches.iter().filter(|(_, verdict)| *verdict == sought);
                alike.any(|(stretch, _)| stretch.start <= last && first < stretch.end)
            })
        };
        columns.iter().map(in_column).collect()
    }

    fn patches(&self, row: [u64; 2], columns: &[[u64; 2]]) -> Vec<Patch> {
        let findings = self.view.findings;
        let likely =
            findings.noise.as_ref().map(|noise| self.occurs(&*noise.estimated, row, columns));
        let known = self.occurs(&*findings.verdicts, row, columns).into_iter().enumerate();
        let patch = |(column, occurs): (usize, [bool; 3])| match (
            occurs,
            likely.as_ref().map(|likely| likely[column]),
        ) {
            ([true, true, _], _) => Patch::Both,
            ([_, _, true], Some([true, ..])) => Patch::LikelyPasses,
            ([_, _, true], Some([_, true, _])) => Patch::LikelyFails,
            ([_, _, true], _) => Patch::Unknown,
            ([true, ..], _) => Patch::Passes,
            _ => Patch::Fails,
        };
        known.map(patch).collect()
    }

    /// Its lines, in at most `most_rows` rows and, if they can be, within `screen` columns.
    pub(super) fn draw(&self, screen: usize, most_rows: usize, colour: bool) -> Vec<String> {
        let [x, y] = [self.across, self.up].map(|k| &self.view.grid().axes()[k]);
        let rows = parts(y, most_rows.min(MOST_ROWS));
        // Each row is named by its first value, but the top one by the axis's last.
        let named = |&[first, last]: &[u64; 2]| if last + 1 == y.len() { last } else { first };
        let labels: Vec<_> =
            rows.iter().map(|row| short_label(y, named(row), LABEL_WIDTH)).collect();
        let margin = labels.iter().map(|text| width(text)).max().unwrap_or(0) + 2;
        let room = screen.saturating_sub(margin + 2).clamp(LEAST_COLUMNS, MOST_COLUMNS);
        let columns = parts(x, room);
        let cell_width = (room / columns.len()).min(WIDEST_CELL);

        let mut lines = vec![format!("  {}", name(y))];
        let mut seen = Vec::new();
        for (&row, text) in rows.iter().zip(&labels).rev() {
            let patches = self.patches(row, &columns);
            let runs = patches.chunk_by(PartialEq::eq);
            let signs: String =
                runs.map(|run| run[0].paint(run.len() * cell_width, colour)).collect();
            lines.push(format!("{}{text} |{signs}", " ".repeat(margin - width(text))));
            seen.extend(patches);
        }
        let (indent, length) = (" ".repeat(margin), columns.len() * cell_width);
        let [first, last] = [0, x.len() - 1].map(|end| short_label(x, end, LABEL_WIDTH));
        let title = format!(" {} ", name(x));
        let spare = length.saturating_sub(width(&first) + width(&title) + width(&last));
        let [before, after] = [spare / 2, spare - spare / 2].map(|gap| " ".repeat(gap));
        let legend = Patch::LEGEND.iter().filter(|(patch, _)| seen.contains(patch));
        let legend: Vec<_> = legend
            .map(|(patch, meaning)| format!("{} {meaning}", patch.paint(1, colour)))
            .collect();
        lines.push(format!("{indent} +{}", "-".repeat(length)));
        lines.push(format!("{indent}  {first}{before}{title}{after}{last}"));
        lines.push(format!("{indent}  {}", legend.join("   ")));
        lines
    }
}
