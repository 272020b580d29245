//! A process that has ended, and assertions about it.

use std::process::{Command, Output};

use serde_json::Value as Json;

use super::Running;

#[derive(Debug)]
pub struct Run {
    /// The exit status, or [`Run::KILLED`].
    pub status: i32,
    pub stdout: String,
    /// Standard error, without the lines about progress.
    pub stderr: String,
    /// Those lines. They come only if a run is slow, as any may be on a busy machine.
    pub progress: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let (progress, stderr): (Vec<_>, Vec<_>) =
            stderr.split_inclusive('\n').partition(|line| line.starts_with("progress: "));
        let status = output.status.code().unwrap_or(Self::KILLED);
        Self { status, stdout, stderr: stderr.concat(), progress: progress.concat() }
    }
}

impl Run {
    /// Stands for the exit status of a process that a signal ended.
    pub const KILLED: i32 = -1;

    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        Running::start(command).finish()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output has this text.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    /// Asserts that standard error has this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    /// Asserts that standard error lacks this text.
    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "{text:?} in:\n{}", self.stderr);
        self
    }

    /// Asserts that nothing that was printed has this text.
    #[track_caller]
    pub fn hides(self, text: &str) -> Self {
        for printed in [&self.stdout, &self.stderr, &self.progress] {
            assert!(!printed.contains(text), "{text:?} in:\n{printed}");
        }
        self
    }

    /// Asserts a usage error: exit 2, no result, and this reason.
    #[track_caller]
    pub fn is_refused(&self, why: &str) {
        assert_eq!((self.status, &self.stdout[..]), (2, ""), "{}", self.stderr);
        assert!(self.stderr.contains(why), "no {why:?} in:\n{}", self.stderr);
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}
