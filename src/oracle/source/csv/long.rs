//! A table with a row per cell.

use super::axis::AxisMaker;
use super::cells::{Records, Series};
use super::columns::{self, Body, Column, Key, WHOLE_GRID_SHARE, has};
use super::entries::{Reader, Units};
use super::error::TableFault;
use super::frame::TableFrame;
use super::hint::{self, hint};
use super::labels::Labels;
use super::measured::{self, Roles};
use super::options::{CsvLayout, CsvOptions};
use super::wanted::Wanted;
use crate::advice::Advice;
use crate::grid::MAX_AXES;
use crate::text::quoted;

pub(super) fn read(
    frame: &TableFrame,
    header: bool,
    options: &CsvOptions,
    wanted: &Wanted,
    warnings: &mut Vec<Advice>,
) -> Result<Records, TableFault> {
    let body = Body::of(frame, header, warnings)?;
    frame.warn_of_short_rows(&body.rows, warnings);
    let groups = body.find_all(&wanted.groups)?;
    let Roles { axes, series, chosen_column } = match wanted.measurements.is_empty() {
        true => with_one_entry(&body, &groups, options, wanted, warnings)?,
        false => measured::roles(&body, &groups, options, wanted, warnings)?,
    };
    check_count(axes.len())?;

    let decimal = series.iter().find_map(|series| series.entries.decimal);
    let mut maker =
        AxisMaker { options, wanted, delimiter: frame.sheet.delimiter, decimal, warnings };
    let made = axes.iter().map(|column| maker.make(&column.name, Labels::of(body.fields(column))));
    let (axes, indexes) = made.collect::<Result<_, _>>()?;
    let lines = body.rows.iter().map(|row| row.line).collect();
    Ok(Records { axes, indexes, lines, series, chosen_column })
}

/// One column holds the entries, and the others are axes unless they follow from the first few.
fn with_one_entry(
    body: &Body,
    groups: &[Column],
    options: &CsvOptions,
    wanted: &Wanted,
    warnings: &mut Vec<Advice>,
) -> Result<Roles, TableFault> {
    let last = || body.columns.iter().rfind(|column| !has(groups, column)).cloned();
    let entry = match &options.column {
        Some(name) => body.find(name)?,
        None => last().ok_or_else(|| TableFault::not_table(hint("it has no entries")))?,
    };
    let way_on = hint::error(
        format!("entries are read from column {}", quoted(&entry.name)),
        ", and {column} names another; {skip_lines} passes over a title",
    );
    let units = if wanted.with_unit { Units::Required } else { Units::Refused };
    let reader = Reader::new(options, body.frame.sheet.delimiter, units, way_on);
    let entries = reader.read(|| body.fields(&entry))?;

    let mut axes = match options.axis_columns.is_empty() {
        true => {
            [groups, &body.other_than(&[groups, std::slice::from_ref(&entry)].concat())].concat()
        }
        false => body.given_axes(&options.axis_columns, groups)?,
    };
    columns::check_apart(&axes, &entry)?;
    check_count(axes.len())?;
    let all_are_axes = options.layout == Some(CsvLayout::Long) && options.column.is_none();
    if options.axis_columns.is_empty() && !all_are_axes {
        let labels = body.labels(&axes);
        let before = axes[groups.len()..].iter().take_while(|column| column.at < entry.at).count();
        let key = Key::of(&labels, body.rows.len(), groups.len());
        let before_entry = if before > 0 { groups.len() + before } else { 0 };
        if are_results(&labels, key, body.rows.len(), before_entry, options.column.is_some()) {
            body.check_guess(&axes[groups.len()..key.len], &[groups, &[entry]].concat())?;
            warnings.push(columns::left_out(&axes[..key.len], &axes[key.len..]));
            axes.truncate(key.len);
        }
    }
    Ok(Roles { axes, series: vec![Series::lone(entries)], chosen_column: None })
}

fn check_count(axes: usize) -> Result<(), TableFault> {
    match axes {
        1..=MAX_AXES => Ok(()),
        0 => Err(TableFault::option(hint(
            "a long table needs a column for an axis beside its entries; see {delimiter} and \
             {layout}",
        ))),
        _ => Err(TableFault::option(hint::error(
            format!("{axes} columns would be axes, and the limit is {MAX_AXES}"),
            "; see {axis_columns} and {layout}",
        ))),
    }
}

/// Whether the columns after the key are no axes. Once the key lists a grid, they follow from it,
/// and are other results or notes if they come after the entries or vary more than any axis.
fn are_results(
    columns: &[Labels],
    key: Key,
    rows: usize,
    before_entry: usize,
    entry_is_named: bool,
) -> bool {
    let longest = columns[..key.len].iter().map(|column| column.distinct.len()).max().unwrap_or(0);
    let is_result = |k: usize| {
        let len = columns[k].distinct.len();
        len == 1 || len > longest || len == rows || k >= before_entry && before_entry > 0
    };
    let is_grid = key.fill >= WHOLE_GRID_SHARE && (key.varying > 1 || entry_is_named);
    let any_varies = columns[key.len..].iter().any(|column| column.distinct.len() > 1);
    is_grid && any_varies && (key.len..columns.len()).all(is_result)
}
