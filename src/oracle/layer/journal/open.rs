//! Opening a journal: reading what it holds for a grid, and making it ready for more.

use std::hash::{BuildHasher, RandomState};
use std::{path::Path, sync::Arc};

use super::error::JournalError;
use super::file::JournalFile;
use super::format::{self, JournalFault, JournalHeader};
use super::line;
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::oracle::layer::record::{Raw, Record};
use crate::oracle::layer::store::{EarlierRecords, RecordLog};
use crate::{Answer, Grid};

/// A journal that is open for records of one grid.
#[derive(Debug)]
pub(crate) struct Writer {
    grid: Grid,
    pub(super) file: JournalFile,
}

/// Opens the journal at `path`, or starts one. `objection` may say why an entry for `grid` makes
/// the journal unusable. A file that is refused is never altered.
pub(crate) fn open(
    path: &Path,
    grid: &Grid,
    identity: &[String],
    objection: impl Fn(&Measurements) -> Option<String>,
) -> Result<(EarlierRecords, Arc<Writer>), JournalError> {
    let (mut file, bytes) = JournalFile::open(path)?;
    let path = || path.to_owned();
    let contents = format::parse(&bytes).map_err(|fault| match fault {
        JournalFault::NotAJournal => JournalError::NotAJournal { path: path() },
        JournalFault::Newer(version) => JournalError::Newer { path: path(), version },
        JournalFault::Damaged { line, reason } => {
            JournalError::Damaged { path: path(), line, reason }
        }
    })?;
    let start = match contents.header {
        None => {
            JournalHeader::new(format!("{:016x}", RandomState::new().hash_one(())), identity).line()
        }
        Some(header) if !header.is_for(identity) => {
            return Err(JournalError::OtherSource { path: path() });
        }
        Some(_) if bytes[..contents.intact].ends_with(b"\n") => String::new(),
        Some(_) => "\n".to_owned(),
    };
    let mut history = EarlierRecords::default();
    for read in contents.lines {
        history.next_order = history.next_order.max(read.stamp.order.map_or(0, |order| order + 1));
        history.seeds.extend(read.stamp.seed);
        let line = read.number;
        let Some(record) = read.on(grid) else { continue };
        if let Raw::Answer(Answer::Entry(measured)) = &record.raw
            && let Some(reason) = objection(measured)
        {
            return Err(JournalError::Damaged { path: path(), line, reason });
        }
        history.records.push(record);
    }
    file.prepare(contents.intact, &start, contents.old_version_at)?;
    Ok((history, Arc::new(Writer { grid: grid.clone(), file })))
}

impl RecordLog for Writer {
    fn append(&self, record: &Record) {
        if let Some(line) = line::write(&self.grid, record) {
            self.file.append(&line);
        }
    }

    fn check(&self) -> Result<(), OracleError> {
        self.file.check().map_err(OracleError::fatal)
    }

    fn finish(&self) -> Result<(), OracleError> {
        self.file.sync().map_err(|error| match self.file.unwritten() {
            lines if lines.is_empty() => OracleError::fatal(error),
            lines => OracleError::fatal(format!(
                "{error}\nto keep the answers that did not reach it, add these lines before you \
                 resume:\n{lines}"
            )),
        })
    }
}
