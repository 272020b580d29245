//! A temporary folder in which to run the binary.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{ffi::OsStr, fs};

use super::{Run, Running};

pub const BINARY: &str = env!("CARGO_BIN_EXE_monoseek");

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `program`, set to run in this folder, whatever the locale and colours of whoever tests.
    /// The journals that monoseek keeps unasked go here too.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).stdin(Stdio::null());
        command.env("XDG_STATE_HOME", self.path("state")).env("LC_ALL", "C");
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// The binary with the arguments in `line`, split as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(line).unwrap());
        command
    }

    /// The binary with the arguments in `line`, as a shell expands them once it has run `setup`.
    pub fn command_after(&self, setup: &str, line: &str) -> Command {
        let mut command = self.program("sh");
        command.args(["-c", &format!("{setup}\nexec \"$0\" {line}"), BINARY]);
        command
    }

    pub fn start(&self, line: &str) -> Running<'_> {
        Running::start(&mut self.command(line))
    }

    pub fn start_after(&self, setup: &str, line: &str) -> Running<'_> {
        Running::start(&mut self.command_after(setup, line))
    }

    /// Runs the binary to its end.
    pub fn run(&self, line: &str) -> Run {
        self.start(line).finish()
    }
}
