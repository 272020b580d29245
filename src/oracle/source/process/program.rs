//! Finding a program before the first probe.

use std::path::{Path, PathBuf};

use regex::bytes::Regex;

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

/// Compiles a pattern that picks from a program's output.
pub(crate) fn pattern(text: &str) -> Result<Regex, ProcessError> {
    Regex::new(text).map_err(|error| {
        // The lines before the last draw the pattern.
        let text = error.to_string();
        let reason = text.lines().next_back().unwrap_or_default();
        ProcessError::Pattern(reason.trim_start_matches("error: ").to_owned())
    })
}

/// The files that `program` may stand for, or `None` if the system has a list of its own.
pub(crate) fn places(program: &str) -> Option<Vec<PathBuf>> {
    if !is_bare(program) {
        return Some(vec![program.into()]);
    }
    let path = std::env::var_os("PATH")?;
    Some(std::env::split_paths(&path).map(|folder| folder.join(program)).collect())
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
    let Some(places) = places(program) else { return Ok(()) };
    match places.iter().filter_map(|place| sys::can_run(place)).max() {
        Some(true) => Ok(()),
        Some(false) => Err(ProcessError::NotExecutable(program.to_owned())),
        None => Err(ProcessError::NotFound(program.to_owned())),
    }
}
