//! Reading the journal of any source, with no lock and no write.

use std::{fs::File, io::Read, path::Path};

use super::format::{self, JournalFault};
use super::{file::START_BYTES, line::Line};
use crate::{Grid, oracle::layer::record::Record, text::printable};

/// The records for cells of `grid`, or else what is wrong with the file.
pub(crate) fn recall(path: &Path, grid: &Grid) -> Result<Vec<Record>, String> {
    let (failed, mut bytes) = (|error| format!("cannot be read: {error}"), Vec::new());
    // Opening a pipe would wait, and reading a device might never end.
    if path.metadata().map_err(failed)?.is_file() {
        let mut file = File::open(path).map_err(failed)?;
        (&file).take(START_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if format::may_be_journal(&bytes) {
            file.read_to_end(&mut bytes).map_err(failed)?;
        }
    }
    let contents = format::parse(&bytes).map_err(|fault| match fault {
        JournalFault::NotAJournal => "is not a monoseek journal".to_owned(),
        JournalFault::Newer(version) => format!("has format version {version}, which is too new"),
        JournalFault::Damaged { line, reason } => format!("is damaged at line {line}: {reason}"),
    })?;
    let first = contents.lines.first().ok_or("is no journal with answers")?;
    let shares = |line: &Line| grid.axes().iter().any(|axis| line.at.contains_key(axis.name()));
    if !contents.lines.iter().any(shares) {
        let axes = printable(&Vec::from_iter(first.at.keys().cloned()).join(", "));
        return Err(format!("has no axis in common with this run; it has {axes}"));
    }
    Ok(contents.lines.into_iter().filter_map(|line| line.on(grid)).collect())
}
