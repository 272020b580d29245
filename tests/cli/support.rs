//! Tables to search, advice to follow, and the parts of a result.

use serde_json::Value;

pub use crate::shared::{Run, Scratch};

/// Runs `line`, split as a shell would, in a new folder.
pub fn run(line: &str) -> Run {
    Scratch::new().run(line)
}

impl Scratch {
    /// Writes `t.csv`: the headings, then `row(a, b)` after each `a` and `b`, both from 1.
    pub fn table(self, headings: &str, [n, m]: [i64; 2], row: impl Fn(i64, i64) -> String) -> Self {
        let cells = (1..=n).flat_map(|a| (1..=m).map(move |b| (a, b)));
        let rows: String = cells.map(|(a, b)| format!("{a},{b},{}\n", row(a, b))).collect();
        self.write("t.csv", format!("{headings}\n{rows}"));
        self
    }
}

impl Run {
    /// The last option `flag` that help names, with its value, ready to be given.
    #[track_caller]
    pub fn advised(&self, flag: &str) -> String {
        let (before, after) = self.stderr.rsplit_once(flag).expect(&self.stderr);
        match after.split_whitespace().next() {
            Some(value) if !before.ends_with("no ") => {
                format!("{flag} {}", value.trim_end_matches([',', ';']))
            }
            _ => String::new(),
        }
    }
}

/// One field of each cell in a list.
pub fn each(cells: &Value, field: &str) -> Value {
    cells.as_array().unwrap().iter().map(|cell| cell[field].clone()).collect()
}

/// Asserts that a picture has each of these texts.
#[track_caller]
pub fn assert_labels(svg: &str, labels: &[&str]) {
    for label in labels {
        let label = label.replace('<', "&lt;").replace('>', "&gt;");
        assert!(svg.lines().any(|line| line == label), "no {label:?} in:\n{svg}");
    }
}
