//! Standard output and standard error. Neither panics when it is closed.

use std::io::{self, ErrorKind, Write};

use console::style;

use super::exit::UsageError;

/// The console crate lets `CLICOLOR_FORCE` overrule `NO_COLOR`, where custom is the reverse.
pub(super) fn heed_no_color() {
    if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        console::set_colors_enabled(false);
        console::set_colors_enabled_stderr(false);
    }
}

/// Writes the result. A reader that has gone, as `head` does, is no error.
pub(super) fn print(text: &str) -> Result<(), UsageError> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(UsageError(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// `text` with each control character written as an escape, so that it cannot drive the terminal.
pub(super) fn printable(text: &str) -> String {
    let is_plain = |c: char| "\\'\"".contains(c) || c.is_alphanumeric();
    text.chars()
        .map(|c| if is_plain(c) { c.into() } else { c.escape_debug().to_string() })
        .collect()
}

/// A message for standard error.
#[derive(Debug)]
pub(super) enum Remark {
    Error(String),
    /// The way on after an error, which `--quiet` keeps.
    Help(String),
    Warning(String),
    Note(String),
    Progress(String),
}

impl Remark {
    pub(super) fn say(&self, quiet: bool) {
        let (label, text) = match self {
            Self::Warning(_) | Self::Note(_) | Self::Progress(_) if quiet => return,
            Self::Error(text) => (style("error:").red(), text),
            Self::Help(text) => (style("help:").cyan(), text),
            Self::Warning(text) => (style("warning:").yellow(), text),
            Self::Note(text) => (style("note:"), text),
            Self::Progress(text) => (style("progress:"), text),
        };
        let lines: Vec<_> = text.trim_end().split('\n').map(printable).collect();
        let message = format!("{} {}\n", label.bold().for_stderr(), lines.join("\n"));
        // With standard error gone, there is nobody left to tell.
        let _ = io::stderr().write_all(message.as_bytes());
    }
}
