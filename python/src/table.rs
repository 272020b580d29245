//! A table in memory, which the library reads as it does a CSV file.

use monoseek::oracle::{CsvLabels, CsvLayout, CsvOptions};
use monoseek::study::Source;
use pyo3::prelude::*;

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Table(pub(crate) Source);

#[pymethods]
impl Table {
    /// `csv` starts with a header. With no `axes` named, the reader works out which columns they are.
    #[new]
    fn new(csv: &str, is_matrix: bool, axes: Vec<String>) -> Self {
        let mut options = CsvOptions::new().delimiter(',').skip_lines(0).axis_columns(axes);
        if is_matrix {
            options = options.layout(CsvLayout::Matrix).labels(CsvLabels::Both);
        }
        Self(Source::table(csv.as_bytes(), options))
    }
}
