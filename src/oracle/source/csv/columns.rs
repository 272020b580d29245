//! The columns of a long table, and which of them tell its rows apart.

use super::error::TableFault;
use super::field::{FieldKind, folded};
use super::frame::TableFrame;
use super::hint;
use super::labels::{Labels, Tuples};
use super::split::Row;
use super::words;
use crate::advice::Advice;
use crate::text::quoted;

/// Columns that tell all rows apart and fill this share of their grid are all of the axes.
pub(super) const WHOLE_GRID_SHARE: f64 = 0.5;

/// Headings of a column that counts the rows.
const COUNTERS: &[&str] = &["#", "no", "number", "id", "index", "row", "run", "run_id", "trial"];

/// How many names of columns a message lists.
const LISTED_COLUMNS: usize = 12;

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub(super) at: usize,
    pub(super) name: String,
    /// Whether any row has a field in it.
    pub(super) used: bool,
}

/// A table with a row per cell, below its header.
pub(super) struct Body<'a> {
    pub(super) frame: &'a TableFrame<'a>,
    pub(super) rows: Vec<Row>,
    /// Every column but an unnamed first one that numbers the rows, as pandas and R write.
    pub(super) columns: Vec<Column>,
}

impl<'a> Body<'a> {
    pub(super) fn of(
        frame: &'a TableFrame<'a>,
        header: bool,
        warnings: &mut Vec<Advice>,
    ) -> Result<Self, TableFault> {
        let sheet = frame.sheet;
        // Joining files repeats their header.
        let is_header = |row: &Row| header && sheet.filled(row).eq(sheet.filled(&frame.rows[0]));
        let mut rows: Vec<_> = frame.rows.iter().copied().filter(|row| !is_header(row)).collect();
        if header && starts_with_units(frame, &rows) {
            let line = rows.remove(0).line;
            warnings.push(Advice::warning(format!("line {line} is taken for units, and left out")));
        }
        let mut used = vec![false; frame.columns.last().map_or(0, |last| last + 1)];
        for (at, _) in rows.iter().flat_map(|row| sheet.filled(row)) {
            used.get_mut(at).into_iter().for_each(|used| *used = true);
        }
        let mut columns = Vec::new();
        for (k, &at) in frame.columns.iter().enumerate() {
            let name = if header { frame.heading(at).to_owned() } else { format!("x{k}") };
            let fields = || frame.column(&rows, at);
            if !name.is_empty() {
                columns.push(Column { at, name, used: used[at] });
            } else if k > 0 || !fields().all(|(text, _)| text.parse::<u64>().is_ok()) {
                let (text, line) = fields().find(|(text, _)| !text.is_empty()).unwrap_or_default();
                let (text, number, top) = (quoted(text), at + 1, frame.rows[0].line);
                let reason = hint::error(
                    format!("{text} is in column {number}, which has no name on line {top}"),
                    "; a decimal comma needs quotes or semicolons, {skip_lines} passes over a \
                     title, and {labels both} reads a matrix",
                );
                return Err(TableFault::line(line, reason));
            }
        }
        Ok(Self { frame, rows, columns })
    }

    /// The column with this name; failing that, with this name in another letter case.
    pub(super) fn find(&self, name: &str) -> Result<Column, TableFault> {
        let mut found: Vec<_> = self.columns.iter().filter(|column| column.name == name).collect();
        if found.is_empty() {
            found.extend(self.columns.iter().filter(|column| folded(&column.name) == folded(name)));
        }
        let count = match found[..] {
            [column] => return Ok(column.clone()),
            [] => "no",
            _ => "more than one",
        };
        let (name, all) = (quoted(name), listed(&self.columns));
        let cause = format!("{count} column is named {name}; the table has {all}");
        Err(TableFault::option(Advice::error(cause)))
    }

    pub(super) fn find_all(&self, names: &[String]) -> Result<Vec<Column>, TableFault> {
        names.iter().map(|name| self.find(name)).collect()
    }

    /// The axes that the user has named, after any groups that are not among them.
    pub(super) fn given_axes(
        &self,
        names: &[String],
        groups: &[Column],
    ) -> Result<Vec<Column>, TableFault> {
        let named = self.find_all(names)?;
        Ok(groups.iter().filter(|group| !has(&named, group)).chain(&named).cloned().collect())
    }

    /// The columns that hold something, but for these.
    pub(super) fn other_than(&self, taken: &[Column]) -> Vec<Column> {
        let others = self.columns.iter().filter(|column| column.used && !has(taken, column));
        others.cloned().collect()
    }

    /// Refuses a lone guessed axis that seems to be a counter or a further result, if a column that
    /// is none of those that the run `names` looks more like a setting.
    pub(super) fn check_guess(&self, axes: &[Column], names: &[Column]) -> Result<(), TableFault> {
        let varies = |column: &&Column| Labels::of(self.fields(column)).distinct.len() > 1;
        let is_fraction =
            |text: &str| FieldKind::of(text) == FieldKind::Number && text.contains(['.', ',']);
        let has_fractions =
            |column: &Column| self.fields(column).any(|(text, _)| is_fraction(text));
        let &[axis] = &Vec::from_iter(axes.iter().filter(varies))[..] else { return Ok(()) };
        let follows_result = names.iter().any(|name| name.at < axis.at);
        let is_suspect =
            words::is_one_of(&axis.name, COUNTERS) || follows_result && has_fractions(axis);
        let others = self.other_than(&[axes, names].concat());
        let is_setting = |column: &&Column| {
            !has_fractions(column)
                && self.fields(column).all(|(text, _)| FieldKind::of(text) == FieldKind::Number)
        };
        match others.iter().filter(varies).find(is_setting) {
            Some(other) if is_suspect && !has(names, axis) => {
                Err(TableFault::ambiguous(hint::error(
                    format!(
                        "the axis may be column {} or {}",
                        quoted(&axis.name),
                        quoted(&other.name)
                    ),
                    "; name the axes with {axis_columns}",
                )))
            }
            _ => Ok(()),
        }
    }

    /// The fields of a column, each with its line.
    pub(super) fn fields(&self, column: &Column) -> impl Iterator<Item = (&'a str, u32)> {
        self.frame.column(&self.rows, column.at)
    }

    pub(super) fn labels(&self, columns: &[Column]) -> Vec<Labels<'a>> {
        columns.iter().map(|column| Labels::of(self.fields(column))).collect()
    }
}

/// Whether the first row is one such as `-,tokens,ms`, above rows that start with numbers.
fn starts_with_units(frame: &TableFrame, rows: &[Row]) -> bool {
    let [first, second, third, ..] = rows else { return false };
    let kind =
        |row, column: Option<&usize>| column.map(|&at| FieldKind::of(frame.sheet.field(row, at)));
    let fields = || frame.sheet.filled(first).map(|(_, text)| text);
    let is_unit = |text| {
        words::is_missing(text)
            || FieldKind::of(text) == FieldKind::Text
                && words::failure(text).is_none()
                && !text.contains(|c: char| c.is_ascii_digit())
    };
    let has_no_entry = kind(first, frame.columns.last()) == Some(FieldKind::Text)
        || fields().all(words::is_missing);
    let edges = [frame.columns.first(), frame.columns.last()];
    let is_numeric = |row| edges.iter().all(|&edge| kind(row, edge) == Some(FieldKind::Number));
    fields().all(is_unit) && has_no_entry && is_numeric(second) && is_numeric(third)
}

pub(super) fn has(columns: &[Column], column: &Column) -> bool {
    columns.iter().any(|known| known.at == column.at)
}

pub(super) fn check_apart(axes: &[Column], entry: &Column) -> Result<(), TableFault> {
    if !has(axes, entry) {
        return Ok(());
    }
    let cause = format!("column {} cannot be both an axis and the entries", quoted(&entry.name));
    Err(TableFault::option(hint::error(cause, "; see {column}")))
}

fn listed(columns: &[Column]) -> String {
    let names: Vec<_> = columns.iter().take(LISTED_COLUMNS).map(|c| quoted(&c.name)).collect();
    names.join(", ") + if columns.len() > LISTED_COLUMNS { ", …" } else { "" }
}

/// The warning that some columns which may be axes are not taken for them.
pub(super) fn left_out(axes: &[Column], others: &[Column]) -> Advice {
    let assumed = format!("the axes are {}, and not {}", listed(axes), listed(others));
    hint::warning(assumed, "; {axis_columns} names others")
}

/// The fewest leading columns that tell the rows apart as well as all the columns do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    pub(super) len: usize,
    /// The share of their grid that the rows fill.
    pub(super) fill: f64,
    /// How many of them have several labels.
    pub(super) varying: usize,
}

impl Key {
    /// It takes in the first `least` columns, and at least one if there are any.
    pub(super) fn of(columns: &[Labels], rows: usize, least: usize) -> Self {
        let mut tuples = Tuples::new(rows);
        let steps = columns.iter().map(|column| {
            tuples.add(column);
            (tuples.count, tuples.fill())
        });
        let steps: Vec<_> = steps.collect();
        let len = 1 + steps.iter().take_while(|(count, _)| *count < tuples.count).count();
        let len = len.max(least).min(columns.len());
        let varying = columns[..len].iter().filter(|column| column.distinct.len() > 1).count();
        Self { len, fill: steps[..len].last().map_or(0.0, |&(_, fill)| fill), varying }
    }
}
