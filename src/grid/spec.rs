//! Reading `NAME=SPEC`.

use super::axis::Values;
use super::decimal::{Decimal, MAX_DIGITS, Unreadable};
use super::geometric::Geometric;
use super::steps::Steps;
use super::{Axis, GridError};
use crate::text::quoted;

const FORMS: &str = "a range looks like 1..100, 0.1..1:0.05, 1..4096:x2 or 1..";

pub(super) fn parse(text: &str) -> Result<Axis, GridError> {
    let (name, spec) = split(text)?;
    let refuse = |reason| GridError::Unreadable { text: text.to_owned(), reason };
    if spec.starts_with('@') {
        return Err(refuse("only the command line reads values from a file".into()));
    }
    if !spec.contains(',') && has_range_dots(spec) {
        Ok(Axis::with_values(name, range(spec).map_err(refuse)?))
    } else {
        Axis::list(name, items(spec).map_err(refuse)?)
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

fn range(spec: &str) -> Result<Values, String> {
    if spec.contains("...") {
        return Err(format!("it has three dots in a row; {FORMS}"));
    }
    let (start, rest) = spec.split_once("..").ok_or(FORMS)?;
    let (end, step) = match rest.split_once(':') {
        Some((end, step)) => (end.trim(), Some(step.trim())),
        None => (rest.trim(), None),
    };
    let start = number(start.trim(), "start")?;
    let one = Decimal { units: 1, scale: 0 };
    if end.is_empty() {
        if step.is_some() || start.scale > 0 || i64::try_from(start.units).is_err() {
            return Err("with no end, the start must be a whole number of 64 bits, and there is \
                        no step; give an end"
                .into());
        }
        let end = Decimal { units: i64::MAX.into(), scale: 0 };
        return Steps::between(start, end, one).map(Values::Open);
    }
    let end = number(end, "end")?;
    match step.map(|step| (step, step.strip_prefix('x'))) {
        Some((_, Some(factor))) => {
            let range = Geometric::new(start, end, number(factor, "factor")?)?;
            Ok(Values::Geometric(range.into()))
        }
        Some((step, None)) => Steps::between(start, end, number(step, "step")?).map(Values::Steps),
        None if start.scale > 0 || end.scale > 0 => {
            Err("a range with fractions needs a step, such as 0.1..1:0.05".into())
        }
        None => Steps::between(start, end, one).map(Values::Steps),
    }
}

fn number(text: &str, role: &str) -> Result<Decimal, String> {
    Decimal::parse(text).map_err(|why| match why {
        Unreadable::NotANumber if text.is_empty() => format!("the {role} is missing; {FORMS}"),
        Unreadable::NotANumber => format!("the {role} {} is not a number; {FORMS}", quoted(text)),
        Unreadable::TooManyDigits => format!("the {role} has more than {MAX_DIGITS} digits"),
    })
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
    let is_number =
        |text: &str| !matches!(Decimal::parse(text.trim()), Err(Unreadable::NotANumber));
    let suspect = if spec.ends_with(',') {
        None
    } else if spec.contains(',') {
        items.clone().find(|item| item.split_once("..").is_some_and(|(start, _)| is_number(start)))
    } else {
        let is_gap = |c: char| c.is_whitespace() || "-–:;…".contains(c);
        let mut parts = spec.split(is_gap).filter(|part| !part.is_empty());
        (parts.clone().count() > 1 && parts.all(is_number)).then_some(spec)
    };
    match suspect {
        Some(item) => Err(format!(
            "{} looks like several values; an axis is one range, such as 1..100, or one list, \
             such as 1,2,5. If it is one value, end the list with a comma",
            quoted(item)
        )),
        None => Ok(items),
    }
}
