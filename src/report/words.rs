//! Numbers, lists and axes as a reader would write them.

use std::{fmt::Display, time::Duration};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::printable;
use crate::{Axis, Count, Value};

/// A float with more digits than this came from arithmetic, not from a person or a report.
const TIDY_DIGITS: usize = 12;
/// What such a float is cut to in text. JSON and CSV keep every digit.
const BRIEF_DIGITS: usize = 6;
/// The digits of a size that is only to be judged, not used.
const ROUGH_DIGITS: usize = 3;
/// The digits that tell any two floats apart.
const FLOAT_DIGITS: usize = 17;

/// A count with commas between its thousands.
pub(crate) fn grouped(count: impl Display) -> String {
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
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// A time in seconds, to the microsecond.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

/// `42s`, `3m 20s`, `2h 5m` or `1d 4h`.
pub(crate) fn clock(seconds: f64) -> String {
    match seconds.round() as u64 {
        s @ ..60 => format!("{s}s"),
        s @ ..3600 => format!("{}m {}s", s / 60, s % 60),
        s @ ..86_400 => format!("{}h {}m", s / 3600, s % 3600 / 60),
        s => format!("{}d {}h", grouped(s / 86_400), s % 86_400 / 3600),
    }
}

/// `; probing took 4.2s`, or nothing if it took no time.
pub(crate) fn probing_took(time: Duration) -> String {
    match time.as_secs_f64() {
        0.0 => String::new(),
        ..0.001 => "; probing took under 1ms".into(),
        ..1.0 => format!("; probing took {}ms", time.as_millis()),
        seconds @ ..10.0 => format!("; probing took {seconds:.1}s"),
        seconds => format!("; probing took {}", clock(seconds)),
    }
}

/// A share as a percentage that reads 0% or 100% only if it is.
pub(crate) fn percent(share: f64) -> String {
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
pub(crate) fn tidy(value: Value) -> Value {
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
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    joined(items, "and")
}

/// `a`, `a or b`, or `a, b or c`.
pub(super) fn either(items: impl IntoIterator<Item = String>) -> String {
    joined(items, "or")
}

fn joined(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let items: Vec<_> = items.into_iter().collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// An error with the place of its cell, unless it names that itself.
pub(crate) fn error_at(place: &str, error: &impl Display) -> String {
    let message = error.to_string();
    if message.contains(place) { message } else { format!("at {place}: {message}") }
}

pub(crate) fn name(axis: &Axis) -> String {
    printable(axis.name())
}

pub(crate) fn label(axis: &Axis, index: u64) -> String {
    printable(&axis.text(index))
}

/// `batch: 256 values, from 1 to 256`.
pub(crate) fn axis_summary(axis: &Axis) -> String {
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

/// The columns that `text` takes in a terminal.
pub(super) fn width(text: &str) -> usize {
    UnicodeWidthStr::width(text)
}

/// `text`, cut to at most `most` columns.
pub(super) fn truncated(text: &str, most: usize) -> String {
    if width(text) <= most {
        return text.to_owned();
    }
    let mut taken = 1;
    let kept = text.chars().take_while(|&c| {
        taken += UnicodeWidthChar::width(c).unwrap_or(0);
        taken <= most
    });
    kept.chain(['…']).collect()
}

/// A label that is cut to `most` columns, unless it is a number and would then read as another.
pub(super) fn short_label(axis: &Axis, index: u64, most: usize) -> String {
    let text = label(axis, index);
    if axis.grows().is_some() { text } else { truncated(&text, most) }
}

/// `a, b, c and 7 more`, where `most` is 3.
pub(super) fn first_few(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let rest = items.len().saturating_sub(most);
    listed(items.take(most).chain((rest > 0).then(|| format!("{} more", grouped(rest)))))
}

/// A number that says how large something is, such as a gap, and so needs few digits.
pub(super) fn rough(size: f64) -> Value {
    rounded(size.into(), ROUGH_DIGITS)
}

/// A chance as a percentage with the digits that it was given with, such as `99.95%`.
pub(super) fn chance(share: f64) -> String {
    format!("{}%", tidy((100.0 * share).into()))
}

/// `number` in few digits, but enough to show its side of each of `bounds`.
pub(super) fn brief(number: Value, bounds: &[Value]) -> Value {
    if tidy(number) == number {
        return number;
    }
    let keeps_sides = |short: &Value| {
        bounds.iter().all(|bound| short.partial_cmp(bound) == number.partial_cmp(bound))
    };
    (BRIEF_DIGITS..FLOAT_DIGITS)
        .map(|digits| rounded(number, digits))
        .find(keeps_sides)
        .unwrap_or(number)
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
    fn wide_characters_count_double() {
        assert_eq!(
            ["abc", "abcde", "日本語"].map(|text| truncated(text, 4)),
            ["abc", "abc…", "日…"]
        );
    }
}
