//! Running the binary in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs `line`, split as a shell would, and returns its standard output.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_monoseek"))
            .args(shlex::split(line).unwrap())
            .current_dir(self.0.path())
            .env("XDG_STATE_HOME", self.path("state"))
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}\n{stderr}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, line: &str, status: i32) -> Json {
        serde_json::from_str(&self.run(line, status)).unwrap()
    }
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
