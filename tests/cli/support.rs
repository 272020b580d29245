//! Running the binary in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `line`, split as a shell would, in a new folder.
pub fn run(line: &str) -> Run {
    Folder::new().run(line)
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes `t.csv`: the headings, then `row(a, b)` after each `a` and `b`, both from 1.
    pub fn table(self, headings: &str, [n, m]: [i64; 2], row: impl Fn(i64, i64) -> String) -> Self {
        let cells = (1..=n).flat_map(|a| (1..=m).map(move |b| (a, b)));
        let rows: String = cells.map(|(a, b)| format!("{a},{b},{}\n", row(a, b))).collect();
        self.write("t.csv", format!("{headings}\n{rows}"));
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_monoseek"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command.env("XDG_STATE_HOME", self.path("state"));
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        // Progress is logged only if a run is slow, as it may be on a busy machine.
        let stderr =
            stderr.split_inclusive('\n').filter(|line| !line.starts_with("progress: ")).collect();
        Self { status: output.status.code().expect("no signal ends it"), stdout, stderr }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "{text:?} in:\n{}", self.stderr);
        self
    }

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

    #[track_caller]
    pub fn is_refused(&self, why: &str) {
        assert_eq!((self.status, &self.stdout[..]), (2, ""), "{}", self.stderr);
        assert!(self.stderr.contains(why), "no {why:?} in:\n{}", self.stderr);
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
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
