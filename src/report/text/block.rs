//! An answer in words, and its table of cells.

use comfy_table::{CellAlignment, Table, presets};

use crate::engine::Seen;
use crate::report::cells::heading;
use crate::report::view::View;
use crate::report::words::{grouped, label, name};

/// The words of one answer.
#[derive(Default)]
pub(super) struct TextBlock {
    /// The answer itself comes first.
    pub(super) head: Vec<String>,
    pub(super) table: Vec<String>,
    pub(super) foot: Vec<String>,
}

impl TextBlock {
    pub(super) fn lines(self) -> Vec<String> {
        [self.head, self.table, self.foot].concat()
    }
}

impl From<Vec<String>> for TextBlock {
    fn from(head: Vec<String>) -> Self {
        Self { head, ..Self::default() }
    }
}

/// Up to `most` evenly spread items, with the first and the last among them.
pub(super) fn sample<T>(items: &[T], most: usize) -> Vec<&T> {
    let count = items.len().min(most);
    (0..count).map(|i| &items[i * (items.len() - 1) / (count - 1).max(1)]).collect()
}

/// The lines of a table whose columns are aligned on the right.
pub(super) fn aligned(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(header).add_rows(rows);
    for column in table.column_iter_mut() {
        column.set_cell_alignment(CellAlignment::Right);
        column.set_padding((2, 0));
    }
    table.trim_fmt().lines().map(String::from).collect()
}

/// Up to `rows` of `cells`, which is not empty, with all that is shown of each.
pub(super) fn table(view: &View<'_>, cells: &[Seen], rows: usize) -> Vec<String> {
    let (axes, shown) = (view.grid().axes(), sample(cells, rows));
    let mut names = Vec::new();
    for reading in shown.iter().flat_map(|seen| view.shown_readings(seen)) {
        if !names.contains(&reading.name) {
            names.push(reading.name);
        }
    }
    let tallies = view.draws(shown[0].index()).map_or(&[][..], |_| &["draws", "passed"]);
    let headings = names.iter().chain(tallies).map(|name| heading(name));

    let rows = shown.iter().map(|seen| {
        let at = axes.iter().zip(seen.index()).map(|(axis, &i)| label(axis, i));
        let readings = view.shown_readings(seen);
        let numbers = names.iter().map(|name| {
            let reading = readings.iter().find(|reading| reading.name == *name);
            reading.map(|reading| view.number(reading)).unwrap_or_default()
        });
        let tally = view.draws(seen.index()).into_iter().flat_map(<[u64; 2]>::from).map(grouped);
        at.chain(numbers).chain(tally).collect()
    });
    aligned(axes.iter().map(name).chain(headings).collect(), rows)
}
