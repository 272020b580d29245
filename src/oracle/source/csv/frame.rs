//! Finding the table among titles, footnotes and empty columns.

use super::error::TableFault;
use super::field::FieldKind;
use super::options::{CsvOptions, CsvSort};
use super::split::{Row, Sheet};
use super::totals::{self, Edge};
use super::{hint, words};
use crate::advice::Advice;
use crate::text::quoted;

/// How far down the header is looked for. Past that, an option says where it is.
const MAX_TITLE_ROWS: usize = 50;

/// The rows and columns of a sheet that are the table. It has at least one of each.
#[derive(Debug)]
pub(super) struct TableFrame<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<usize>,
}

impl<'a> TableFrame<'a> {
    pub(super) fn find(
        sheet: &'a Sheet,
        mut rows: Vec<Row>,
        options: &CsvOptions,
        warnings: &mut Vec<Advice>,
    ) -> Result<Self, TableFault> {
        if options.skip_lines.is_none() {
            let titles: Vec<_> = rows.drain(..title_rows(sheet, &rows)).collect();
            if let Some(row) = titles.iter().find(|row| Outline::of(sheet, row).has_entries) {
                let line = row.line;
                let assumed = format!("line {line} is taken for a title");
                warnings.push(hint::warning(assumed, "; see {skip_lines}"));
            }
        }
        let is_wide = rows.first().is_some_and(|row| row.len() > 1);
        let is_footnote =
            |row: &mut Row| row.len() == 1 && FieldKind::of(sheet.field(row, 0)) == FieldKind::Text;
        let mut footnote = None;
        while let Some(row) = rows.pop_if(|row| is_wide && is_footnote(row)) {
            footnote = Some(row);
        }
        if let Some(row) = footnote {
            let (line, text) = (row.line, quoted(sheet.field(&row, 0)));
            let assumed = format!("line {line}, {text}, is taken for a note below the table");
            warnings.push(Advice::warning(assumed));
        }
        let mut used = vec![false; rows.iter().map(Row::len).max().unwrap_or(0)];
        rows.iter().flat_map(|row| sheet.filled(row)).for_each(|(column, _)| used[column] = true);
        let columns: Vec<_> = (0..used.len()).filter(|&column| used[column]).collect();
        if columns.is_empty() {
            return Err(TableFault::not_table(Advice::error("it is empty")));
        }
        let mut frame = Self { sheet, rows, columns };
        frame.drop_totals(options, warnings);
        Ok(frame)
    }

    /// A last row or column of totals is no part of the grid.
    fn drop_totals(&mut self, options: &CsvOptions, warnings: &mut Vec<Advice>) {
        // Whoever asks for labels as they stand in the file gets them all.
        if options.sorts.iter().any(|(_, sort)| *sort == CsvSort::File) {
            return;
        }
        let (sheet, last_row) = (self.sheet, self.rows[self.rows.len() - 1]);
        let down = |column| self.rows.iter().map(|row| sheet.field(row, column)).collect();
        let left = Edge {
            labels: down(self.columns[0]),
            entries: down(self.columns[self.columns.len() - 1]),
        };
        let top = Edge {
            labels: self.columns.iter().map(|&column| self.heading(column)).collect(),
            entries: self.columns.iter().map(|&column| sheet.field(&last_row, column)).collect(),
        };
        let [in_row, in_column] = totals::find(&left, &top);
        let mut left_out = |place: String| {
            warnings.push(Advice::warning(format!("{place} is taken for totals, and left out")));
        };
        if let Some(row) = self.rows.pop_if(|_| in_row) {
            left_out(format!("line {}", row.line));
        }
        if let Some(column) = self.columns.pop_if(|_| in_column) {
            left_out(format!("column {}", column + 1));
        }
    }

    /// The field of the first row in this column, without the `#` that numpy.savetxt puts first.
    pub(super) fn heading(&self, column: usize) -> &'a str {
        let text = self.sheet.field(&self.rows[0], column);
        if column == self.columns[0] { text.strip_prefix("# ").unwrap_or(text) } else { text }
    }

    /// The fields of one column in these rows, each with its line.
    pub(super) fn column(
        &self,
        rows: &[Row],
        column: usize,
    ) -> impl Iterator<Item = (&'a str, u32)> {
        rows.iter().map(move |row| (self.sheet.field(row, column), row.line))
    }

    /// A short row may have lost a field anywhere, which would shift the rest.
    pub(super) fn warn_of_short_rows(&self, rows: &[Row], warnings: &mut Vec<Advice>) {
        if let Some(row) = rows.iter().find(|row| Some(&row.len()) <= self.columns.last()) {
            let line = row.line;
            let assumed = format!("line {line} is short; its last fields are taken to be empty");
            warnings.push(Advice::warning(assumed));
        }
    }
}

/// What tells a title from a row of the table.
struct Outline {
    filled: usize,
    /// One past the last column that is filled.
    extent: usize,
    /// Of the first field that is filled.
    lead: FieldKind,
    indented: bool,
    comment: bool,
    has_entries: bool,
}

impl Outline {
    fn of(sheet: &Sheet, row: &Row) -> Self {
        let (column, lead) = sheet.filled(row).next().unwrap_or_default();
        let is_entry =
            |(_, text)| matches!(FieldKind::of(text), FieldKind::Number | FieldKind::Verdict);
        Self {
            filled: sheet.filled(row).count(),
            extent: sheet.filled(row).last().map_or(0, |(column, _)| column + 1),
            lead: FieldKind::of(lead),
            indented: column > 0,
            comment: lead.starts_with('#'),
            has_entries: sheet.filled(row).any(is_entry),
        }
    }
}

/// How many rows stand above the table. Each starts with text, and is emptier than the header or
/// stands apart from it.
fn title_rows(sheet: &Sheet, rows: &[Row]) -> usize {
    let outlines: Vec<_> =
        rows.iter().take(MAX_TITLE_ROWS).map(|row| Outline::of(sheet, row)).collect();
    let texts = outlines.iter().take_while(|outline| outline.lead == FieldKind::Text).count();
    let single_column = outlines.iter().all(|outline| outline.filled == 1);
    if single_column {
        return texts.saturating_sub(1);
    }
    let starts_table = |&start: &usize| {
        let row = &outlines[start];
        let is_header =
            !sheet.filled(&rows[start]).any(|(_, text)| FieldKind::of(text) == FieldKind::Number);
        let set_apart = row.indented || rows[start].after_gap && row.lead == FieldKind::Text;
        outlines[..start].iter().all(|above| {
            let is_heading = above.filled == row.filled && row.has_entries;
            above.comment && !is_heading
                || above.filled < row.filled && (above.filled == 1 || is_header && !row.has_entries)
                || above.filled <= row.filled
                    && above.extent < row.extent
                    && (set_apart || is_header)
        })
    };
    // Instruments write lines of `name, value` first, then an empty line, and then the header.
    let follows_preamble = |&start: &usize| {
        let (row, header) = (&outlines[start], || sheet.filled(&rows[start]));
        let Some(first) = outlines.get(start + 1) else { return false };
        let (lead, last) =
            (header().next().unwrap_or_default().1, header().last().unwrap_or_default().1);
        let is_header = header().all(|(_, text)| FieldKind::of(text) == FieldKind::Text)
            && (first.lead == FieldKind::Number || !words::may_be_entry(last));
        let is_unlike = first.lead == FieldKind::Number
            || outlines[..start].iter().all(|above| above.extent != row.extent);
        let is_repeated = rows[..start].iter().any(|above| sheet.filled(above).eq(header()));
        rows[start].after_gap
            && (row.filled > 1 && row.extent == first.extent && !is_repeated)
            && (is_header && is_unlike || lead.contains('\\') && first.lead == FieldKind::Number)
    };
    let starts = 1..outlines.len().min(texts + 1);
    starts.rev().find(|start| starts_table(start) || follows_preamble(start)).unwrap_or(0)
}
