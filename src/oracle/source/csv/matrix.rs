//! A table with rows along one axis and columns along another.

use super::entries::Entries;
use super::field::{Kind, is_missing};
use super::frame::Frame;
use super::labels::{AxisMaker, Labels};
use super::layout::lacks_corner;
use super::{CsvError, CsvLabels, CsvOptions, Parts};
use crate::Axis;

const HINT: &str =
    "the table is read as a matrix, and --layout, --labels and --skip-lines change that";

pub(super) fn read(
    frame: &Frame,
    labels: CsvLabels,
    options: &CsvOptions,
    warnings: &mut Vec<String>,
) -> Result<Parts, CsvError> {
    let sheet = frame.sheet;
    let top = matches!(labels, CsvLabels::Top | CsvLabels::Both);
    let left = matches!(labels, CsvLabels::Left | CsvLabels::Both);
    let shift = usize::from(top && left && lacks_corner(frame));
    let (mut rows, columns) =
        (&frame.rows[usize::from(top)..], &frame.columns[usize::from(left)..]);
    let edge = frame.columns[0];

    let corner = if top && left && shift == 0 { frame.heading(edge) } else { "" };
    let mut names = corner.split_once('\\').or(corner.split_once('/')).unwrap_or((corner, ""));
    // A pivot table from pandas has the name of its rows on a line of its own.
    if let [own, next, ..] = rows
        && top
        && left
        && sheet.filled(own).map(|(column, _)| column).eq([edge])
        && [own, next].map(|row| Kind::of(sheet.field(row, edge))) == [Kind::Text, Kind::Number]
    {
        (names, rows) = ((sheet.field(own, edge), corner), &rows[1..]);
    }
    let [row_name, column_name] = [(names.0, "x0"), (names.1, "x1")].map(|(name, default)| {
        if Kind::of(name.trim()) == Kind::Text { name.trim() } else { default }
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
    let entries =
        Entries::read(|| cells().map(|(_, _, field)| field), options, sheet.delimiter, HINT)?;

    let mut maker =
        AxisMaker { options, delimiter: sheet.delimiter, decimal: entries.decimal, warnings };
    let unlabelled = |name, len: usize| (Axis::new(name, len as u64), (0..len as u32).collect());
    let (down, row_index) = match left {
        true => maker.make(row_name, Labels::of(frame.column(rows, edge)))?,
        false => unlabelled(row_name, rows.len()),
    };
    let by_row = || cells().map(|(r, _, _)| row_index[r as usize]).collect();
    if columns.len() == 1 && !left {
        return Ok(Parts { axes: vec![down], indexes: vec![by_row()], entries });
    }
    let is_one_row = rows.len() == 1 && !top && !left;
    let headings = columns.iter().map(|&at| (frame.heading(at - shift), frame.rows[0].line));
    let (across, column_index) = match top {
        true => maker.make(column_name, Labels::of(headings))?,
        false => unlabelled(if is_one_row { row_name } else { column_name }, columns.len()),
    };
    let by_column = cells().map(|(_, c, _)| column_index[c as usize]).collect();
    Ok(match is_one_row {
        true => Parts { axes: vec![across], indexes: vec![by_column], entries },
        false => Parts { axes: vec![down, across], indexes: vec![by_row(), by_column], entries },
    })
}
