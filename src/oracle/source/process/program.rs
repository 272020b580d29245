//! Finding a program before the first probe.

use std::path::Path;

use super::sys;
use crate::text::{printable, quoted};

/// Why a [`Command`](super::Command) or [`Workers`](super::Workers) cannot be set up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProcessError {
    /// No program was given.
    #[error("the command is empty")]
    Empty,
    /// There is no program of this name.
    #[error("cannot find the program {}{}", quoted(.0), advice(.0))]
    NotFound(String),
    /// This file exists, but may not be run.
    #[error("{} is not executable: use `chmod +x`, or put its interpreter first", quoted(.0))]
    NotExecutable(String),
    /// The pattern is not a regular expression, for this reason.
    #[error("the pattern is not a regular expression: {}", printable(.0))]
    Pattern(String),
}

fn advice(program: &str) -> &'static str {
    if program.contains([' ', '|', '<', '>', ';', '$', '=', '~']) {
        ": no shell is used, so give each argument on its own, or start with `sh -c`"
    } else if is_bare(program) && Path::new(program).is_file() {
        " on PATH: put `./` before it to run the file in this folder"
    } else if is_bare(program) {
        " on PATH"
    } else {
        ""
    }
}

fn is_bare(program: &str) -> bool {
    !program.contains(std::path::is_separator)
}

/// Whether `word` is a program and its arguments, quoted as one.
pub(super) fn is_shell_line(word: &str) -> bool {
    word.split_once(' ').is_some_and(|(first, _)| check(first).is_ok())
}

/// Looks for `program` as the system will.
pub(super) fn check(program: &str) -> Result<(), ProcessError> {
    let runnable = if is_bare(program) {
        // Without PATH, the system searches a list of its own.
        let Some(path) = std::env::var_os("PATH") else { return Ok(()) };
        std::env::split_paths(&path).filter_map(|folder| sys::can_run(&folder.join(program))).max()
    } else {
        sys::can_run(Path::new(program))
    };
    match runnable {
        Some(true) => Ok(()),
        Some(false) => Err(ProcessError::NotExecutable(program.to_owned())),
        None => Err(ProcessError::NotFound(program.to_owned())),
    }
}
