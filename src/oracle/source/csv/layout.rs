//! Deciding whether a table is long or a matrix, and where its labels are.

use super::error::TableFault;
use super::field::FieldKind;
use super::frame::TableFrame;
use super::hint::{self, hint};
use super::labels::{DENSE_SHARE, Labels, Tuples};
use super::options::{CsvLabels, CsvLayout, CsvOptions};
use super::split::Row;
use super::wanted::Wanted;
use super::words::{self, Shorthand, is_one_of};
use crate::advice::Advice;
use crate::grid::MAX_AXES;
use crate::text::quoted;

/// With fewer rows, any column may hold no label twice by chance.
const TELLING_ROWS: usize = 3;

/// Verdicts that are also common names for the column of verdicts.
const HEADING_VERDICTS: &[&str] = &["pass", "passed", "ok"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TablePlan {
    Long { header: bool },
    Matrix(CsvLabels),
}

pub(super) fn decide(
    frame: &TableFrame,
    options: &CsvOptions,
    wanted: &Wanted,
    warnings: &mut Vec<Advice>,
) -> Result<TablePlan, TableFault> {
    let names_columns = options.column.is_some() || !options.axis_columns.is_empty();
    let first = FirstRow::of(frame);
    let long = options.layout == Some(CsvLayout::Long);
    let is_unsaid = options.layout != Some(CsvLayout::Matrix) && options.labels.is_none();
    if !wanted.measurements.is_empty() && is_unsaid && first.holds_only_names() {
        return Ok(TablePlan::Long { header: true });
    }
    match (options.layout, options.labels) {
        (Some(CsvLayout::Matrix), _) if names_columns => Err(TableFault::option(hint(
            "{column} and {axis_columns} are for long tables, not for {layout matrix}",
        ))),
        (_, labels) if long || names_columns => match labels {
            Some(CsvLabels::Top) => Ok(TablePlan::Long { header: true }),
            Some(CsvLabels::None) => Ok(TablePlan::Long { header: false }),
            Some(_) => Err(TableFault::option(hint("a long table takes {labels top} or none"))),
            None => Ok(TablePlan::Long { header: names_columns || first.is_header()? }),
        },
        (_, Some(labels)) => Ok(TablePlan::Matrix(labels)),
        (layout, None) => {
            if layout.is_none()
                && let Some(plan) = first.as_long()?
            {
                return Ok(plan);
            }
            first.matrix_labels(warnings).map(TablePlan::Matrix)
        }
    }
}

struct FirstRow<'a> {
    frame: &'a TableFrame<'a>,
    corner: FieldKind,
    rest: Vec<FieldKind>,
    below: &'a [Row],
}

impl<'a> FirstRow<'a> {
    fn of(frame: &'a TableFrame<'a>) -> Self {
        let shorthand = shorthand_from_top(frame);
        let mut kinds = frame.columns.iter().map(|&column| heading_kind(frame, column, shorthand));
        let corner = kinds.next().unwrap_or(FieldKind::Empty);
        Self { frame, corner, rest: kinds.collect(), below: &frame.rows[1..] }
    }

    fn count(&self, kind: FieldKind) -> usize {
        self.rest.iter().filter(|&&seen| seen == kind).count()
    }

    fn ambiguous(&self, cause: &str, ways: &'static str) -> TableFault {
        let line = self.frame.rows[0].line;
        TableFault::ambiguous(hint::error(format!("line {line}: {cause}; give "), ways))
    }

    /// Whether it has no number, and no corner that names two axes.
    fn holds_only_names(&self) -> bool {
        self.corner != FieldKind::Number
            && self.count(FieldKind::Number) == 0
            && !self.frame.heading(self.frame.columns[0]).contains('\\')
    }

    fn labels(&self, rows: &[Row], column: usize) -> Labels<'a> {
        Labels::of(self.frame.column(rows, column))
    }

    /// Whether no label comes twice in the first column of these rows.
    fn left_is_unique(&self, rows: &[Row]) -> bool {
        self.labels(rows, self.frame.columns[0]).distinct.len() == rows.len()
    }

    fn left_is_numeric(&self) -> bool {
        let left = self.frame.column(self.below, self.frame.columns[0]);
        left.take(TELLING_ROWS).any(|(text, _)| FieldKind::of(text) == FieldKind::Number)
    }

    /// As the index does that pandas writes from 0, and R from 1.
    fn left_counts_rows(&self) -> bool {
        let mut left = self.frame.column(self.below, self.frame.columns[0]);
        left.all(|(text, _)| text.parse().is_ok_and(|n: usize| n <= self.below.len()))
    }

    /// Whether the first two or more of these columns list the cells of a grid, once each.
    fn lists_a_grid(&self, rows: &[Row], columns: &[usize]) -> bool {
        let (mut tuples, mut varying) = (Tuples::new(rows.len()), 0);
        columns.iter().take(MAX_AXES).any(|&column| {
            let labels = self.labels(rows, column);
            varying += usize::from(labels.distinct.len() > 1);
            tuples.add(&labels);
            varying > 1 && tuples.count == rows.len() && tuples.fill() >= DENSE_SHARE
        })
    }

    /// Whether it names the columns of a long table.
    fn is_header(&self) -> Result<bool, TableFault> {
        if self.corner == FieldKind::Number || self.count(FieldKind::Number) > 0 {
            return Ok(false);
        }
        let (&last, axes) = self.frame.columns.split_last().expect("a frame has columns");
        let name = self.frame.heading(last);
        if !is_one_of(name, HEADING_VERDICTS) {
            let is_entry = matches!(FieldKind::of(name), FieldKind::Verdict | FieldKind::Missing)
                || FieldKind::of(name) == FieldKind::Text
                    && self.rest.last().is_some_and(|&kind| kind != FieldKind::Text);
            return Ok(!is_entry);
        }
        let second =
            |column| self.below.first().map_or("", |row| self.frame.sheet.field(row, column));
        let numbers_below =
            axes.iter().any(|&column| FieldKind::of(second(column)) == FieldKind::Number);
        let recurs = self.frame.column(self.below, last).any(|(text, _)| is_one_of(text, &[name]));
        if recurs && !numbers_below {
            let cause = format!("{} may name a column or be an entry", quoted(name));
            return Err(self.ambiguous(&cause, "{layout long} with {labels top} or {labels none}"));
        }
        Ok(true)
    }

    /// The plan if the table is long, nothing if it is a matrix, and an error if it may be either.
    fn as_long(&self) -> Result<Option<TablePlan>, TableFault> {
        let TableFrame { rows, columns, .. } = self.frame;
        let (numbers, texts) = (self.count(FieldKind::Number), self.count(FieldKind::Text));
        let verdicts = self.count(FieldKind::Verdict);
        let leading = &columns[..columns.len() - 1];
        let no_header = || {
            let cause = "with no header, this may be a row per cell or a matrix";
            Err(self.ambiguous(
                cause,
                "{layout long}, {labels none}, left, top or both for a matrix, or {skip_lines} if \
                 this is a title",
            ))
        };
        let is_long = match self.corner {
            _ if self.rest.is_empty() => false,
            FieldKind::Text if self.frame.heading(columns[0]).contains('\\') => false,
            FieldKind::Empty if texts > 0 && self.left_is_numeric() => {
                let lists_a_grid = self.lists_a_grid(self.below, &leading[1..]);
                if lists_a_grid && self.left_counts_rows() {
                    return Ok(Some(TablePlan::Long { header: true }));
                }
                if lists_a_grid || columns.len() == 3 {
                    let cause = "the unnamed first column may number the rows of a long table, \
                                 or label those of a matrix";
                    return Err(self.ambiguous(cause, "{layout long} or {layout matrix}"));
                }
                false
            }
            FieldKind::Empty => false,
            FieldKind::Text if numbers > texts + verdicts => {
                let bare = columns.len() == 2 && !self.left_is_numeric();
                if bare || self.lists_a_grid(rows, leading) && !self.left_is_unique(self.below) {
                    return no_header();
                }
                false
            }
            FieldKind::Text if texts == 0 && verdicts > 1 && self.left_is_unique(rows) => false,
            FieldKind::Text if self.is_header()? => true,
            FieldKind::Verdict if numbers + texts == 0 => false,
            FieldKind::Verdict if numbers == 0 && self.is_header()? => true,
            FieldKind::Number | FieldKind::Missing
                if texts == 0 && (numbers == 0 || verdicts == 0) =>
            {
                if columns.len() == 2 && rows.len() > 1 || self.lists_a_grid(rows, leading) {
                    return no_header();
                }
                false
            }
            _ => return no_header(),
        };
        let tells_rows_apart = self.below.len() >= TELLING_ROWS && self.left_is_unique(self.below);
        let varies = |&column: &usize| self.labels(self.below, column).distinct.len() > 1;
        if is_long && tells_rows_apart && leading[1..].iter().take(MAX_AXES).any(varies) {
            let name = quoted(self.frame.heading(columns[0]));
            return Err(self.ambiguous(
                &format!("column {name} alone tells the rows apart, so the others may not be axes"),
                "{layout matrix} if they all hold entries, {axis_columns} to name the axes, \
                 or {layout long} if all but the last are axes",
            ));
        }
        Ok(is_long.then_some(TablePlan::Long { header: true }))
    }

    fn matrix_labels(&self, warnings: &mut Vec<Advice>) -> Result<CsvLabels, TableFault> {
        let TableFrame { rows, columns, .. } = self.frame;
        let corner = self.frame.heading(columns[0]);
        let unclear = |cause| Err(self.ambiguous(cause, "{labels none}, left, top or both"));
        let mut assume = |labels, what: &str, other: &'static str| {
            let line = rows[0].line;
            warnings.push(hint::warning(
                format!("line {line} is read as {what}; if it is not, give "),
                other,
            ));
            Ok(labels)
        };
        let texts = self.count(FieldKind::Text);
        let verdicts_only = texts + self.count(FieldKind::Number) == 0;
        let left_below =
            self.below.first().map(|row| FieldKind::of(self.frame.sheet.field(row, columns[0])));
        match self.corner {
            FieldKind::Text if self.rest.is_empty() => Ok(CsvLabels::Top),
            _ if self.rest.is_empty() => Ok(CsvLabels::None),
            _ if lacks_corner(self.frame) => {
                unclear("the first row is one field shorter than the others")
            }
            FieldKind::Empty if verdicts_only && left_below == Some(FieldKind::Verdict) => {
                unclear("the empty first field may be a corner or a missing entry")
            }
            FieldKind::Empty => Ok(CsvLabels::Both),
            FieldKind::Text if corner.contains(['\\', '/']) => Ok(CsvLabels::Both),
            FieldKind::Text if texts > 0 && left_below == Some(FieldKind::Verdict) => {
                Ok(CsvLabels::Top)
            }
            FieldKind::Text if texts > 0 && self.left_is_numeric() => assume(
                CsvLabels::Both,
                "the name of the rows' labels, then the columns' labels",
                "{labels top}",
            ),
            FieldKind::Text if texts > 0 || self.left_is_numeric() => Ok(CsvLabels::Both),
            FieldKind::Text if verdicts_only => Ok(CsvLabels::Left),
            FieldKind::Text if self.count(FieldKind::Number) < self.rest.len() => {
                unclear("this may be labels or entries")
            }
            FieldKind::Text => {
                assume(CsvLabels::Both, "the labels of a matrix's columns", "{labels left}")
            }
            FieldKind::Missing if !verdicts_only => {
                unclear("the first field may be a corner or a missing entry")
            }
            _ if texts > 0 => unclear("this mixes entries and labels"),
            _ if verdicts_only && self.corner == FieldKind::Number => Ok(CsvLabels::Left),
            _ if verdicts_only || self.below.is_empty() => Ok(CsvLabels::None),
            _ => assume(
                CsvLabels::None,
                "entries of a matrix with no labels",
                "{labels} or {layout}",
            ),
        }
    }
}

/// The marks, such as `P` and `F`, in which the last column is written from the first row down.
/// Numbers below a name show that the first row is a header all the same.
fn shorthand_from_top(frame: &TableFrame) -> Option<Shorthand> {
    let is_number = |row: usize, column| {
        frame
            .rows
            .get(row)
            .is_some_and(|row| FieldKind::of(frame.sheet.field(row, column)) == FieldKind::Number)
    };
    if frame.columns.iter().any(|&column| is_number(1, column) && !is_number(0, column)) {
        return None;
    }
    let last = *frame.columns.last()?;
    Shorthand::of(|| frame.column(&frame.rows, last).map(|(text, _)| text))
}

/// `P` and `timeout` may name columns, so they count as entries only where the table shows it.
fn heading_kind(frame: &TableFrame, column: usize, shorthand: Option<Shorthand>) -> FieldKind {
    let (text, corner) = (frame.heading(column), frame.heading(frame.columns[0]));
    let recurs = || frame.column(&frame.rows[1..], column).any(|(below, _)| below == text);
    let numbers_below = || {
        let mut left = frame.column(&frame.rows[1..], frame.columns[0]);
        left.next().is_some_and(|(text, _)| FieldKind::of(text) == FieldKind::Number)
    };
    match FieldKind::of(text) {
        FieldKind::Text if shorthand.is_some_and(|marks| marks.verdict(text).is_some()) => {
            FieldKind::Verdict
        }
        FieldKind::Text if words::failure(text).is_none() => FieldKind::Text,
        FieldKind::Text
            if FieldKind::of(corner) == FieldKind::Number || recurs() && !numbers_below() =>
        {
            FieldKind::Missing
        }
        kind => kind,
    }
}

/// R writes no field above the labels of the rows.
pub(super) fn lacks_corner(frame: &TableFrame) -> bool {
    let (first, below) = (frame.rows[0], &frame.rows[1..]);
    frame.columns.last() == Some(&first.len())
        && below.iter().all(|row| row.len() == first.len() + 1)
}
