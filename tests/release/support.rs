//! Comparing a result with the release's, to which it may add.

use std::{fs, path::Path};

use serde_json::Value as Json;

pub use crate::shared::Scratch;

/// A scratch folder with a copy of the files in this folder of `tests/release`.
pub fn copy_of(samples: &str) -> Scratch {
    let folder = Scratch::new();
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(samples);
    for entry in fs::read_dir(samples).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

/// Checks that `found` has all that `expected` has. Its objects may have more fields.
#[track_caller]
pub fn assert_has(found: &Json, expected: &Json) {
    assert!(has(found, expected), "expected {expected}\nin {found}");
}

fn has(found: &Json, expected: &Json) -> bool {
    match (found, expected) {
        (Json::Object(found), Json::Object(expected)) => expected
            .iter()
            .all(|(name, field)| found.get(name).is_some_and(|found| has(found, field))),
        (Json::Array(found), Json::Array(expected)) => {
            found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| has(a, b))
        }
        (Json::Number(found), Json::Number(expected)) if expected.is_f64() => {
            found.as_f64() == expected.as_f64()
        }
        _ => found == expected,
    }
}
