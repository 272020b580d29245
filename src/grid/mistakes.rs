//! Lists that were meant as ranges.

use super::decimal::{Decimal, UnreadableDecimal};
use crate::text::quoted;

/// What is wrong with `spec` as a list, if it seems to stand for more values than it names.
pub(super) fn in_list(spec: &str) -> Option<String> {
    if let Some((before, after)) = around_ellipsis(spec) {
        let remedy = match range_for(&before, after) {
            Some(range) => format!("write {range}"),
            None => "write every value, or a range such as 10..500:10".to_owned(),
        };
        return Some(format!(
            "the dots in a list are not filled in: {remedy}. If they are a value, end the list with \
             a comma"
        ));
    }
    Some(format!(
        "{} looks like several values; an axis is one range, such as 1..100, or one list, such as \
         1,2,5. If it is one value, end the list with a comma",
        quoted(several_in_one(spec)?)
    ))
}

fn is_number(text: &str) -> bool {
    !matches!(Decimal::parse(text.trim()), Err(UnreadableDecimal::NotANumber))
}

/// The items before the dots of `10,20,...,500` or `10,20...500`, and the last one after them.
fn around_ellipsis(spec: &str) -> Option<(Vec<&str>, &str)> {
    let items: Vec<_> = spec.split(',').map(str::trim).collect();
    (1..items.len()).find_map(|place| {
        let item = items[place];
        let (head, tail) = item.split_once("...").or_else(|| item.split_once('…')).unzip();
        let (head, tail) = (head.unwrap_or("").trim(), tail.unwrap_or("").trim_matches(['.', ' ']));
        let has_dots = item.contains("...") || item.contains('…');
        // Two dots are also a folder, which seldom follows a number.
        let is_it = (has_dots || item == ".." && is_number(items[place - 1]))
            && [head, tail].iter().all(|part| part.is_empty() || is_number(part));
        let before =
            items[..place].iter().copied().chain(Some(head).filter(|head| !head.is_empty()));
        is_it.then(|| (before.collect(), items[place + 1..].last().copied().unwrap_or(tail)))
    })
}

/// The range that starts with the numbers `before` and ends at `end`, if they follow a rule.
fn range_for(before: &[&str], end: &str) -> Option<String> {
    let numbers: Vec<_> =
        before.iter().map(|text| Decimal::parse(text).ok()).collect::<Option<_>>()?;
    let ends = (end.is_empty() || is_number(end)).then(|| format!("{}..{end}", before[0]))?;
    // What leads from each number to the next, if that is always the same.
    let common = |between: fn(Decimal, Decimal) -> Option<String>| {
        let first = between(*numbers.first()?, *numbers.get(1)?)?;
        numbers
            .windows(2)
            .all(|pair| between(pair[0], pair[1]).as_ref() == Some(&first))
            .then_some(first)
    };
    let step = common(|a, b| Some(b.plus(a.negated())?.to_string()));
    let factor = common(|a, b| {
        let factor = b.value().to_f64() / a.value().to_f64();
        (factor.is_finite() && factor > 0.0).then(|| format!("x{}", factor as f32))
    });
    // A range with no end only grows, and one with no step has only whole numbers.
    let grows = numbers.is_sorted_by(|a, b| a.value() < b.value());
    let is_whole = |text| Decimal::parse(text).is_ok_and(|number| number.scale == 0);
    match step.or(factor) {
        _ if end.is_empty() && !grows => None,
        Some(stride) => Some(format!("{ends}:{}", stride.trim_start_matches('-'))),
        None => (numbers.len() == 1 && is_whole(before[0]) && is_whole(end)).then_some(ends),
    }
}

/// An item such as `1..5` among others, or a lone one such as `1-100` or `1 2 3`.
fn several_in_one(spec: &str) -> Option<&str> {
    if spec.contains(',') {
        let is_range =
            |item: &&str| item.split_once("..").is_some_and(|(start, _)| is_number(start));
        return spec.split(',').map(str::trim).find(is_range);
    }
    let is_gap = |c: char| c.is_whitespace() || "-–:;…".contains(c);
    let mut parts = spec.split(is_gap).filter(|part| !part.is_empty());
    (parts.clone().count() > 1 && parts.all(is_number)).then_some(spec)
}
