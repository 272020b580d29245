//! Files that NumPy itself writes.

use monoseek::Value;
use monoseek::oracle::NpyArray;
use serde_json::{Value as Json, json};

use crate::support::{Run, Scratch, entries};

fn written() -> (Scratch, Json) {
    let scratch = Scratch::new();
    let script = include_str!("write_arrays.py");
    let listing = Run::of(scratch.program("python3").args(["-c", script])).exits(0).json();
    (scratch, listing)
}

#[test]
#[ignore = "needs NumPy"]
fn every_version_order_and_type_reads_back() {
    let (scratch, listing) = written();
    let cases = listing["readable"].as_array().unwrap();
    assert_eq!(cases.len(), 2 + 12 * 2 * 2 * 3);
    for case in cases {
        let file = case["file"].as_str().unwrap();
        let array = NpyArray::open(scratch.path(file)).unwrap();
        assert_eq!(json!(array.grid().shape()), case["shape"]);
        let parsed = |text: &Json| Some(text.as_str().unwrap().parse::<Value>().unwrap());
        let expected: Vec<_> = case["entries"].as_array().unwrap().iter().map(parsed).collect();
        assert_eq!(entries(&array, array.grid()), expected, "{file}");
        scratch.run(&format!("check --file {file}")).exits(0);
    }
}

#[test]
#[ignore = "needs NumPy"]
fn types_with_no_order_are_refused_by_name() {
    let (scratch, listing) = written();
    let cases = listing["refused"].as_object().unwrap();
    assert_eq!(cases.len(), 6);
    for (file, cause) in cases {
        scratch.run(&format!("find 1 --file {file}")).exits(2).says(cause.as_str().unwrap());
    }
}

#[test]
#[ignore = "needs NumPy"]
fn tables_from_savetxt_are_read() {
    let (scratch, _) = written();
    for file in ["spaces.txt", "commas.csv"] {
        let run = scratch.run(&format!("find 1.25 --json --file {file}")).exits(0);
        assert_eq!(run.json()["match"]["index"], json!([2, 3]), "{file}");
    }
}
