//! Finding the table among titles, footnotes and empty columns.

use super::field::{Kind, is_one_of};
use super::split::{Row, Sheet};
use super::{CsvError, CsvOptions, CsvSort};
use crate::text::quoted;

/// How far down the header is looked for. Past that, `--skip-lines` says where it is.
const MAX_TITLE_ROWS: usize = 50;

const TOTALS: &[&str] = &["total", "totals", "grand total", "sum", "average", "mean"];

/// The rows and columns of a sheet that are the table. It has at least one of each.
#[derive(Debug)]
pub(super) struct Frame<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<usize>,
}

impl<'a> Frame<'a> {
    pub(super) fn find(
        sheet: &'a Sheet,
        mut rows: Vec<Row>,
        options: &CsvOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, CsvError> {
        if options.skip_lines.is_none() {
            let titles: Vec<_> = rows.drain(..title_rows(sheet, &rows)).collect();
            if let Some(row) = titles.iter().find(|row| Outline::of(sheet, row).has_entries) {
                let line = row.line;
                warnings.push(format!("line {line} is taken for a title; see --skip-lines"));
            }
        }
        let is_wide = rows.first().is_some_and(|row| row.len() > 1);
        let is_footnote =
            |row: &mut Row| row.len() == 1 && Kind::of(sheet.field(row, 0)) == Kind::Text;
        let mut footnote = None;
        while let Some(row) = rows.pop_if(|row| is_wide && is_footnote(row)) {
            footnote = Some(row);
        }
        if let Some(row) = footnote {
            let (line, text) = (row.line, quoted(sheet.field(&row, 0)));
            warnings.push(format!("line {line}, {text}, is taken for a note below the table"));
        }
        let mut used = vec![false; rows.iter().map(Row::len).max().unwrap_or(0)];
        rows.iter().flat_map(|row| sheet.filled(row)).for_each(|(column, _)| used[column] = true);
        let columns: Vec<_> = (0..used.len()).filter(|&column| used[column]).collect();
        if columns.is_empty() {
            return Err(CsvError::NotTable("it is empty".into()));
        }
        let mut frame = Self { sheet, rows, columns };
        frame.drop_totals(options, warnings);
        Ok(frame)
    }

    /// A last row or column of totals, after labels that are numbers, is no part of the grid.
    fn drop_totals(&mut self, options: &CsvOptions, warnings: &mut Vec<String>) {
        // Whoever asks for labels as they stand in the file gets them all.
        if options.sorts.iter().any(|(_, sort)| *sort == CsvSort::File) {
            return;
        }
        let is_total = |labels: &mut dyn DoubleEndedIterator<Item = &str>| {
            labels.next_back().is_some_and(|last| is_one_of(last, TOTALS))
                && labels.rev().take(2).filter(|text| Kind::of(text) == Kind::Number).count() == 2
        };
        let (sheet, edge) = (self.sheet, self.columns[0]);
        if is_total(&mut self.rows.iter().map(|row| sheet.field(row, edge)))
            && let Some(row) = self.rows.pop()
        {
            warnings.push(format!("line {} is taken for totals, and left out", row.line));
        }
        if is_total(&mut self.columns.iter().map(|&column| self.heading(column)))
            && let Some(column) = self.columns.pop()
        {
            warnings.push(format!("column {} is taken for totals, and left out", column + 1));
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
    pub(super) fn warn_of_short_rows(&self, rows: &[Row], warnings: &mut Vec<String>) {
        if let Some(row) = rows.iter().find(|row| Some(&row.len()) <= self.columns.last()) {
            let line = row.line;
            warnings.push(format!("line {line} is short; its last fields are taken to be empty"));
        }
    }
}

/// What tells a title from a row of the table.
struct Outline {
    filled: usize,
    /// One past the last column that is filled.
    extent: usize,
    /// Of the first field that is filled.
    lead: Kind,
    indented: bool,
    comment: bool,
    has_entries: bool,
}

impl Outline {
    fn of(sheet: &Sheet, row: &Row) -> Self {
        let (column, lead) = sheet.filled(row).next().unwrap_or_default();
        let is_entry = |(_, text)| matches!(Kind::of(text), Kind::Number | Kind::Verdict);
        Self {
            filled: sheet.filled(row).count(),
            extent: sheet.filled(row).last().map_or(0, |(column, _)| column + 1),
            lead: Kind::of(lead),
            indented: column > 0,
            comment: lead.starts_with('#'),
            has_entries: sheet.filled(row).any(is_entry),
        }
    }
}

/// How many rows stand above the table. Each starts with text, and is emptier than the header.
fn title_rows(sheet: &Sheet, rows: &[Row]) -> usize {
    let outlines: Vec<_> =
        rows.iter().take(MAX_TITLE_ROWS).map(|row| Outline::of(sheet, row)).collect();
    let texts = outlines.iter().take_while(|outline| outline.lead == Kind::Text).count();
    let single_column = outlines.iter().all(|outline| outline.filled == 1);
    if single_column {
        return texts.saturating_sub(1);
    }
    let starts_table = |&start: &usize| {
        let row = &outlines[start];
        let is_header = !sheet.filled(&rows[start]).any(|(_, text)| Kind::of(text) == Kind::Number);
        let set_apart = row.indented || rows[start].after_gap && row.lead == Kind::Text;
        outlines[..start].iter().all(|above| {
            let is_heading = above.filled == row.filled && row.has_entries;
            above.comment && !is_heading
                || above.filled < row.filled && (above.filled == 1 || is_header && !row.has_entries)
                || above.filled <= row.filled
                    && above.extent < row.extent
                    && (set_apart || is_header)
        })
    };
    (1..outlines.len().min(texts + 1)).rfind(starts_table).unwrap_or(0)
}
