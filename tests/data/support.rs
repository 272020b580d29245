//! Files to run the binary on, and reading them back through the library.

use monoseek::oracle::{CsvError, CsvOptions, CsvTable};
use monoseek::{Answer, Grid, Oracle, Value};

pub use crate::shared::{BINARY, Run, Scratch};

#[track_caller]
pub fn assert_names(error: impl ToString, cause: &str) {
    let message = error.to_string();
    assert!(message.contains(cause), "no {cause:?} in {message:?}");
}

/// A file of format version 2 with this header text, and no entries.
pub fn npy_start(header: &str) -> Vec<u8> {
    let len = u32::try_from(header.len() + 1).unwrap().to_le_bytes();
    [b"\x93NUMPY\x02\x00", &len[..], header.as_bytes(), b"\n"].concat()
}

pub fn npy(descr: &str, shape: &[u64], entries: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let shape: String = shape.iter().map(|len| format!("{len}, ")).collect();
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    npy_start(&header).into_iter().chain(entries).collect()
}

/// A float64 array of `entry(row, column)`.
pub fn matrix(rows: u64, columns: u64, entry: impl Fn(u64, u64) -> f64) -> Vec<u8> {
    let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns));
    npy("<f8", &[rows, columns], entries.flat_map(f64::to_le_bytes))
}

/// Every cell, with the last axis fastest.
pub fn cells(grid: &Grid) -> Vec<Vec<u64>> {
    grid.shape().iter().fold(vec![vec![]], |starts, &len| {
        starts.iter().flat_map(|start| (0..len).map(|i| [&start[..], &[i]].concat())).collect()
    })
}

/// Every entry of an oracle that needs no runtime, with `None` for a skip.
pub fn entries(oracle: &impl Oracle<Entry = Value>, grid: &Grid) -> Vec<Option<Value>> {
    let probe = |cell: &Vec<u64>| futures::executor::block_on(oracle.probe(cell)).unwrap();
    cells(grid).iter().map(probe).map(|answer: Answer<_>| answer.entry().copied()).collect()
}

/// A table's axes and entries on one line, as in `a: 1 2 | b: x y | 5 6 7 -`.
pub fn reading(bytes: impl AsRef<[u8]>, options: &CsvOptions) -> Result<String, CsvError> {
    let table = CsvTable::from_bytes(bytes.as_ref(), options)?;
    let axes = table.grid().axes().iter().map(|axis| {
        let labels: Vec<_> = (0..axis.len()).map(|i| axis.text(i)).collect();
        format!("{}: {} | ", axis.name(), labels.join(" "))
    });
    let shown = |cell: &Vec<u64>| match futures::executor::block_on(table.probe(cell)).unwrap() {
        Answer::Entry(value) => value.to_string(),
        Answer::Fail(cause) => format!("({cause})"),
        _ => "-".into(),
    };
    let entries: Vec<_> = cells(table.grid()).iter().map(shown).collect();
    Ok(axes.collect::<String>() + &entries.join(" "))
}
