//! What the text of one field says.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::error::TableFault;
use super::hint;
use super::options::CsvDecimal;
use super::words::{is_error, is_missing, is_nan, verdict};
use crate::Value;
use crate::text::quoted;
use crate::unit::Unit;

/// What may stand between thousands, besides the mark that is not the decimal one.
const GROUPERS: &[char] = &[' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Digits and signs as East Asian keyboards type them. Folding any more would read `10²` as 102.
const FULL_WIDTH: std::ops::RangeInclusive<char> = '＋'..='９';

/// What a field looks like, before the table's decimal mark is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldKind {
    Empty,
    Missing,
    Number,
    Verdict,
    Text,
}

impl FieldKind {
    pub(super) fn of(text: &str) -> Self {
        if text.is_empty() {
            Self::Empty
        } else if any_number(text).is_some() {
            Self::Number
        } else if is_missing(text) || is_nan(text) || is_error(text) {
            Self::Missing
        } else if verdict(text).is_some() {
            Self::Verdict
        } else {
            Self::Text
        }
    }
}

/// The number that `text` is under either decimal mark.
pub(super) fn any_number(text: &str) -> Option<Value> {
    let read = |decimal| number(text, decimal).map(|(value, _)| value);
    read(CsvDecimal::Point).or_else(|| read(CsvDecimal::Comma))
}

/// `12 ms` as `12` and its unit of time or size, or `21k` likewise. Text with no such unit is left whole.
pub(super) fn split_unit(text: &str) -> (&str, Option<Unit>) {
    let before = text.trim_end_matches(char::is_alphabetic);
    let digits = before.trim_end();
    if before.len() == text.len() || !digits.ends_with(|c: char| c.is_ascii_digit()) {
        return (text, None);
    }
    let unit = Unit::new(&text[before.len()..]);
    let is_known = unit.scale().is_some() || unit.multiple().is_some();
    if is_known { (digits, Some(unit)) } else { (text, None) }
}

/// The form in which spellings of one name or label are equal.
pub(super) fn folded(text: &str) -> String {
    text.trim().nfkc().flat_map(char::to_lowercase).collect()
}

/// The number that `text` is under this decimal mark, and its plain spelling.
pub(super) fn number(text: &str, decimal: CsvDecimal) -> Option<(Value, Cow<'_, str>)> {
    let (mark, other) = match decimal {
        CsvDecimal::Point => ('.', ','),
        CsvDecimal::Comma => (',', '.'),
    };
    if !text.contains(other)
        && let Ok(value) = text.parse()
    {
        return Some((value, text.into()));
    }
    if text.contains(|c| FULL_WIDTH.contains(&c)) {
        let narrow =
            |c: char| if FULL_WIDTH.contains(&c) { c.nfkc().next().unwrap_or(c) } else { c };
        let text: String = text.chars().map(narrow).collect();
        return number(&text, decimal).map(|(value, plain)| (value, plain.into_owned().into()));
    }
    let unsigned = text.strip_prefix(['-', '−']);
    let mut plain = String::from(if unsigned.is_some() { "-" } else { "" });
    let unsigned = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
    let (whole, fraction) =
        unsigned.split_once(mark).map_or((unsigned, None), |(w, f)| (w, Some(f)));
    let mut groups = whole.split(|c| c == other || GROUPERS.contains(&c));
    let first = groups.next()?;
    plain.push_str(first);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    for group in groups {
        let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
        if !(leads && group.len() == 3 && digits(group)) {
            return None;
        }
        plain.push_str(group);
    }
    if let Some(fraction) = fraction {
        plain.extend([".", fraction]);
    }
    Some((plain.parse().ok()?, plain.into()))
}

/// What some fields show of their decimal mark. Each witness is a field and its line.
#[derive(Debug, Default)]
pub(super) struct Marks<'a> {
    point: Option<(&'a str, u32)>,
    comma: Option<(&'a str, u32)>,
    /// Like `1,234`, which is a number under either mark.
    unclear_comma: Option<(&'a str, u32)>,
    unclear_point: Option<(&'a str, u32)>,
}

impl<'a> Marks<'a> {
    pub(super) fn of(fields: impl Iterator<Item = (&'a str, u32)>) -> Self {
        let mut marks = Self::default();
        for (text, line) in fields.filter(|(text, _)| text.contains(['.', ','])) {
            let witness = match (number(text, CsvDecimal::Point), number(text, CsvDecimal::Comma)) {
                (Some(_), None) => &mut marks.point,
                (None, Some(_)) => &mut marks.comma,
                (Some(_), Some(_)) if text.contains(',') => &mut marks.unclear_comma,
                (Some(_), Some(_)) => &mut marks.unclear_point,
                (None, None) => continue,
            };
            witness.get_or_insert((text, line));
        }
        marks
    }

    /// The mark, if some field allows only one.
    pub(super) fn proven(&self) -> Result<Option<CsvDecimal>, TableFault> {
        match (self.point, self.comma) {
            (Some((point, a)), Some((comma, b))) => Err(TableFault::ambiguous(hint::error(
                format!(
                    "{} on line {a} needs a decimal point, but {} on line {b} a decimal comma",
                    quoted(point),
                    quoted(comma)
                ),
                "; write them alike, and say which with {decimal point} or {decimal comma}",
            ))),
            (point, comma) => {
                Ok(point.map(|_| CsvDecimal::Point).or(comma.map(|_| CsvDecimal::Comma)))
            }
        }
    }

    /// The mark when none is proven. Semicolons come from the lands of the decimal comma.
    pub(super) fn assumed(&self, delimiter: u8) -> Result<CsvDecimal, TableFault> {
        match self.unclear_comma.or(self.unclear_point.filter(|_| delimiter == b';')) {
            None => Ok(CsvDecimal::Point),
            Some((text, line)) => Err(TableFault::ambiguous(hint::error(
                format!(
                    "line {line}: {} may have a decimal mark or a thousands separator",
                    quoted(text)
                ),
                "; give {decimal point} or {decimal comma}",
            ))),
        }
    }
}
