//! The entries that `fuzz/` calls. Each takes any bytes, does no I/O, and panics only on a fault.

use crate::oracle::source::fuzz::assert_printable;
use crate::oracle::{layer, source};
use crate::{Axis, Formula, Grid};

/// Reads a formula, computes it at every corner of a grid, and uses all that is derived from it.
pub fn formula(bytes: &[u8]) {
    let specs = ["x=-1..1", "y=0.5..4:x2", "big=1..9000000000000000000", "word=a,b"];
    let grid = Grid::new(specs.map(|spec| Axis::parse(spec).unwrap())).unwrap();
    let formula = match Formula::parse(&String::from_utf8_lossy(bytes), &grid) {
        Ok(formula) => formula,
        // The excerpt beneath a message takes lines of its own.
        Err(error) => return error.to_string().split('\n').for_each(assert_printable),
    };
    let is_proven_finite = formula.directions().is_some();
    let gives_verdicts = formula.gives_verdicts();
    for x in 0..3 {
        for (y, big) in [(0, 0), (3, 0), (0, grid.shape()[2] - 1), (3, grid.shape()[2] - 1)] {
            let Some(value) = formula.value(&[x, y, big, 0]) else {
                assert!(!is_proven_finite);
                continue;
            };
            assert!(!value.to_f64().is_nan());
            assert_eq!(matches!(value, crate::Value::Bool(_)), gives_verdicts);
        }
    }
}

/// Reads `NAME=SPEC`. Each value must lead back to its index, and a range must be in order.
pub fn axis(bytes: &[u8]) {
    crate::grid::fuzz::check(bytes);
}

/// Reads and fills the template of a command or a URL.
pub fn template(bytes: &[u8]) {
    source::fuzz::template(bytes);
}

/// Reads a program's output in every way.
pub fn output(bytes: &[u8]) {
    source::reading::fuzz::output(bytes);
}

/// Reads the Content-Range and the body of an HTTP reply.
pub fn reply(bytes: &[u8]) {
    source::fuzz::reply(bytes);
}

/// Reads a limit.
pub fn limit(bytes: &[u8]) {
    crate::study::requirement::fuzz(&String::from_utf8_lossy(bytes));
}

/// Works out the layout of a CSV table.
pub fn table(bytes: &[u8]) {
    source::fuzz::table(bytes);
}

/// Reads a journal, and adds to it.
pub fn journal(bytes: &[u8]) {
    layer::journal::fuzz::check(bytes);
}

/// Reads the text of a .npy header.
pub fn npy_header(bytes: &[u8]) {
    source::fuzz::npy_header(bytes);
}
