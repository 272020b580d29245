//! A long table whose columns are measurements: telling them from the axes, and reading them.

use super::cells::Series;
use super::columns::{self, Body, Column, Key, WHOLE_GRID_SHARE, has};
use super::entries::{Reader, Units};
use super::error::TableFault;
use super::field::{self, Marks};
use super::labels::{DENSE_SHARE, Labels};
use super::options::CsvOptions;
use super::wanted::Wanted;
use super::words;
use crate::advice::Advice;
use crate::text::quoted;

/// What the columns of a long table are.
pub(super) struct Roles {
    pub(super) axes: Vec<Column>,
    pub(super) series: Vec<Series>,
    /// The column of the lone entry, if neither the options nor its place say which it is.
    pub(super) chosen_column: Option<String>,
}

/// Every column of numbers or verdicts that is no axis becomes a measurement. Those that the run
/// names must be readable in every row, and the others give what they can.
pub(super) fn roles(
    body: &Body,
    groups: &[Column],
    options: &CsvOptions,
    wanted: &Wanted,
    warnings: &mut Vec<Advice>,
) -> Result<Roles, TableFault> {
    let mut named = Vec::new();
    for name in &wanted.measurements {
        let spelt = |name: &str| Ok(Column { name: name.into(), ..body.find(name)? });
        // Unless a column has that very name, `total - errors` is a formula of two.
        let parts = || name.split(['-', '%']).map(str::trim).filter(|x| x.parse::<f64>().is_err());
        let columns: Vec<_> =
            spelt(name).map(|whole| vec![whole]).or_else(|fault: TableFault| {
                parts().map(spelt).collect::<Result<_, _>>().map_err(|_| fault)
            })?;
        let is_new = |new: &Column| named.iter().all(|old: &Column| old.name != new.name);
        named.extend(Vec::from_iter(columns.into_iter().filter(is_new)));
    }
    let entry = options.column.as_ref().map(|name| body.find(name)).transpose()?;
    let mut axes = match options.axis_columns.is_empty() {
        true => find_axes(body, groups, &named, entry.as_ref(), wanted.has_formula, warnings),
        false => body.given_axes(&options.axis_columns, groups)?,
    };
    if let Some(entry) = &entry {
        columns::check_apart(&axes, entry)?;
    }
    if options.axis_columns.is_empty() {
        let results: Vec<_> = named.iter().chain(&entry).cloned().collect();
        body.check_guess(&axes[groups.len()..], &[groups, &results].concat())?;
    }
    for axis in &mut axes {
        *axis = named.iter().find(|column| column.at == axis.at).unwrap_or(axis).clone();
    }
    named.retain(|column| !has(&axes, column));
    let others = body.other_than(&[&axes[..], &named].concat());

    let proves = |column| Marks::of(body.fields(column)).proven().ok().flatten();
    let usual_decimal = named.iter().chain(&others).find_map(proves);
    let read = |column: &Column, lenient| {
        let way_on =
            Advice::error(format!("it is in the measured column {}", quoted(&column.name)));
        let reader = Reader::new(options, body.frame.sheet.delimiter, Units::Allowed, way_on);
        if body.fields(column).all(|(text, _)| words::is_missing(text)) {
            let cause = format!("the column {} has no entries", quoted(&column.name));
            return Err(TableFault::option(Advice::error(cause)));
        }
        Reader { usual_decimal, lenient, ..reader }.read(|| body.fields(column))
    };

    let mut series = Vec::new();
    for column in &body.columns {
        for column in named.iter().filter(|named| named.at == column.at) {
            let has_default = wanted.defaulted.contains(&column.name);
            if has_default && body.fields(column).all(|(text, _)| words::is_missing(text)) {
                continue;
            }
            let (name, entries) = (Some(column.name.clone()), read(column, false)?);
            series.push(Series { name, needed: true, has_default, entries });
        }
        let is_namesake = |other: &&Column| other.name == column.name;
        let is_unique = others.iter().chain(&named).filter(is_namesake).count() == 1;
        if has(&others, column)
            && is_unique
            && let Ok(entries) = read(column, true)
        {
            let name = Some(column.name.clone());
            series.push(Series { name, needed: false, has_default: false, entries });
        }
    }

    let holds_verdicts =
        |column: &&Column| read(column, false).is_ok_and(|read| read.are_verdicts());
    let lone = match &entry {
        Some(entry) => Some(entry),
        None if named.is_empty() => others.last(),
        None => others.iter().rev().filter(|_| wanted.verdict).find(holds_verdicts),
    };
    if let Some(lone) = lone {
        series.insert(0, Series::lone(read(lone, false)?));
    }
    if series.is_empty() || named.is_empty() && lone.is_none() {
        return Err(TableFault::not_table(Advice::error("all of its columns are axes")));
    }
    let is_usual =
        |lone: &&Column| entry.is_some() || Some(lone.at) == body.columns.last().map(|c| c.at);
    let chosen_column = lone.filter(|lone| !is_usual(lone)).map(|lone| lone.name.clone());
    Ok(Roles { axes, series, chosen_column })
}

/// The axes are the groups, and the first columns that tell the rows apart.
fn find_axes(
    body: &Body,
    groups: &[Column],
    named: &[Column],
    entry: Option<&Column>,
    has_formula: bool,
    warnings: &mut Vec<Advice>,
) -> Vec<Column> {
    let rows = body.rows.len();
    let taken: Vec<_> = groups.iter().chain(entry).cloned().collect();
    let mut columns = [groups, &body.other_than(&taken)].concat();
    let mut labels = body.labels(&columns);

    // A limit may name an axis, which its place among the first columns then shows.
    let key = Key::of(&labels, rows, groups.len());
    let ends_with_result = entry.is_some()
        || has_formula && named.len() > 1
        || columns.last().is_some_and(|last| {
            has(named, last) || body.fields(last).any(|(text, _)| words::verdict(text).is_some())
        });
    let is_whole =
        |labels: &Labels| labels.distinct.iter().all(|(text, _)| text.parse::<i64>().is_ok());
    let is_lone_sweep = key.len == groups.len() + 1
        && ends_with_result
        && labels.get(groups.len()).is_some_and(|first| is_whole(first) && is_sweep(first));
    let leaves_result = key.len < columns.len() || entry.is_some();
    let is_grid = leaves_result && key.fill >= DENSE_SHARE && (key.varying > 1 || is_lone_sweep);
    let may_be_axis: Vec<_> = (0..columns.len())
        .map(|k| {
            k < groups.len()
                || !has(named, &columns[k])
                || is_grid && k < key.len && labels[k].distinct.len() > 1
        })
        .collect();
    let first_result = columns.iter().zip(&may_be_axis).filter(|(_, may)| !**may);
    let first_result = first_result.map(|(column, _)| column).chain(entry).map(|c| c.at).min();
    let (mut keeps_column, mut keeps_labels) = (may_be_axis.iter(), may_be_axis.iter());
    columns.retain(|_| keeps_column.next() == Some(&true));
    labels.retain(|_| keeps_labels.next() == Some(&true));

    let key = Key::of(&labels, rows, groups.len());
    let leading =
        columns[groups.len()..].iter().take_while(|c| first_result.is_none_or(|at| c.at < at));
    let before = groups.len() + leading.count();
    // Among runs that are repeated, a later measurement tells the rows apart too.
    let share = if key.len <= before { WHOLE_GRID_SHARE } else { DENSE_SHARE };
    let count = if key.fill >= share || before == groups.len() { key.len } else { before };
    // One column of scattered numbers tells the rows of a random search apart by chance.
    let by_chance = key.varying <= 1 && !labels[..count].iter().all(is_sweep);
    if by_chance && count < before {
        warnings.push(columns::left_out(&columns[..count], &columns[count..before]));
    }
    columns.truncate(count);
    columns
}

/// Whether the labels are words, or numbers that run up or down, as those of a loop do.
fn is_sweep(labels: &Labels) -> bool {
    let number = |(text, _): &(&str, u32)| field::any_number(text);
    let numbers: Option<Vec<_>> = labels.distinct.iter().map(number).collect();
    numbers.is_none_or(|numbers| numbers.is_sorted() || numbers.iter().rev().is_sorted())
}
