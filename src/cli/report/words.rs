//! Numbers, axes and cells as a reader would write them.

use std::fmt::Display;

use super::Report;
use crate::text::printable;
use crate::{Answer, Axis, Count, Probe, Value};

/// A float with more digits than this came from arithmetic, not from a person or a report.
const TIDY_DIGITS: usize = 12;
/// What such a float is cut to in text. JSON and CSV keep every digit.
const BRIEF_DIGITS: usize = 6;
/// The digits that tell any two floats apart.
const FLOAT_DIGITS: usize = 17;

/// A count with commas between its thousands.
pub(in crate::cli) fn grouped(count: impl Display) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 probe` or `1,024 probes`.
pub(in crate::cli) fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// A share as a percentage that reads 0% or 100% only if it is.
pub(in crate::cli) fn percent(share: f64) -> String {
    match 100.0 * share {
        x if x > 0.0 && x < 0.1 => "under 0.1%".into(),
        x if x > 99.9 && x < 100.0 => "over 99.9%".into(),
        x => format!("{}%", (x * 10.0).round() / 10.0),
    }
}

/// ` (12.5%)`, or nothing where floats cannot hold the counts.
pub(super) fn share_aside(part: &Count, whole: &Count) -> String {
    let share = match part.to_f64() / whole.to_f64() {
        share if share.is_nan() => return String::new(),
        share if part == whole || *part == Count::from(0) => share,
        // A float cannot tell a vast count from one a little smaller.
        share => share.clamp(1e-9, 1.0 - 1e-9),
    };
    format!(" ({})", percent(share))
}

/// `1 of 4 cells (25%)`.
pub(super) fn part_of(part: &Count, whole: &Count) -> String {
    format!("{} of {}{}", grouped(part), counted(whole, "cell"), share_aside(part, whole))
}

/// A float without the noise of its last binary digits.
pub(in crate::cli) fn tidy(value: Value) -> Value {
    rounded(value, TIDY_DIGITS)
}

fn rounded(value: Value, digits: usize) -> Value {
    match value {
        Value::Float(x) if x.fract() != 0.0 => {
            // Digits before the point all stay: as zeros they would take the same room.
            let digits = digits.max(x.abs().log10().ceil() as usize);
            Value::Float(
                format!("{x:.*e}", digits.saturating_sub(1).min(FLOAT_DIGITS)).parse().unwrap_or(x),
            )
        }
        _ => value,
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub(in crate::cli) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// An error with the place of its cell, unless it names that itself.
pub(in crate::cli) fn error_at(place: &str, error: &impl Display) -> String {
    let message = error.to_string();
    if message.contains(place) { message } else { format!("at {place}: {message}") }
}

/// `text` as one word for a POSIX shell.
pub(in crate::cli) fn shell_word(text: &str) -> String {
    let text = printable(text);
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./,:+".contains(c)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

pub(in crate::cli) fn name(axis: &Axis) -> String {
    printable(axis.name())
}

pub(super) fn label(axis: &Axis, index: u64) -> String {
    printable(&axis.text(index))
}

/// `batch: 256 values, from 1 to 256`.
pub(in crate::cli) fn axis_summary(axis: &Axis) -> String {
    let values = match axis.len() {
        _ if axis.is_open() => format!("from {} on, by doubling", label(axis, 0)),
        0 => "no values".into(),
        1 => format!("only {}", label(axis, 0)),
        len => {
            format!("{} values, from {} to {}", grouped(len), label(axis, 0), label(axis, len - 1))
        }
    };
    format!("{}: {values}", name(axis))
}

impl Report {
    /// `entry` in few digits, but enough to show its side of the threshold. Where a value is
    /// sought, every digit counts.
    fn brief(&self, entry: Value) -> Value {
        let limit = self.threshold().filter(|_| self.has_verdicts() && tidy(entry) != entry);
        let Some(limit) = limit else { return entry };
        let mut shorter = (BRIEF_DIGITS..FLOAT_DIGITS).map(|digits| rounded(entry, digits));
        shorter
            .find(|short| short.partial_cmp(&limit) == entry.partial_cmp(&limit))
            .unwrap_or(entry)
    }

    /// The number that a probe gave, or why it gave none. A plain verdict needs no words.
    pub(super) fn detail(&self, probe: &Probe<Value>) -> Option<String> {
        match probe.answer() {
            Answer::Entry(Value::Bool(_)) if self.question.is_pass_fail() => None,
            Answer::Entry(entry) => Some(self.brief((self.shorten)(*entry)).to_string()),
            Answer::Fail(cause) => Some(printable(cause)),
            Answer::Skip => Some("skipped".into()),
        }
    }

    /// ` (value 12.5)`, ` (timeout)` or nothing.
    pub(super) fn aside(&self, probe: &Probe<Value>) -> String {
        match (self.detail(probe), probe.entry()) {
            (Some(number), Some(_)) => format!(" (value {number})"),
            (Some(cause), None) => format!(" ({cause})"),
            (None, _) => String::new(),
        }
    }

    /// `batch=4 seq=640 (value 12.5)`.
    pub(super) fn cell(&self, probe: &Probe<Value>) -> String {
        self.place(probe.index()) + &self.aside(probe)
    }

    /// `batch=4 seq=640`.
    pub(super) fn place(&self, cell: &[u64]) -> String {
        if cell.is_empty() { "the only cell".into() } else { self.grid().describe(cell) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_shares_read_well() {
        assert_eq!([0, 999, 1000, 12_345_678].map(grouped), ["0", "999", "1,000", "12,345,678"]);
        assert_eq!([1, 2].map(|n| counted(n, "probe")), ["1 probe", "2 probes"]);
        let shares = [0.0, 1e-9, 0.125, 0.99999, 1.0].map(percent);
        assert_eq!(shares, ["0%", "under 0.1%", "12.5%", "over 99.9%", "100%"]);
    }

    #[test]
    fn a_word_for_the_shell_stays_one_word() {
        assert_eq!(["a,b", "it's $x"].map(shell_word), ["a,b", r"'it'\''s $x'"]);
    }
}
