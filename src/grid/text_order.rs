//! Noticing a list that was sorted as text, as `ls` and `git tag` sort: `v1.10` before `v1.2`.

use std::collections::HashMap;

use super::list::first_turn;

/// If `items` are sorted as text, and that puts their numbers out of order: three that show it.
pub(super) fn misplaced(items: &[String]) -> Option<[&str; 3]> {
    if !items.is_sorted() && !items.iter().rev().is_sorted() {
        return None;
    }
    let are_versions = are_short_versions(items);
    // Only values that differ in nothing but their numbers are compared, as `2k` is with `16k`.
    let mut last_two: HashMap<Vec<&str>, Vec<&str>> = HashMap::new();
    items.iter().filter(|item| are_versions || !has_fraction(item)).find_map(|item| {
        let alike = last_two.entry(words(item)).or_default();
        alike.push(item);
        let three = <[&str; 3]>::try_from(&alike[..]).ok()?;
        alike.remove(0);
        first_turn(&three.map(numbers)).map(|_| three)
    })
}

/// Whether a point in `item` may be a decimal point, as in `lr0.25`, unlike in `v1.2` and `1.2.3`.
fn has_fraction(item: &str) -> bool {
    let mut points = item.as_bytes().windows(3).filter(|around| {
        around[0].is_ascii_digit() && around[1] == b'.' && around[2].is_ascii_digit()
    });
    points.next().is_some() && points.next().is_none() && !item.starts_with(['v', 'V'])
}

/// Whether they are such as `3.10` and `3.9`. Fractions would be written `3.1`, or else `3.90`.
pub(super) fn are_short_versions(items: &[String]) -> bool {
    let minors = || items.iter().filter_map(|item| Some(item.split_once('.')?.1));
    let is_long = |minor: &str| minor.len() > 1;
    minors().any(|minor| is_long(minor) && minor.ends_with('0'))
        && !minors().all(is_long)
        && !minors().any(|minor| is_long(minor) && minor.starts_with('0'))
        && !items.iter().any(|item| item.starts_with("0."))
}

/// The text between the numbers of `item`.
fn words(item: &str) -> Vec<&str> {
    item.split(|c: char| c.is_ascii_digit()).filter(|part| !part.is_empty()).collect()
}

/// Its runs of digits, in a form that compares as whole numbers do, however long they are.
fn numbers(item: &str) -> Vec<(usize, &str)> {
    let runs = item.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    runs.map(|run| run.trim_start_matches('0')).map(|digits| (digits.len(), digits)).collect()
}
