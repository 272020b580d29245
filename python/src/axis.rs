//! One axis, for Python.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::convert::{Number, value_error};

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Axis(pub(crate) monoseek::Axis);

#[pymethods]
impl Axis {
    /// The axis that `NAME=SPEC` describes.
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        monoseek::Axis::parse(text).map(Self).map_err(value_error)
    }

    /// An axis of values with these labels.
    #[staticmethod]
    fn listed(name: &str, labels: Vec<String>) -> PyResult<Self> {
        monoseek::Axis::list(name, labels).map(Self).map_err(value_error)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn size(&self) -> u64 {
        self.0.len()
    }

    fn text(&self, index: u64) -> PyResult<String> {
        Ok(self.0.text(self.checked(index)?))
    }

    fn number(&self, index: u64) -> PyResult<Option<Number>> {
        Ok(self.0.number(self.checked(index)?).map(Number::from))
    }
}

impl Axis {
    fn checked(&self, index: u64) -> PyResult<u64> {
        if index < self.0.len() { Ok(index) } else { Err(PyIndexError::new_err(index)) }
    }
}
