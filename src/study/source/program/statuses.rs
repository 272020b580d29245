//! Exits that count as a verdict, and may be none.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::words::{base_name, mention};
use crate::advice::Advice;
use crate::oracle::ErrorKind;
use crate::oracle::source::process::command::Ran;
use crate::oracle::source::reading::{quantity, scanner::Reading, verdict::pattern_for_fail};
use crate::study::source::open::{Notices, Reviewed};
use crate::text::quoted;
use crate::{Answer, Grid};

/// The status with which `timeout` ends a program that takes too long.
const TIMED_OUT: i32 = 124;
/// The status with which `ssh` reports errors of its own.
const SSH_ERROR: i32 = 255;
/// What pytest means by the statuses from 2 up.
const PYTEST: [&str; 4] = [
    "that it was interrupted, or could not collect the tests",
    "an internal error",
    "that it was called wrongly",
    "that it found no tests",
];
/// Programs whose answers are 0 and 1, and whose errors are 2.
const COMPARERS: [&str; 7] = ["[", "cmp", "diff", "egrep", "expr", "grep", "test"];
/// What shells, interpreters and parsers of arguments say as they exit with 2.
const USAGE_ERRORS: [&str; 6] = [
    "usage: ",
    "syntax error",
    "can't open",
    "cannot open",
    "illegal number",
    "expression expected",
];
/// What is said on standard error when a program breaks down.
const BREAKDOWNS: [&str; 7] = [
    ": not found",
    "command not found",
    "no such file",
    "error: ",
    "out of memory",
    "segmentation fault",
    "panicked at",
];

/// How a run that may count as a fail ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StatusEnding {
    Status(i32),
    Crash,
    Timeout,
}

impl StatusEnding {
    fn words(self) -> String {
        match self {
            Self::Status(code) => format!("exited with status {code}"),
            Self::Crash => "crashed".to_owned(),
            Self::Timeout => "timed out".to_owned(),
        }
    }
}

pub(super) struct Statuses {
    words: Vec<String>,
    grid: Grid,
    status_is_the_answer: bool,
    notices: Notices,
    seen: Mutex<SeenStatuses>,
}

#[derive(Default)]
struct SeenStatuses {
    endings: HashMap<Vec<u64>, StatusEnding>,
    /// The statuses that have drawn their one warning.
    warned: HashSet<i32>,
    /// The first two different numbers that were the last line of a pass.
    numbers: Vec<String>,
    /// The first pass that told of a failure: its cell, and that line.
    complaint: Option<(String, String)>,
}

impl Statuses {
    pub(super) fn new(words: &[String], grid: &Grid, reading: &Reading, notices: &Notices) -> Self {
        Self {
            words: words.to_vec(),
            grid: grid.clone(),
            status_is_the_answer: matches!(reading, Reading::Status),
            notices: notices.clone(),
            seen: Mutex::default(),
        }
    }

    fn seen(&self) -> MutexGuard<'_, SeenStatuses> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Remembers how a run ended, and warns if that seems to be no verdict.
    pub(super) fn note(&self, cell: &[u64], ran: &Ran) {
        let code = ran.status.and_then(|status| status.code());
        let ending = match (&ran.answer, code) {
            (Ok(Answer::Entry(_)), Some(code)) => StatusEnding::Status(code),
            (Err(error), _) if error.kind() == ErrorKind::Crash => StatusEnding::Crash,
            (Err(error), _) if error.kind() == ErrorKind::Timeout => StatusEnding::Timeout,
            _ => return,
        };
        let mut seen = self.seen();
        if ending != StatusEnding::Status(0) {
            seen.endings.insert(cell.to_vec(), ending);
        } else if self.status_is_the_answer
            && seen.numbers.len() < 2
            && !seen.numbers.contains(&ran.last_line)
            && quantity(&ran.last_line).is_ok()
        {
            seen.numbers.push(ran.last_line.clone());
        }
        if ending == StatusEnding::Status(0)
            && self.status_is_the_answer
            && seen.complaint.is_none()
        {
            seen.complaint = complaint(ran).map(|line| (self.grid.describe(cell), line));
        }
        let Some(code) = code.filter(|code| !seen.warned.contains(code)) else { return };
        let at = self.grid.describe(cell);
        let warning = match code {
            0 if self.status_is_the_answer => printed_fail(&at, &ran.last_line),
            0 => None,
            _ => self.meaning(code, ran).map(|meaning| {
                let counts = if ending == StatusEnding::Crash { "a crash" } else { "a fail" };
                Advice::warning(format!(
                    "at {at} the command exited with status {code}, which counts as {counts}, but {meaning}"
                ))
            }),
        };
        if let Some(warning) = warning {
            seen.warned.insert(code);
            self.notices.add(warning);
        }
    }

    /// What a well-known program means by `code`, if that is not that a test failed.
    fn meaning(&self, code: i32, ran: &Ran) -> Option<String> {
        let names = |program| mention(&self.words, program);
        let program = base_name(&self.words[0]);
        Some(match code {
            TIMED_OUT => "`timeout` means by it that time ran out, as it may on a busy machine".to_owned(),
            SSH_ERROR if names("ssh") || said(ran, &["ssh: "]).is_some() => {
                "`ssh` means by it that the connection failed: exit with 75 instead to have it retried".to_owned()
            }
            2..=5 if names("pytest") || names("py.test") || ran.last_line.contains("no tests ran in") => {
                format!("pytest means by it {}", PYTEST[code as usize - 2])
            }
            2 if COMPARERS.contains(&program) => format!("`{program}` means by it an error of its own"),
            2 => format!("it seems not to have run as meant: it said {}", said(ran, &USAGE_ERRORS)?),
            _ => return None,
        })
    }

    /// What the exits say of a finished search.
    pub(super) fn review(&self, reviewed: &Reviewed<'_>) -> Vec<Advice> {
        let found = [self.odd_edge(reviewed), self.unread_numbers(), self.lost_status(reviewed)];
        found.into_iter().flatten().collect()
    }

    /// A fail on the edge that ended unlike another fail may have another cause than the one sought.
    fn odd_edge(&self, reviewed: &Reviewed<'_>) -> Option<Advice> {
        let (seen, findings) = (self.seen(), reviewed.findings);
        let ending = |probe: &crate::engine::Seen| {
            let cell = (reviewed.source_cell)(probe.index());
            let is_fail = !matches!(probe.answer(), Answer::Skip);
            seen.endings.get(&cell).filter(|_| is_fail).map(|&ending| (cell, ending))
        };
        let edge: Vec<_> = findings.failing_edge.iter().filter_map(ending).collect();
        let on_edge: HashSet<_> = edge.iter().map(|(cell, _)| cell).collect();
        // Far past a limit, programs often crash or hang. That says nothing against the edge.
        let is_plain = |(cell, ending): &(Vec<u64>, StatusEnding)| {
            matches!(ending, StatusEnding::Status(_)) && !on_edge.contains(cell)
        };
        let mut others: Vec<_> =
            findings.answers.iter().filter_map(ending).filter(is_plain).collect();
        others.sort_by_key(|(_, ending)| ending.words());
        others.dedup_by_key(|(_, ending)| *ending);
        edge.iter().find_map(|(cell, ending)| {
            let (other, other_ending) = others.iter().find(|(_, other)| other != ending)?;
            Some(Advice::warning(format!(
                "the fail on the edge at {} {}, but the fail at {} {}: check that both fail for the reason that you seek",
                self.grid.describe(cell),
                ending.words(),
                self.grid.describe(other),
                other_ending.words(),
            )))
        })
    }

    /// A command that never fails and prints a number was likely meant to have a threshold.
    fn unread_numbers(&self) -> Option<Advice> {
        let seen = self.seen();
        let ([first, second], true) = (&seen.numbers[..], seen.endings.is_empty()) else {
            return None;
        };
        let warning = Advice::warning(format!(
            "the command always exited with 0, and printed numbers such as {} and {}: to judge by those, add ",
            quoted(first),
            quoted(second)
        ));
        Some(warning.option("at_least").text(" or ").option("at_most"))
    }

    /// A command that never fails, though it tells of a failure, may have lost an exit status.
    fn lost_status(&self, reviewed: &Reviewed<'_>) -> Option<Advice> {
        let seen = self.seen();
        let never_fails = seen.endings.is_empty() && reviewed.findings.failing_edge.is_empty();
        let (at, line) =
            seen.complaint.as_ref().filter(|_| never_fails && seen.warned.is_empty())?;
        Some(Advice::warning(format!(
            "the command always exited with 0, though at {at} it said {line}: a pipeline or a \
             script exits with the status of its last command, unless bash runs it with `-eo pipefail`"
        )))
    }
}

/// The first of the last lines of standard error that holds one of `signs`, in any case.
fn said(ran: &Ran, signs: &[&str]) -> Option<String> {
    let shows = |line: &&String| signs.iter().any(|sign| line.to_lowercase().contains(sign));
    ran.stderr.iter().find(shows).map(|line| quoted(line))
}

/// A line in which a run tells of a breakdown, or counts tests that failed: `1 failed, 2 passed`.
fn complaint(ran: &Ran) -> Option<String> {
    let words: Vec<_> = ran.last_line.split([' ', ',', ';']).collect();
    let counts_fails = |pair: &[&str]| {
        pair[0].parse::<u64>().is_ok_and(|count| count > 0) && pair[1].starts_with("fail")
    };
    said(ran, &BREAKDOWNS)
        .or_else(|| words.windows(2).any(counts_fails).then(|| quoted(&ran.last_line)))
}

fn printed_fail(at: &str, last_line: &str) -> Option<Advice> {
    let pattern = pattern_for_fail(last_line)?;
    let warning = Advice::warning(format!(
        "at {at} the command printed {} but exited with 0, which counts as a pass: to read what it prints, add ",
        quoted(last_line)
    ));
    Some(warning.setting("pick", pattern))
}
