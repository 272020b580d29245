//! An answer in words, and its table of cells.

use comfy_table::{CellAlignment, Table, presets};

use crate::engine::Seen;
use crate::report::cells::heading;
use crate::report::view::View;
use crate::report::words::{grouped, label, name};

/// The words of one answer.
#[derive(Default)]
pub(super) struct Block {
    /// The answer itself comes first.
    pub(super) head: Vec<String>,
    pub(super) table: Vec<String>,
    pub(super) foot: Vec<String>,
}

impl Block {
    pub(super) fn lines(self) -> Vec<String> {
        [self.head, self.table, self.foot].concat()
    }
}

impl From<Vec<String>> for Block {
    fn from(head: Vec<String>) -> Self {
        Self { head, ..Self::default() }
    }
}

/// `rows` evenly spread cells of `cells`, with a heading. There are at least two.
pub(super) fn table(view: &View<'_>, cells: &[Seen], rows: usize) -> Vec<String> {
    let axes = view.grid().axes();
    let shown: Vec<_> = (0..rows).map(|row| &cells[row * (cells.len() - 1) / (rows - 1)]).collect();
    let mut names = Vec::new();
    for reading in shown.iter().flat_map(|seen| view.shown_readings(seen)) {
        if !names.contains(&reading.name) {
            names.push(reading.name);
        }
    }
    let tallies = view.draws(shown[0].index()).map_or(&[][..], |_| &["draws", "passed"]);
    let headings = names.iter().chain(tallies).map(|name| heading(name));

    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(axes.iter().map(name).chain(headings));
    for seen in shown {
        let at = axes.iter().zip(seen.index()).map(|(axis, &i)| label(axis, i));
        let readings = view.shown_readings(seen);
        let numbers = names.iter().map(|name| {
            let reading = readings.iter().find(|reading| reading.name == *name);
            reading.map(|reading| view.number(reading)).unwrap_or_default()
        });
        let tally = view.draws(seen.index()).into_iter().flat_map(<[u64; 2]>::from).map(grouped);
        table.add_row(at.chain(numbers).chain(tally));
    }
    for column in table.column_iter_mut() {
        column.set_cell_alignment(CellAlignment::Right);
        column.set_padding((2, 0));
    }
    table.trim_fmt().lines().map(String::from).collect()
}
