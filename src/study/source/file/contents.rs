//! A file's entries, for those who read them in bulk.

use std::sync::Arc;

use crate::oracle::{CsvTable, NpyArray};

/// A file that has been opened.
#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Array(Arc<NpyArray>),
    Table(Arc<CsvTable>),
}
