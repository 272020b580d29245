//! The extension module beneath the Python package. It passes values to and from
//! [`monoseek::study`], and leaves the running of probes to Python. `_monoseek.pyi` has its types.

mod array;
mod axis;
mod convert;
mod report;
mod search;
mod study;
mod table;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command line on these words, the program's name first, and gives the exit status.
#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| monoseek::__main(words))
}

#[pymodule]
fn _monoseek(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<axis::Axis>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<search::Search>()?;
    module.add_class::<search::Trial>()?;
    module.add_class::<table::Table>()?;
    module.add_class::<study::Study>()
}
