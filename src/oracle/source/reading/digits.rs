//! Digits with thousands separators or a decimal comma.

use crate::Value;

/// The minus sign of typeset text.
pub(super) const MINUS: char = '−';

/// What the comma of a number was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comma {
    /// There is none, or it can only part thousands, as in `1,020.5` and `1,020,300`.
    Plain,
    /// It is a decimal point, as in `12,5`.
    Decimal,
    /// It parts thousands, as in `1,020`, unless the program writes decimal commas.
    Thousands,
}

/// Whether `c` can stand between two digits of one number. So can a space, but that more often
/// parts two numbers.
pub(super) fn is_separator(c: char) -> bool {
    matches!(c, '.' | ',' | '_' | '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}')
}

/// Reads a number with no sign, such as `1e-3`, `1,020.5`, `1'020` or `12,5`.
pub(super) fn parse(text: &str) -> Option<(Value, Comma)> {
    let text = text.replace(MINUS, "-");
    if let Ok(value) = text.parse() {
        return Some((value, Comma::Plain));
    }
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction, comma) = match mantissa.rfind(['.', ',']) {
        Some(at) if mantissa[at..].starts_with('.') => {
            (&mantissa[..at], &mantissa[at + 1..], Comma::Plain)
        }
        Some(at) if mantissa[..at].contains(',') => (mantissa, "", Comma::Plain),
        Some(_) if exponent.is_empty() && is_grouped(mantissa, ',') => {
            (mantissa, "", Comma::Thousands)
        }
        Some(at) => (&mantissa[..at], &mantissa[at + 1..], Comma::Decimal),
        None => (mantissa, "", Comma::Plain),
    };
    let whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None if whole.is_empty() => return None,
        None => whole.to_owned(),
        Some('.') if comma != Comma::Decimal => return None,
        Some(mark) => is_grouped(whole, mark).then(|| whole.replace(mark, ""))?,
    };
    let point = if fraction.is_empty() { "" } else { "." };
    Some((format!("{whole}{point}{fraction}{exponent}").parse().ok()?, comma))
}

/// Whether `text` is a whole number with `mark` between its thousands.
pub(super) fn is_grouped(text: &str, mark: char) -> bool {
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(mark).is_some_and(|(head, rest)| {
        (1..=3).contains(&head.len())
            && !head.starts_with('0')
            && all_digits(head)
            && rest.split(mark).all(|group| group.len() == 3 && all_digits(group))
    })
}
