//! Ranges of versions and of dates, whose values are text.

use jiff::{Span, civil::Date};

use super::decimal::{Decimal, padded_width};
use super::steps::Steps;
use crate::text::quoted;

/// Each label takes memory. This is more than any run of builds, and over 2,700 years of days.
const MAX_LABELS: u64 = 1_000_000;

/// The versions from `start` to `end`, which differ only in their last number.
pub(super) fn versions(start: &str, end: &str) -> Result<Vec<String>, String> {
    if end.is_empty() {
        return Err("versions do not go on for ever; give an end".into());
    }
    let ((stem, first), (end_stem, last)) = (split_version(start), split_version(end));
    if first.is_empty() || last.is_empty() {
        return Err("a version must end in a number, as in 1.56..1.85:version".into());
    }
    if stem != end_stem {
        return Err(
            "the two versions may differ only in their last number, since nothing says where \
                    the others roll over; give a list, such as 1.8,1.9,2.0"
                .into(),
        );
    }
    let number = |digits| Decimal::parse(digits).map_err(|_| "a version's number is too long");
    let width = padded_width(first).max(padded_width(last));
    let counts = counted(number(first)?.units, number(last)?.units, 1)?;
    Ok(counts.map(|count| format!("{stem}{}", count.padded(width))).collect())
}

/// Whether the two ends could be those of [`versions`].
pub(super) fn are_versions(start: &str, end: &str) -> bool {
    let ((stem, first), (end_stem, last)) = (split_version(start), split_version(end));
    stem == end_stem && ![stem, first, last].contains(&"") && !stem.starts_with(['-', '.'])
}

/// All before the last digits, and those.
fn split_version(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether `text` is three numbers with hyphens between them.
pub(super) fn looks_like_date(text: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split('-').count() == 3 && text.split('-').all(is_number)
}

/// The dates from `start` toward `end`, every `step` days.
pub(super) fn dates(start: &str, end: &str, step: Option<&str>) -> Result<Vec<String>, String> {
    if end.is_empty() {
        return Err("dates do not go on for ever; give an end".into());
    }
    let (first, last) = (date(start)?, date(end)?);
    let step = step.map_or(Ok(1), str::parse::<i64>);
    let step = step.map_err(|_| "the step must be a whole number of days, such as 7 for weeks")?;
    let offsets = counted(0, (last - first).get_days().into(), step.into())?;
    // An offset is at most the days between two dates, so it fits, and so does the sum.
    Ok(offsets.map(|days| (first + Span::new().days(days.units as i64)).to_string()).collect())
}

fn date(text: &str) -> Result<Date, String> {
    if !looks_like_date(text) || !text.split('-').map(str::len).eq([4, 2, 2]) {
        return Err(format!(
            "{} is not a date; write YYYY-MM-DD, such as 2024-07-20",
            quoted(text)
        ));
    }
    text.parse().map_err(|_| format!("{} is not a day of the calendar", quoted(text)))
}

fn counted(first: i128, last: i128, step: i128) -> Result<impl Iterator<Item = Decimal>, String> {
    let [first, last, step] = [first, last, step].map(|units| Decimal { units, scale: 0 });
    let steps = Steps::between(first, last, step)?;
    if steps.len > MAX_LABELS {
        return Err(format!("it has {} values, and the limit is {MAX_LABELS}", steps.len));
    }
    Ok((0..steps.len).map(move |index| steps.get(index)))
}
