//! Reading `NAME=SPEC`.

use std::str::FromStr;

use super::axis::{Axis, Values};
use super::error::GridError;
use super::list::List;
use super::range::FORMS;
use super::{labels, mistakes, suffix};

impl Axis {
    /// Reads `NAME=SPEC`, where the name has letters, digits and `_`.
    ///
    /// | SPEC | values |
    /// | --- | --- |
    /// | `1..100`, `100..1`, `-5..5` | whole numbers, both ends included |
    /// | `001..250` | the same, whose [`text`](Self::text) keeps the zeros |
    /// | `0.1..1:0.05` | exact decimal steps |
    /// | `1..4096:x2`, `1..0.01:x0.5` | start × factor^k; if both ends are whole, rounded to whole numbers without repeats, and otherwise to 15 digits |
    /// | `1..100:2%`, `100..1:2%` | each 2% above or below the last, to 15 digits |
    /// | `1..`, `8..:8`, `1..:x2`, `0.1..:2%` | no upper end: a search goes out by doubling, up to `i64::MAX`, or in fractional steps up to 2^53 |
    /// | `16m..512m`, `64MiB..8GiB:x2`, `10ms..1s:10ms` | numbers whose [`text`](Self::text) ends in the smallest of the suffixes |
    /// | `1.56..1.85:version` | versions, whose last part counts: `1.69`, `1.70`, `1.71` |
    /// | `2024-07-20..2024-11-01`, with `:7` for weeks | dates |
    /// | `small,medium,large` | a list, in the order given |
    ///
    /// A range never passes its end, and holds it only if a step lands on it.
    ///
    /// ```
    /// use monoseek::Axis;
    ///
    /// let rate = Axis::parse("rate=0.1..1:0.05")?;
    /// assert_eq!([rate.text(1), rate.text(4)], ["0.15", "0.3"]);
    /// assert_eq!(Axis::parse("rust=1.56..1.85:version")?.text(14), "1.70");
    /// assert!(Axis::parse("n=1...5").is_err());
    /// # Ok::<(), monoseek::GridError>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, GridError> {
        let (name, spec) = split(text)?;
        let refuse = |reason| GridError::Unreadable { text: text.to_owned(), reason };
        if spec.starts_with('@') {
            return Err(refuse("a spec reads no file: give its values as a list".into()));
        }
        if spec.contains(',') || !has_range_dots(spec) {
            return Self::list(name, items(spec).map_err(refuse)?);
        }
        let (start, end, step) = parts(spec).map_err(refuse)?;
        let labels = match step {
            Some("version") => labels::versions(start, end),
            _ if labels::looks_like_date(start) => labels::dates(start, end, step),
            _ => return suffix::range(name, start, end, step).map_err(refuse),
        };
        let list = List::new(name, labels.map_err(refuse)?.into_iter())?.into_labels();
        Ok(Self::with_values(name, Values::List(list.into())))
    }
}

/// The same as [`Axis::parse`].
impl FromStr for Axis {
    type Err = GridError;

    fn from_str(text: &str) -> Result<Self, GridError> {
        Self::parse(text)
    }
}

/// The name and the values of `NAME=SPEC`.
pub(crate) fn split(text: &str) -> Result<(&str, &str), GridError> {
    let refuse = |reason: &str| GridError::Unreadable { text: text.into(), reason: reason.into() };
    let (name, spec) =
        text.split_once('=').ok_or_else(|| refuse("write NAME=VALUES, such as batch=1..256"))?;
    let name = name.trim();
    if !is_name(name) {
        return Err(refuse("a name has letters, digits and `_`, and does not start with a digit"));
    }
    Ok((name, spec.trim()))
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether there are two dots other than those of a path such as `../data`.
fn has_range_dots(text: &str) -> bool {
    text.split(['/', '\\']).any(|part| part.contains("..") && (part != ".." || text == ".."))
}

/// The start, the end and the step of `START..END:STEP`.
fn parts(spec: &str) -> Result<(&str, &str, Option<&str>), String> {
    if spec.contains("...") {
        return Err(format!("it has three dots in a row; {FORMS}"));
    }
    let (start, rest) = spec.split_once("..").ok_or(FORMS)?;
    let (end, step) = rest.split_once(':').map_or((rest, None), |(end, step)| (end, Some(step)));
    Ok((start.trim(), end.trim(), step.map(str::trim)))
}

/// The items of a list. One that ends in a comma may hold items that look like mistyped ranges.
fn items(spec: &str) -> Result<impl Iterator<Item = &str>, String> {
    if spec.is_empty() {
        return Err(format!("it has no values; a list looks like small,large and {FORMS}"));
    }
    let items = spec.strip_suffix(',').unwrap_or(spec).split(',').map(str::trim);
    if items.clone().any(str::is_empty) {
        return Err("one of its values is empty".into());
    }
    let mistake = if spec.ends_with(',') { None } else { mistakes::in_list(spec) };
    mistake.map_or(Ok(items), Err)
}
