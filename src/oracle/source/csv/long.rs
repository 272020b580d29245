//! A table with a row per cell.

use super::entries::Entries;
use super::field::{folded, is_missing};
use super::frame::Frame;
use super::labels::{AxisMaker, Labels, Tuples};
use super::split::Row;
use super::{CsvError, CsvLayout, CsvOptions, Parts};
use crate::grid::MAX_AXES;
use crate::text::quoted;

/// Columns that tell all rows apart and fill this share of their grid are all of the axes.
const WHOLE_GRID_SHARE: f64 = 0.5;

/// How many names of columns a message lists.
const LISTED_COLUMNS: usize = 12;

#[derive(Clone, Debug)]
struct Column {
    at: usize,
    name: String,
}

pub(super) fn read(
    frame: &Frame,
    header: bool,
    options: &CsvOptions,
    warnings: &mut Vec<String>,
) -> Result<Parts, CsvError> {
    let sheet = frame.sheet;
    // Joining files repeats their header.
    let is_header = |row: &Row| header && sheet.filled(row).eq(sheet.filled(&frame.rows[0]));
    let rows: Vec<_> = frame.rows.iter().copied().filter(|row| !is_header(row)).collect();
    let mut columns = named_columns(frame, header, &rows)?;
    let entry = match &options.column {
        Some(name) => find(&columns, name)?,
        None => columns.last().ok_or_else(|| CsvError::NotTable("it has no entries".into()))?,
    };
    let entry = entry.clone();
    frame.warn_of_short_rows(&rows, warnings);

    let fields = || frame.column(&rows, entry.at).filter(|(text, _)| !is_missing(text));
    let hint = format!(
        "entries are read from column {}, and --column names another; --skip-lines passes over a title",
        quoted(&entry.name)
    );
    let entries = Entries::read(fields, options, sheet.delimiter, &hint)?;

    if options.axis_columns.is_empty() {
        let mut used = vec![false; frame.rows.iter().map(Row::len).max().unwrap_or(0)];
        rows.iter().flat_map(|row| sheet.filled(row)).for_each(|(at, _)| used[at] = true);
        columns.retain(|column| column.at != entry.at && used[column.at]);
    } else {
        let named = options.axis_columns.iter().map(|name| find(&columns, name).cloned());
        columns = named.collect::<Result<_, _>>()?;
    }
    let fault = if columns.iter().any(|column| column.at == entry.at) {
        format!(
            "column {} cannot be both an axis and the entries; see --column",
            quoted(&entry.name)
        )
    } else if columns.is_empty() {
        "a long table needs a column for an axis beside its entries; see --delimiter and --layout"
            .into()
    } else if columns.len() > MAX_AXES {
        format!(
            "{} columns would be axes, and the limit is {MAX_AXES}; see --axis-columns and --layout",
            columns.len()
        )
    } else {
        String::new()
    };
    if !fault.is_empty() {
        return Err(CsvError::Option(fault));
    }

    let mut labels: Vec<_> =
        columns.iter().map(|c| Labels::of(frame.column(&rows, c.at))).collect();
    let all_are_axes = options.layout == Some(CsvLayout::Long) && options.column.is_none();
    if options.axis_columns.is_empty() && !all_are_axes {
        let before_entry = columns.iter().take_while(|column| column.at < entry.at).count();
        let axes = axis_count(&labels, rows.len(), before_entry, options.column.is_some());
        if axes < columns.len() {
            let (kept, ignored) = (listed(&columns[..axes]), listed(&columns[axes..]));
            warnings.push(format!(
                "the axes are {kept}, and not {ignored}; --axis-columns names others"
            ));
            labels.truncate(axes);
        }
    }

    let mut maker =
        AxisMaker { options, delimiter: sheet.delimiter, decimal: entries.decimal, warnings };
    let mut parts = Parts { axes: Vec::new(), indexes: Vec::new(), entries };
    for (column, labels) in columns.iter().zip(labels) {
        let (axis, indexes) = maker.make(&column.name, labels)?;
        let rows = indexes.into_iter().zip(frame.column(&rows, entry.at));
        parts
            .indexes
            .push(rows.filter(|(_, (text, _))| !is_missing(text)).map(|(i, _)| i).collect());
        parts.axes.push(axis);
    }
    Ok(parts)
}

/// Every column but an unnamed first one that numbers the rows, as pandas and R write.
fn named_columns(frame: &Frame, header: bool, rows: &[Row]) -> Result<Vec<Column>, CsvError> {
    let mut columns = Vec::new();
    for (k, &at) in frame.columns.iter().enumerate() {
        let name = if header { frame.heading(at).to_owned() } else { format!("x{k}") };
        let numbers_rows = || frame.column(rows, at).all(|(text, _)| text.parse::<u64>().is_ok());
        if !name.is_empty() {
            columns.push(Column { at, name });
        } else if k > 0 || !numbers_rows() {
            let (text, line) =
                frame.column(rows, at).find(|(text, _)| !text.is_empty()).unwrap_or_default();
            let reason = format!(
                "{} is in column {}, which has no name on line {}; a decimal comma needs quotes \
                 or semicolons, --skip-lines passes over a title, and --labels both reads a matrix",
                quoted(text),
                at + 1,
                frame.rows[0].line
            );
            return Err(CsvError::Line { line, reason });
        }
    }
    Ok(columns)
}

/// The column with this name; failing that, with this name in another letter case.
fn find<'a>(columns: &'a [Column], name: &str) -> Result<&'a Column, CsvError> {
    let mut found: Vec<_> = columns.iter().filter(|column| column.name == name).collect();
    if found.is_empty() {
        found.extend(columns.iter().filter(|column| folded(&column.name) == folded(name)));
    }
    let count = match found[..] {
        [column] => return Ok(column),
        [] => "no",
        _ => "more than one",
    };
    let (name, all) = (quoted(name), listed(columns));
    Err(CsvError::Option(format!("{count} column is named {name}; the table has {all}")))
}

fn listed(columns: &[Column]) -> String {
    let names: Vec<_> = columns.iter().take(LISTED_COLUMNS).map(|c| quoted(&c.name)).collect();
    names.join(", ") + if columns.len() > LISTED_COLUMNS { ", …" } else { "" }
}

/// How many of the columns are axes. Once the first few list a grid, the rest follow from them,
/// and are other results or notes if they come after the entries or vary more than any axis.
fn axis_count(columns: &[Labels], rows: usize, before_entry: usize, entry_is_named: bool) -> usize {
    let mut tuples = Tuples::new(rows);
    let steps = columns.iter().map(|column| {
        tuples.add(column);
        (tuples.count, tuples.fill())
    });
    let steps: Vec<_> = steps.collect();
    let axes = 1 + steps.iter().take_while(|(count, _)| *count < tuples.count).count();
    let lengths = || columns[..axes].iter().map(|column| column.distinct.len());
    let (longest, varying) =
        (lengths().max().unwrap_or(0), lengths().filter(|&len| len > 1).count());
    let is_result = |k: usize| {
        let len = columns[k].distinct.len();
        len == 1 || len > longest || len == rows || k >= before_entry && before_entry > 0
    };
    let is_grid = steps[axes - 1].1 >= WHOLE_GRID_SHARE && (varying > 1 || entry_is_named);
    let any_varies = columns[axes..].iter().any(|column| column.distinct.len() > 1);
    if is_grid && any_varies && (axes..columns.len()).all(is_result) { axes } else { columns.len() }
}
