//! Reading the commands of a page, and running them as a reader would.

use std::path::{Path, PathBuf};
use std::process::Output;
use std::{env, fs};

use crate::shared::{BINARY, Run, Scratch};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files at any depth of `folder` that have this extension.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let all =
        paths.flat_map(|path| if path.is_dir() { files(path, extension) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

/// A `$` line of a console block, and the output that is shown beneath it.
pub struct Shown {
    pub command: String,
    pub output: Vec<String>,
}

pub fn shown_commands(markdown: &str) -> Vec<Shown> {
    let mut shown = Vec::new();
    for block in markdown.split("```console\n").skip(1) {
        let block = block.split("```").next().unwrap().replace("\\\n", "");
        for line in block.lines() {
            match line.strip_prefix("$ ") {
                Some(command) => shown.push(Shown { command: command.into(), output: Vec::new() }),
                None => shown.last_mut().expect("a block starts with `$`").output.push(line.into()),
            }
        }
    }
    shown
}

/// A shell in a new folder that holds `examples`, with `monoseek` on its path.
pub struct Shell(Scratch);

impl Shell {
    pub fn new() -> Self {
        let scratch = Scratch::new();
        std::os::unix::fs::symlink(root().join("examples"), scratch.path("examples")).unwrap();
        Self(scratch)
    }

    pub fn run(&self, line: &str) -> Output {
        let binaries = Path::new(BINARY).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
        self.0.program("sh").args(["-c", line]).env("PATH", path).output().unwrap()
    }
}

/// The standard output of a command that must have succeeded.
#[track_caller]
pub fn succeeded(output: Output) -> String {
    Run::from(output).exits(0).stdout
}
