//! Reading a NumPy array where it lies.

use monoseek::study::Array;
use pyo3::prelude::*;

use crate::convert::value_error;
use crate::report::refusal;

/// A view of a `numpy.ndarray`'s own memory.
pub(crate) fn view<'a>(array: &'a Bound<'_, PyAny>) -> PyResult<Array<'a>> {
    let interface = array.getattr("__array_interface__")?;
    let (first, _is_read_only): (usize, bool) = interface.get_item("data")?.extract()?;
    let dtype: String = interface.get_item("typestr")?.extract()?;
    let shape: Vec<usize> = array.getattr("shape")?.extract()?;
    let strides: Vec<isize> = array.getattr("strides")?.extract()?;
    let item_size: usize = array.getattr("itemsize")?.extract()?;
    if shape.contains(&0) {
        return Err(value_error("the array is empty"));
    }

    // The bytes that the array spans before its first cell, and from there on.
    let (mut before, mut after) = (0_usize, item_size);
    for (len, stride) in shape.iter().zip(&strides) {
        let side = if *stride < 0 { &mut before } else { &mut after };
        *side = side.saturating_add((len - 1).saturating_mul(stride.unsigned_abs()));
    }
    let span = before.saturating_add(after);
    if before >= first || isize::try_from(span).is_err() {
        return Err(value_error("the array's strides lead outside memory"));
    }
    let lowest = std::ptr::with_exposed_provenance(first - before);
    // SAFETY: NumPy keeps all cells of an array in one allocation, which lives as long as `array`.
    // As with NumPy's own functions that release the GIL, no other thread may write to it meanwhile.
    let bytes = unsafe { std::slice::from_raw_parts(lowest, span) };
    Array::from_bytes(bytes, &dtype, &shape, &strides, before).map_err(|error| refusal(&error))
}
