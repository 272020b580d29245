//! A table as the source of a study.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::advice::{Advice, Refusal};
use crate::oracle::{CsvOptions, CsvTable};
use crate::study::source::open::{Needs, Opened, Unnamed};

pub(super) fn open(bytes: &[u8], options: &CsvOptions, _: &Needs) -> Result<Opened, Refusal> {
    let table = Arc::new(CsvTable::from_bytes(bytes, options).map_err(Refusal::new)?);
    let digest = format!("{:x}", Sha256::digest(bytes));
    let identity = vec!["csv".into(), digest, format!("{options:?}")];
    Ok(Opened {
        warnings: table.warnings().iter().map(Advice::warning).collect(),
        contents: Some(super::Contents::Table(table.clone())),
        ..Opened::new(table.grid().clone(), Arc::new(Unnamed(table)), identity)
    })
}
