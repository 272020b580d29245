//! A table with rows along one axis and columns along another.

use super::axis::AxisMaker;
use super::cells::{Records, Series};
use super::entries::{Reader, Units};
use super::error::TableFault;
use super::field::FieldKind;
use super::frame::TableFrame;
use super::hint::hint;
use super::labels::Labels;
use super::layout::lacks_corner;
use super::options::{CsvLabels, CsvOptions};
use super::wanted::Wanted;
use super::words::{is_missing, is_one_of};
use crate::Axis;
use crate::advice::Advice;

/// After a slash, these make a rate such as `km/h`, and are not the name of an axis.
const TIMES: &[&str] = &["ms", "s", "sec", "second", "min", "minute", "h", "hr", "hour", "day"];

pub(super) fn read(
    frame: &TableFrame,
    labels: CsvLabels,
    options: &CsvOptions,
    wanted: &Wanted,
    warnings: &mut Vec<Advice>,
) -> Result<Records, TableFault> {
    let sheet = frame.sheet;
    let top = matches!(labels, CsvLabels::Top | CsvLabels::Both);
    let left = matches!(labels, CsvLabels::Left | CsvLabels::Both);
    let shift = usize::from(top && left && lacks_corner(frame));
    let (mut rows, columns) =
        (&frame.rows[usize::from(top)..], &frame.columns[usize::from(left)..]);
    let edge = frame.columns[0];

    let corner = if top && left && shift == 0 { frame.heading(edge) } else { "" };
    let mut names = split_corner(corner);
    // A pivot table from pandas has the name of its rows on a line of its own.
    if let [own, next, ..] = rows
        && top
        && left
        && sheet.filled(own).map(|(column, _)| column).eq([edge])
        && [own, next].map(|row| FieldKind::of(sheet.field(row, edge)))
            == [FieldKind::Text, FieldKind::Number]
    {
        (names, rows) = ((sheet.field(own, edge), corner), &rows[1..]);
    }
    let [row_name, column_name] = [(names.0, "x0"), (names.1, "x1")].map(|(name, default)| {
        if FieldKind::of(name.trim()) == FieldKind::Text { name.trim() } else { default }
    });
    frame.warn_of_short_rows(rows, warnings);

    // Each entry with its row and column; only filled fields are visited, however wide the table.
    let cells = || {
        rows.iter().zip(0..).flat_map(|(row, r): (_, u32)| {
            let present = sheet.filled(row).filter(|(_, text)| !is_missing(text));
            present.filter_map(move |(at, text)| {
                Some((r, columns.binary_search(&at).ok()? as u32, (text, row.line)))
            })
        })
    };
    let way_on =
        hint("the table is read as a matrix, and {layout}, {labels} and {skip_lines} change that");
    let units = if wanted.with_unit { Units::Required } else { Units::Refused };
    let reader = Reader::new(options, sheet.delimiter, units, way_on);
    let entries = reader.read(|| cells().map(|(_, _, field)| field))?;

    let mut maker = AxisMaker {
        options,
        wanted,
        delimiter: sheet.delimiter,
        decimal: entries.decimal,
        warnings,
    };
    let records = |axes, indexes| Records {
        axes,
        indexes,
        lines: cells().map(|(_, _, (_, line))| line).collect(),
        series: vec![Series::lone(entries)],
        chosen_column: None,
    };
    let unlabelled = |name, len: usize| (Axis::new(name, len as u64), (0..len as u32).collect());
    let (down, row_index) = match left {
        true => maker.make(row_name, Labels::of(frame.column(rows, edge)))?,
        false => unlabelled(row_name, rows.len()),
    };
    let by_row = || cells().map(|(r, _, _)| row_index[r as usize]).collect();
    if columns.len() == 1 && !left {
        return Ok(records(vec![down], vec![by_row()]));
    }
    let is_one_row = rows.len() == 1 && !top && !left;
    let headings = columns.iter().map(|&at| (frame.heading(at - shift), frame.rows[0].line));
    let (across, column_index) = match top {
        true => maker.make(column_name, Labels::of(headings))?,
        false => unlabelled(if is_one_row { row_name } else { column_name }, columns.len()),
    };
    let by_column = cells().map(|(_, c, _)| column_index[c as usize]).collect();
    Ok(match is_one_row {
        true => records(vec![across], vec![by_column]),
        false => records(vec![down, across], vec![by_row(), by_column]),
    })
}

/// The names of the rows and the columns in `rows\columns` or `rows/columns`. A slash in brackets,
/// in a rate or in `I/O` is part of a name.
fn split_corner(corner: &str) -> (&str, &str) {
    if let Some(names) = corner.split_once('\\') {
        return names;
    }
    let mut depth = 0_i32;
    let divides = |&(at, c): &(usize, char)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == '/' && depth <= 0 && !is_one_term(&corner[..at], &corner[at + 1..])
    };
    let slash = corner.char_indices().find(divides);
    slash.map_or((corner, ""), |(at, _)| (&corner[..at], &corner[at + 1..]))
}

/// Whether the words on the two sides of a slash belong together. Of single letters, `m/s` is a
/// rate, but `w/h` is a width and a height.
fn is_one_term(before: &str, after: &str) -> bool {
    let is_gap = |c: char| !c.is_alphanumeric();
    let left = before.rsplit(is_gap).next().unwrap_or_default();
    let right = after.split(is_gap).next().unwrap_or_default();
    (left, right) == ("I", "O") || is_one_of(right, TIMES) && (left.len() > 1 || left == "m")
}
