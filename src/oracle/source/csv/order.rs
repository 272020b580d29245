//! The orders that labels can have, and telling versions from numbers.

use std::{borrow::Cow, cmp::Ordering};

use super::error::TableFault;
use super::hint;
use crate::Value;
use crate::advice::Advice;
use crate::text::quoted;

/// A label's value, and its plain spelling.
pub(super) type SortNumber<'a> = (Value, Cow<'a, str>);

/// The values of an axis in order, and the index of each distinct label.
pub(super) type Ordered = (Vec<String>, Vec<u32>);

pub(super) fn as_in_file(labels: &[(&str, u32)]) -> Ordered {
    (labels.iter().map(|(text, _)| text.to_string()).collect(), (0..labels.len() as u32).collect())
}

pub(super) fn as_versions(labels: &[(&str, u32)]) -> Ordered {
    let mut order: Vec<_> = (0..labels.len()).collect();
    order.sort_by_cached_key(|&label| version_key(labels[label].0));
    rearranged(as_in_file(labels), &order)
}

/// Puts the values in a new order, which lists their present places.
pub(super) fn rearranged((mut values, mut indexes): Ordered, order: &[usize]) -> Ordered {
    let mut moved_to = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&place, index)| moved_to[place] = index);
    indexes.iter_mut().for_each(|index| *index = moved_to[*index as usize]);
    (order.iter().map(|&place| std::mem::take(&mut values[place])).collect(), indexes)
}

/// Equal numbers are one label, which has the shortest of their spellings.
pub(super) fn as_numbers(numbers: &[SortNumber]) -> Ordered {
    let mut order: Vec<_> = (0..numbers.len()).collect();
    order.sort_by(|&a, &b| {
        compare(&numbers[a], &numbers[b]).then(numbers[a].1.len().cmp(&numbers[b].1.len()))
    });
    let (mut values, mut indexes) = (Vec::new(), vec![0; numbers.len()]);
    for equal in order.chunk_by(|&a, &b| numbers[a].0 == numbers[b].0) {
        equal.iter().for_each(|&label| indexes[label] = values.len() as u32);
        values.push(numbers[equal[0]].1.to_string());
    }
    (values, indexes)
}

fn compare(a: &SortNumber, b: &SortNumber) -> Ordering {
    a.0.partial_cmp(&b.0).expect("a label is never NaN")
}

/// Runs of digits compare as whole numbers, and other runs as text.
pub(super) fn version_key(text: &str) -> Vec<(usize, &[u8])> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { whole_key(run) } else { (usize::MAX, run) })
        .collect()
}

/// Compares as the whole number of these digits does, however many they are.
fn whole_key(digits: &[u8]) -> (usize, &[u8]) {
    let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    (digits.len(), digits)
}

/// `3.10` as its two parts; a whole number has an empty second part.
fn parts(text: &str) -> Option<(&str, &str)> {
    let (major, minor) = text.split_once('.').unwrap_or((text, ""));
    major.bytes().chain(minor.bytes()).all(|byte| byte.is_ascii_digit()).then_some((major, minor))
}

/// Whether labels that all read as numbers are versions, which the file has in order already.
/// Where the two readings differ and the labels do not show which is meant, it warns or refuses.
pub(super) fn are_versions(
    name: &str,
    labels: &[(&str, u32)],
    numbers: &[SortNumber],
    warnings: &mut Vec<Advice>,
) -> Result<bool, TableFault> {
    let split = numbers.iter().map(|(_, plain)| parts(plain)).collect::<Option<Vec<_>>>();
    let ungrouped = labels
        .iter()
        .zip(numbers)
        .all(|((text, _), (_, plain))| text.chars().count() == plain.len());
    let Some(split) = split.filter(|_| ungrouped) else { return Ok(false) };
    let key = |label: usize| <[_; 2]>::from(split[label]).map(|part| whole_key(part.as_bytes()));
    let mut order: Vec<_> = (0..labels.len()).collect();
    order.sort_by_key(|&label| key(label));
    let is_zero = |label: usize| split[label].1.bytes().all(|digit| digit == b'0');
    let disagrees = |pair: &&[usize]| match compare(&numbers[pair[0]], &numbers[pair[1]]) {
        Ordering::Less => false,
        Ordering::Equal => key(pair[0]) != key(pair[1]) && !is_zero(pair[1]),
        Ordering::Greater => true,
    };
    let Some(pair) = order.windows(2).find(disagrees) else { return Ok(false) };

    // No program that writes 3.9 writes 3.1 as 3.10, and no version is 0.05 or, in practice, 1.25.
    let long_minors = || split.iter().filter(|(_, minor)| minor.len() > 1);
    let padded = long_minors().any(|(_, minor)| minor.ends_with('0') && !minor.starts_with('0'));
    let halved = |&(major, minor): &(&str, &str)| {
        minor.ends_with("25") || minor.ends_with("75") || major == "0" && minor.ends_with('5')
    };
    let fractions =
        long_minors().any(|(_, minor)| minor.starts_with('0')) || long_minors().all(halved);
    let below_one = split.iter().all(|(major, _)| *major == "0");
    let in_number_order = numbers.is_sorted_by(|a, b| compare(a, b).is_lt());
    if !padded && (fractions || below_one && in_number_order) {
        return Ok(false);
    }
    let (a, b) = (quoted(labels[pair[0]].0), quoted(labels[pair[1]].0));
    let cause =
        format!("the labels {a} and {b} of axis {} may be versions or numbers", quoted(name));
    let sort = |order| hint::sort(name, order);
    if order.is_sorted() {
        let assumed = format!("{cause}; they keep the file's order, unless you give ");
        warnings.push(Advice::warning(assumed).then(sort("number")));
        return Ok(true);
    }
    if !padded {
        let assumed = format!("{cause}; they are sorted as numbers, unless you give ");
        warnings.push(Advice::warning(assumed).then(sort("version")));
        return Ok(false);
    }
    // People write 0.10 beside 0.05, and 0.50 beside 0.125, to line the digits up.
    let plain: Vec<_> = numbers.iter().map(|(_, plain)| &**plain).collect();
    if fractions || !has_padded_minor(&plain) {
        return Ok(false);
    }
    let ways = sort("version").text(", ").then(sort("number")).text(" or ").then(sort("file"));
    Err(TableFault::ambiguous(Advice::error(format!("{cause}; give ")).then(ways)))
}

/// Whether one label has a last zero after its point and another has fewer digits there, as 3.10
/// and 3.9 have. No program writes fractions so.
pub(super) fn has_padded_minor(labels: &[&str]) -> bool {
    let minors = labels.iter().filter_map(|label| {
        let (_, rest) = label.split_once('.')?;
        rest.split(|c: char| !c.is_ascii_digit()).next()
    });
    let minors = || minors.clone().filter(|minor| !minor.is_empty() && !minor.starts_with('0'));
    let longest_padded = minors().filter(|minor| minor.ends_with('0')).map(str::len).max();
    minors().any(|minor| Some(minor.len()) < longest_padded)
}
