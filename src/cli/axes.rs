//! `--axis` and `--falling`, with the axes that are read from a file.

use std::{fs::File, io::Read};

use super::UsageError;
use super::args::AxesArgs;
use crate::grid::{MAX_LIST, spec};
use crate::oracle::source::csv::decode_text;
use crate::text::{printable, quoted};
use crate::{Axis, Grid, GridError};

/// The largest `@file`, in MiB: six million commit hashes.
const MAX_FILE_MIB: u64 = 256;

/// Enough lines to tell what kind of file it is.
const SAMPLED_LINES: u64 = 1000;

impl AxesArgs {
    /// The grid of the `--axis` options, before `--falling`.
    pub(super) fn grid(&self) -> Result<Grid, UsageError> {
        if self.axis.is_empty() {
            return Err(UsageError(
                "there are no axes; give each as in --axis batch=1..256".into(),
            ));
        }
        let axes: Result<Vec<_>, _> = self.axis.iter().map(|text| axis(text)).collect();
        let grid = Grid::new(axes?).map_err(UsageError::from_cause)?;
        match grid.axes().iter().find(|axis| axis.is_open()) {
            Some(open) if grid.axes().len() > 1 => Err(UsageError(format!(
                "{name} has no end, which works only in a search with one axis; give it one, as in \
                 --axis {name}=1..1000000",
                name = open.name()
            ))),
            _ => Ok(grid),
        }
    }

    /// Signs that an `@file` of `grid` was saved as a table. Its lines are still taken as they are.
    pub(super) fn warnings(&self, grid: &Grid) -> Vec<String> {
        let is_file =
            |text: &str| spec::split(text).is_ok_and(|(_, values)| values.starts_with('@'));
        let files = self.axis.iter().zip(grid.axes()).filter(|(text, _)| is_file(text));
        let suspects = files.filter_map(|(_, axis)| Some((axis.name(), table_line(axis)?)));
        let warn = |(name, line): (_, String)| {
            format!(
                "{} is taken as a value of {name}: its file is read as one value a line, with no \
                 header, quotes or separators",
                quoted(&line)
            )
        };
        suspects.map(warn).collect()
    }

    /// `grid` with the directions of `--falling`.
    pub(super) fn directed(&self, grid: &Grid) -> Result<Grid, UsageError> {
        let known: Vec<_> = grid.axes().iter().map(Axis::name).collect();
        let mut names = Vec::new();
        for list in &self.falling {
            // A table's heading may itself hold a comma.
            if known.contains(&list.as_str()) {
                names.push(list.as_str());
            } else {
                names.extend(list.split(',').map(str::trim).filter(|name| !name.is_empty()));
            }
        }
        // A table's headings match in any letter case, as long as that leaves one axis.
        let resolved = names.into_iter().map(|name| {
            let mut alike =
                known.iter().filter(|known| known.to_lowercase() == name.to_lowercase());
            match (alike.next(), alike.next()) {
                (Some(only), None) if self.axis.is_empty() => only,
                _ => name,
            }
        });
        grid.clone().falling(resolved).map_err(|error| {
            UsageError(format!("--falling: {error}; the axes are {}", printable(&known.join(", "))))
        })
    }
}

fn axis(text: &str) -> Result<Axis, UsageError> {
    let (name, values) = spec::split(text).map_err(UsageError::from_cause)?;
    let Some(path) = values.strip_prefix('@') else {
        return Axis::parse(text).map_err(UsageError::from_cause);
    };
    let refuse =
        |why| UsageError(format!("cannot read the axis {name} from {}: {why}", quoted(path)));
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
    decode_text(&bytes).map_err(|error| error.to_string())
}
