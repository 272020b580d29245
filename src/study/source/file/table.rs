//! A table as the source of a study.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::review::review;
use crate::advice::Refusal;
use crate::measurements::Measurements;
use crate::oracle::source::csv::Wanted;
use crate::oracle::{CsvOptions, CsvTable, Oracle, OracleError, async_trait};
use crate::study::source::open::{Contents, Needs, Opened, Reads};
use crate::{Answer, Value};

pub(super) fn open(bytes: &[u8], options: &CsvOptions, needs: &Needs) -> Result<Opened, Refusal> {
    let (groups, defaulted) = (needs.groups.clone(), needs.defaulted.clone());
    let mut wanted = Wanted { groups, defaulted, ..Wanted::default() };
    match &needs.reads {
        Reads::Verdict => {}
        Reads::Number { with_unit } => wanted.with_unit = *with_unit,
        Reads::Measurements { names, verdict } => {
            (wanted.measurements, wanted.verdict) = (names.clone(), *verdict);
        }
    }
    let mut table = CsvTable::read(bytes, options, &wanted);
    // Formulas change how the table is read only if it cannot serve them with its axes alone.
    let serves = |table: &CsvTable| {
        let is_axis = |name| table.grid().axes().iter().any(|axis| axis.name() == name);
        let has_numbers = || table.entries().any(|(_, entry)| !matches!(entry, Value::Bool(_)));
        needs.in_formulas.iter().all(is_axis) && !(needs.reads == Reads::Verdict && has_numbers())
    };
    let has_threshold = matches!(needs.reads, Reads::Number { .. });
    if !needs.in_formulas.is_empty() && !has_threshold && !table.as_ref().is_ok_and(serves) {
        wanted.measurements.extend(needs.in_formulas.iter().cloned());
        wanted.has_formula = true;
        wanted.verdict |= needs.reads == Reads::Verdict;
        table = CsvTable::read(bytes, options, &wanted);
    }
    let table = Arc::new(table?);
    let digest = format!("{:x}", Sha256::digest(bytes));
    let identity = [&["csv".into(), digest, format!("{options:?}")], table.choices()].concat();
    let reviewed = table.clone();
    Ok(Opened {
        warnings: table.advice().to_vec(),
        rows: table.cells_among_gaps().map(Arc::new),
        review: Some(Arc::new(move |search| review(&reviewed, search))),
        contents: Some(Contents::Table(table.clone())),
        ..Opened::new(table.grid().clone(), Arc::new(MeasuredTable(table)), identity)
    })
}

/// Gives all that a table has for a cell, where its own oracle gives the lone entry.
struct MeasuredTable(Arc<CsvTable>);

#[async_trait]
impl Oracle for MeasuredTable {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.0.answer(cell)
    }
}
