//! The end of a child's standard error.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::slurm::{self, Fate, SlurmNotices, Wait};
use crate::text::printable;

/// Enough to hold the lines that are shown, even after a progress bar.
const KEPT_BYTES: usize = 16 * 1024;
/// A message should fit one screen.
const SHOWN_LINES: usize = 12;
/// The most characters shown of one line.
const SHOWN_WIDTH: usize = 400;

/// The last bytes of a stream. Clones share them.
#[derive(Clone, Debug, Default)]
pub(super) struct Tail(Arc<Mutex<TailState>>);

#[derive(Debug, Default)]
struct TailState {
    bytes: Vec<u8>,
    slurm: SlurmNotices,
}

impl Tail {
    fn state(&self) -> MutexGuard<'_, TailState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn push(&self, chunk: &[u8]) {
        let TailState { bytes, slurm } = &mut *self.state();
        slurm.push(chunk);
        bytes.extend_from_slice(chunk);
        let excess = bytes.len().saturating_sub(KEPT_BYTES);
        bytes.drain(..excess);
    }

    /// Forgets the text so far, which was about an earlier probe. Slurm's notices still count: a
    /// job may be cancelled between two probes.
    pub(super) fn clear(&self) {
        self.state().bytes.clear();
    }

    /// What Slurm did to the run, if anything.
    pub(super) fn fate(&self, succeeded: bool) -> Option<Fate> {
        let notices = self.state().slurm.clone();
        notices.fate(&self.last_line(), succeeded)
    }

    /// What `srun` is waiting for, if anything.
    pub(super) fn wait(&self) -> Option<Wait> {
        slurm::wait(&self.last_line())
    }

    /// When the stream last said that a job had left Slurm's queue.
    pub(super) fn granted(&self) -> Option<Instant> {
        self.state().slurm.granted
    }

    fn last_line(&self) -> String {
        self.text().lines().next_back().unwrap_or_default().to_owned()
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.state().bytes).into_owned()
    }

    /// The last lines that are not blank, safe to print.
    pub(super) fn last_lines(&self) -> Vec<String> {
        let text = self.text();
        // A progress bar redraws its line after each carriage return.
        let lines =
            text.lines().filter_map(|line| line.rsplit('\r').find(|s| !s.trim().is_empty()));
        let mut lines: Vec<_> = lines.rev().take(SHOWN_LINES).map(shown).collect();
        lines.reverse();
        lines
    }
}

fn shown(line: &str) -> String {
    let line = line.replace('\t', "    ");
    let count = line.chars().count();
    if count <= SHOWN_WIDTH {
        return printable(&line);
    }
    let start: String = line.chars().take(SHOWN_WIDTH / 2).collect();
    let end: String = line.chars().skip(count - SHOWN_WIDTH / 2).collect();
    printable(&format!("{start}…{end}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_end_is_kept_and_it_is_safe_to_print() {
        let tail = Tail::default();
        for _ in 0..100 {
            tail.push(&[b'x'; 1000]);
        }
        tail.push(b"!\n\n10%\r99%\r\n\x1b[2Jbad \xff");
        assert_eq!(tail.state().bytes.len(), KEPT_BYTES);
        let long = format!("{}…{}!", "x".repeat(200), "x".repeat(199));
        assert_eq!(tail.last_lines(), [&long, "99%", "\\u{1b}[2Jbad \u{fffd}"]);
    }
}
