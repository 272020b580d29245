//! A table as the source of a study.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::review::review;
use crate::Answer;
use crate::advice::Refusal;
use crate::measurements::Measurements;
use crate::oracle::source::csv::Wanted;
use crate::oracle::{CsvOptions, CsvTable, Oracle, OracleError, async_trait};
use crate::study::source::open::{Contents, Needs, Opened, Reads};

pub(super) fn open(bytes: &[u8], options: &CsvOptions, needs: &Needs) -> Result<Opened, Refusal> {
    let mut wanted = Wanted { groups: needs.groups.clone(), ..Wanted::default() };
    match &needs.reads {
        Reads::Verdict => {}
        Reads::Number { with_unit } => wanted.with_unit = *with_unit,
        Reads::Measurements { names, verdict } => {
            (wanted.measurements, wanted.verdict) = (names.clone(), *verdict);
        }
    }
    let table = Arc::new(CsvTable::read(bytes, options, &wanted)?);
    let digest = format!("{:x}", Sha256::digest(bytes));
    let identity = [&["csv".into(), digest, format!("{options:?}")], table.choices()].concat();
    let reviewed = table.clone();
    Ok(Opened {
        warnings: table.advice().to_vec(),
        rows: table.cells_among_gaps().map(Arc::new),
        review: Some(Arc::new(move |search| review(&reviewed, search))),
        contents: Some(Contents::Table(table.clone())),
        ..Opened::new(table.grid().clone(), Arc::new(Measured(table)), identity)
    })
}

/// Gives all that a table has for a cell, where its own oracle gives the lone entry.
struct Measured(Arc<CsvTable>);

#[async_trait]
impl Oracle for Measured {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.0.answer(cell)
    }
}
