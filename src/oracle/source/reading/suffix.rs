//! The unit that follows a number, and times that are written in several parts.

use std::ops::Range;

use crate::unit::{Dimension, Quantity, Unit};

/// Units other than times and sizes that programs print with a prefix that suits the number.
const SCALED: &[&str] = &[
    "a", "b", "bit", "bits", "bps", "cycles", "flop", "flops", "g", "hz", "iops", "j", "m", "op",
    "ops", "pps", "qps", "req", "rps", "tps", "v", "w", "wh",
];
const PREFIXES: [char; 10] = ['p', 'n', 'u', 'µ', 'μ', 'm', 'k', 'g', 't', 'c'];
/// What makes a number a rank, which is no unit though it changes.
const ORDINALS: [&str; 4] = ["st", "nd", "rd", "th"];
/// Weeks, days, hours, minutes, seconds and three fractions of a second.
const MOST_PARTS: usize = 8;
/// What may stand between two parts of a time. The longer come first.
const JOINTS: [&str; 4] = [", and ", " and ", ", ", " "];

/// The word at the start of `text`, which may be a rate such as `MB/s`.
pub(super) fn word(text: &str) -> &str {
    let rest = text.trim_start_matches(|c: char| c.is_alphabetic() || "%/°".contains(c));
    text[..text.len() - rest.len()].trim_end_matches('/')
}

/// The unit that a word names. A time for each item, such as `ns/op`, is a time.
pub(super) fn unit(word: &str) -> Unit {
    let converts = |part: &str| Unit::new(part).scale().is_some();
    match word.split_once('/') {
        Some((amount, each)) if converts(amount) && !converts(each) => Unit::new(amount),
        _ => Unit::new(word),
    }
}

/// The unit of the number that ends at `end`. A word that touches the number is its unit. One
/// that stands apart must look like a unit, since the next word of a sentence may change freely.
pub(super) fn unit_after(line: &str, end: usize) -> Option<Unit> {
    let touching = word(&line[end..]);
    if !touching.is_empty() {
        return (!ORDINALS.contains(&touching)).then(|| unit(touching));
    }
    let rest = line[end..].trim_start();
    let rest = rest.strip_prefix(['[', '(']).unwrap_or(rest);
    let word = word(rest);
    let is_label = rest[word.len()..].starts_with(|c: char| c.is_ascii_digit() || "=_".contains(c))
        || word.eq_ignore_ascii_case("min") && line.to_lowercase().contains("max");
    (!is_label && looks_like_a_unit(word)).then(|| unit(word))
}

pub(super) fn looks_like_a_unit(word: &str) -> bool {
    let (unit, lower) = (Unit::new(word), word.to_lowercase());
    let base = lower.strip_prefix(PREFIXES).unwrap_or(&lower);
    let base = base.strip_prefix('i').filter(|base| base.starts_with('b')).unwrap_or(base);
    unit.scale().is_some()
        || unit.unclear_prefix().is_some()
        || word.contains(['%', '/', '°'])
        || Unit::new(&lower).multiple().is_some()
        // Alone, `a` is the article.
        || word != "a" && (SCALED.contains(&&*lower) || SCALED.contains(&base))
}

/// If the number at `picked.start` is one part of a time such as `1m30s`: the whole time, and where
/// it stands within `bounds`. Its unit is that of the last part that begins in `picked`.
pub(super) fn whole_time(
    line: &str,
    picked: Range<usize>,
    bounds: &Range<usize>,
) -> Option<(Quantity, Range<usize>)> {
    let mut own = part_at(line, picked.start)?;
    let (mut first, mut last) = (own.clone(), own.clone());
    // A comma or `and` that the pattern spells out ends the time.
    let joins = |a: &TimePart, b: &TimePart| {
        let is_spelt = b.span.start <= bounds.start || a.span.end >= bounds.end;
        a.leads(b) && (line[a.span.end..b.span.start].trim().is_empty() || !is_spelt)
    };
    for _ in 1..MOST_PARTS {
        if let Some(earlier) = part_before(line, first.span.start).filter(|p| joins(p, &first)) {
            first = earlier;
        }
        let joint = JOINTS.iter().find(|joint| line[last.span.end..].starts_with(**joint));
        let next = last.span.end + joint.map_or(0, |joint| joint.len());
        if let Some(later) = part_at(line, next).filter(|later| joins(&last, later)) {
            if later.span.start < picked.end {
                own = later.clone();
            }
            last = later;
        }
    }
    let span = first.span.start..last.span.end;
    let total = Quantity::from_parts_of_time(&line[span.clone()])?;
    Some((Quantity { value: total.in_unit(&own.unit)?, unit: Some(own.unit) }, span))
}

/// Where the days begin that stand before a clock at `start`, as in `1 day, 2:03:04`.
pub(super) fn days_before(line: &str, start: usize) -> Option<usize> {
    let (_, day) = Unit::new("d").scale()?;
    let mut first = part_before(line, start).filter(|part| part.is_whole && part.scale >= day)?;
    if let Some(weeks) = part_before(line, first.span.start).filter(|part| part.leads(&first)) {
        first = weeks;
    }
    Some(first.span.start)
}

/// A number and its unit of time.
#[derive(Clone)]
struct TimePart {
    span: Range<usize>,
    is_whole: bool,
    unit: Unit,
    scale: i128,
}

impl TimePart {
    /// Whether `next` goes on with the same time. `2 s 300 ms` is more often two columns.
    fn leads(&self, next: &Self) -> bool {
        let second = Unit::new("s").scale().map_or(0, |(_, scale)| scale);
        let touches = self.span.end == next.span.start;
        self.is_whole && self.scale > next.scale && (touches || self.scale > second)
    }
}

fn is_in_number(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn part_at(line: &str, start: usize) -> Option<TimePart> {
    let after = line[start..].trim_start_matches(is_in_number);
    let digits = &line[start..line.len() - after.len()];
    let after = after.strip_prefix(' ').unwrap_or(after);
    let rest = after.trim_start_matches(char::is_alphabetic);
    let unit = Unit::new(&after[..after.len() - rest.len()]);
    let (Dimension::Time, scale) = unit.scale()? else { return None };
    let span = start..line.len() - rest.len();
    (!digits.is_empty()).then(|| TimePart { span, is_whole: !digits.contains('.'), unit, scale })
}

fn part_before(line: &str, end: usize) -> Option<TimePart> {
    let before = JOINTS.iter().find_map(|joint| line[..end].strip_suffix(joint));
    let before = before.unwrap_or(&line[..end]);
    let digits = before.trim_end_matches(char::is_alphabetic);
    let digits = digits.strip_suffix(' ').unwrap_or(digits);
    part_at(line, digits.trim_end_matches(is_in_number).len())
        .filter(|part| part.span.end == before.len())
}
