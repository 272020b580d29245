//! Axes that are given as text, with those that are read from a file.

use std::{fs::File, io::Read};

use crate::advice::{Advice, Refusal};
use crate::grid::{MAX_LIST, spec};
use crate::text::quoted;
use crate::{Axis, Grid, GridError};

/// The largest `@file`, in MiB: six million commit hashes.
const MAX_FILE_MIB: u64 = 256;

/// Enough lines to tell what kind of file it is.
const SAMPLED_LINES: u64 = 1000;

/// The grid of these `NAME=SPEC` texts, with no directions, and what looks amiss in them. Those
/// after the first `ordered` are groups, whose values need no order.
pub(super) fn parse(specs: &[String], ordered: usize) -> Result<(Grid, Vec<Advice>), Refusal> {
    let axes: Result<Vec<_>, _> = specs.iter().map(|text| axis(text)).collect();
    let grid = Grid::new(axes?).map_err(Refusal::new)?;
    let mut warnings = table_warnings(&specs[..ordered], &grid);
    warnings.extend(grid.axes()[..ordered].iter().filter_map(Axis::advice));
    Ok((grid, warnings))
}

/// Signs that an `@file` of `grid` was saved as a table. Its lines are still taken as they are.
fn table_warnings(specs: &[String], grid: &Grid) -> Vec<Advice> {
    let is_file = |text: &str| spec::split(text).is_ok_and(|(_, values)| values.starts_with('@'));
    let files = specs.iter().zip(grid.axes()).filter(|(text, _)| is_file(text));
    let suspects = files.filter_map(|(_, axis)| Some((axis.name(), table_line(axis)?)));
    let warn = |(name, line): (_, String)| {
        Advice::warning(format!(
            "{} is taken as a value of {name}: its file is read as one value a line, with no \
             header, quotes or separators",
            quoted(&line)
        ))
    };
    suspects.map(warn).collect()
}

pub(super) fn axis(text: &str) -> Result<Axis, Refusal> {
    let (name, values) = spec::split(text).map_err(Refusal::new)?;
    let Some(path) = values.strip_prefix('@') else {
        return Axis::parse(text).map_err(Refusal::new);
    };
    let refuse =
        |why| Refusal::new(format!("cannot read the axis {name} from {}: {why}", quoted(path)));
    let text = read(path).map_err(refuse)?;
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    // Counting first spares the memory of ten million strings.
    if lines.clone().nth(MAX_LIST).is_some() {
        return Err(refuse(GridError::TooManyValues(name.into()).to_string()));
    }
    match Axis::list(name, lines) {
        Ok(axis) if axis.is_empty() => Err(refuse("it has no values; give one a line".into())),
        other => other.map_err(|error| refuse(error.to_string())),
    }
}

/// A line that looks like a heading above numbers, or like a row of a CSV table.
fn table_line(axis: &Axis) -> Option<String> {
    let sample = 0..axis.len().min(SAMPLED_LINES);
    let numbers = sample.clone().filter(|&i| axis.number(i).is_some()).count() as u64;
    if axis.number(0).is_none() && 2 * numbers > sample.end {
        return Some(axis.text(0));
    }
    sample.map(|i| axis.text(i)).find(|line| line.starts_with('"') || line.ends_with([',', ';']))
}

fn read(path: &str) -> Result<String, String> {
    // No shell expands a tilde after `=@`.
    let in_home = path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let path = in_home.unwrap_or_else(|| path.into());
    let mut bytes = Vec::new();
    let limit = MAX_FILE_MIB << 20;
    let file = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    if file.map_err(|error| error.to_string())? as u64 > limit {
        return Err(format!("it is larger than the limit of {MAX_FILE_MIB} MiB"));
    }
    decode(bytes)
}

#[cfg(feature = "csv")]
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    crate::oracle::source::csv::decode_text(&bytes).map_err(|error| error.to_string())
}

#[cfg(not(feature = "csv"))]
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let text = String::from_utf8(bytes).map_err(|_| "it is not UTF-8")?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
