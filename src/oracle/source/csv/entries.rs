//! Reading the fields that hold entries, and finding an entry by its cell.

use super::field::{self, Marks};
use super::{CsvDecimal, CsvError, CsvOptions};
use crate::text::quoted;
use crate::{Grid, Value};

/// The entries of a table in the file's order, without the missing ones.
#[derive(Debug, Default)]
pub(super) struct Entries {
    values: Vec<Value>,
    lines: Vec<u32>,
    /// The mark that they prove.
    pub(super) decimal: Option<CsvDecimal>,
}

impl Entries {
    /// Reads fields that are not missing. `hint` is the way on from one that is no entry.
    pub(super) fn read<'a, F: Iterator<Item = (&'a str, u32)>>(
        fields: impl Fn() -> F,
        options: &CsvOptions,
        delimiter: u8,
        hint: &str,
    ) -> Result<Self, CsvError> {
        let marks = Marks::of(fields());
        let proven = options.decimal.map_or_else(|| marks.proven(), |given| Ok(Some(given)))?;
        let decimal = proven.map_or_else(|| marks.assumed(delimiter), Ok)?;
        let mut entries = Self { decimal: proven, ..Self::default() };
        let (mut verdict, mut number) = (None, None);
        for (text, line) in fields() {
            let value = if let Some((value, _)) = field::number(text, decimal) {
                if value != Value::Int(0) && value != Value::Int(1) {
                    number.get_or_insert((text, line));
                }
                value
            } else if let Some(passes) = field::verdict(text) {
                verdict.get_or_insert((text, line));
                Value::Bool(passes)
            } else {
                let reason = match field::Kind::of(text) {
                    _ if field::is_error(text) => {
                        "is a spreadsheet's error; an empty field is a skip".into()
                    }
                    field::Kind::Missing => {
                        "is NaN, which has no place in an order; an empty field is a skip".into()
                    }
                    field::Kind::Number => "does not fit --decimal".into(),
                    _ => format!("is not a number, a pass or a fail; {hint}"),
                };
                return Err(CsvError::Line {
                    line,
                    reason: format!("the entry {} {reason}", quoted(text)),
                });
            };
            entries.values.push(value);
            entries.lines.push(line);
        }
        // Counted as 0, a `fail` among latencies would be the best of them.
        if let (Some((verdict, line)), Some((number, other))) = (verdict, number) {
            let (verdict, number) = (quoted(verdict), quoted(number));
            let reason = format!(
                "the entry {verdict} is a verdict, but {number} on line {other} is a number; \
                 write inf or -inf for a fail, or see --layout and --labels"
            );
            return Err(CsvError::Line { line, reason });
        }
        if entries.values.is_empty() {
            return Err(CsvError::NotTable(
                "it has no entries; if its fields were not told apart, see --delimiter".into(),
            ));
        }
        Ok(entries)
    }
}

/// Entries by cell. Its size follows the entries, not the grid.
#[derive(Debug)]
pub(super) struct Cells {
    /// For each axis, the index of every entry.
    indexes: Vec<Vec<u32>>,
    values: Vec<Value>,
    /// One entry for each cell that has any, sorted by cell.
    order: Vec<u32>,
}

impl Cells {
    pub(super) fn new(
        grid: &Grid,
        indexes: Vec<Vec<u32>>,
        entries: Entries,
    ) -> Result<Self, CsvError> {
        let Entries { values, lines, .. } = entries;
        let mut order: Vec<_> = (0..values.len() as u32).collect();
        let mut cells = Self { indexes, values, order: Vec::new() };
        order.sort_by(|&a, &b| cells.cell(a).cmp(cells.cell(b)));
        for pair in order.windows(2).filter(|pair| cells.cell(pair[0]).eq(cells.cell(pair[1]))) {
            let both = [pair[0] as usize, pair[1] as usize];
            if cells.values[both[0]] != cells.values[both[1]] {
                return Err(CsvError::Conflict {
                    lines: both.map(|entry| lines[entry]),
                    cell: grid.describe(&cells.cell(pair[0]).collect::<Vec<_>>()),
                    entries: both.map(|entry| cells.values[entry].to_string()),
                });
            }
        }
        order.dedup_by(|a, b| cells.cell(*a).eq(cells.cell(*b)));
        cells.order = order;
        Ok(cells)
    }

    fn cell(&self, entry: u32) -> impl Iterator<Item = u64> {
        self.indexes.iter().map(move |axis| axis[entry as usize].into())
    }

    pub(super) fn get(&self, cell: &[u64]) -> Option<Value> {
        let found =
            self.order.binary_search_by(|&entry| self.cell(entry).cmp(cell.iter().copied()));
        Some(self.values[self.order[found.ok()?] as usize])
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (impl Iterator<Item = u64>, Value)> {
        self.order.iter().map(|&entry| (self.cell(entry), self.values[entry as usize]))
    }
}
