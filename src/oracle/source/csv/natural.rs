//! The order of labels that are not plain numbers, but are sizes, dates or versions.

use super::options::CsvDecimal;
use super::order::{has_padded_minor, version_key};
use super::{dates, sizes};

/// What the labels' own meaning says of their order.
#[derive(Debug, PartialEq)]
pub(super) enum Natural {
    /// They are words, and only the file orders them.
    Words,
    /// They run up or down already.
    InOrder,
    /// They are out of order. These are their places in the file, from the least to the greatest.
    Sorted(Vec<usize>),
    /// They hold numbers that are out of order, which may be meant.
    Doubtful,
    /// They are dates that are out of order, and the day cannot be told from the month.
    UnclearDates,
}

/// `decimal` is the table's mark, if it is known.
pub(super) fn order(labels: &[&str], decimal: Option<CsvDecimal>) -> Natural {
    let dates = dates::readings(labels);
    if !dates.is_empty() {
        return agreed(dates.iter().map(|dates| by(dates))).unwrap_or(Natural::UnclearDates);
    }
    let is_price_or_share = labels.iter().any(|label| label.contains(['%', '$', '€', '£']));
    let like_versions = !is_price_or_share && has_padded_minor(labels);
    let sizes = sizes::of(labels, decimal).map(|sizes| by(&sizes));
    let versions = || by(&labels.iter().map(|label| version_key(label)).collect::<Vec<_>>());
    match sizes {
        Some(sizes) if like_versions => {
            return agreed([sizes, versions()]).unwrap_or(Natural::Doubtful);
        }
        Some(sizes) => return sizes,
        None if are_versions(labels) => return versions(),
        None => {}
    }

    // Names with several numbers, such as `640x480`, may be in an order that somebody chose.
    // If they are sorted as text, nobody did.
    let as_text = labels.is_sorted() || labels.iter().rev().is_sorted();
    let guess = if let Some(dates) = dates::within_a_year(labels) {
        match by(&dates) {
            Natural::Sorted(_) if !as_text => return Natural::Words,
            order => Some(order),
        }
    } else if let Some(order) = by_lone_number(labels, decimal) {
        return order;
    } else if labels.iter().all(|label| skeleton(label).eq(skeleton(labels[0]))) {
        Some(versions())
    } else {
        let starts_with_digit = |label: &&str| label.starts_with(|c: char| c.is_ascii_digit());
        let is_suspect = as_text && labels.len() > 2 && labels.iter().all(starts_with_digit);
        return if is_suspect { Natural::Doubtful } else { Natural::Words };
    };
    match guess {
        Some(Natural::Sorted(_)) if !as_text => Natural::Doubtful,
        guess => guess.unwrap_or(Natural::Doubtful),
    }
}

/// The places of these keys, from the least to the greatest.
pub(super) fn ascending<K: PartialOrd>(keys: &[K]) -> Vec<usize> {
    let mut places: Vec<_> = (0..keys.len()).collect();
    places.sort_by(|&a, &b| keys[a].partial_cmp(&keys[b]).unwrap_or(std::cmp::Ordering::Equal));
    places
}

fn by<K: PartialOrd>(keys: &[K]) -> Natural {
    let in_order = keys.is_sorted() || keys.iter().rev().is_sorted();
    if in_order { Natural::InOrder } else { Natural::Sorted(ascending(keys)) }
}

/// The file's order if any reading has it, or else the one that all readings give.
fn agreed(readings: impl IntoIterator<Item = Natural>) -> Option<Natural> {
    let mut readings: Vec<_> = readings.into_iter().collect();
    if readings.contains(&Natural::InOrder) {
        return Some(Natural::InOrder);
    }
    readings.dedup();
    readings.pop().filter(|_| readings.is_empty())
}

/// Such as `1.10.2` and `v3.9`.
fn are_versions(labels: &[&str]) -> bool {
    let is_version = |label: &&str| {
        let mut parts = label.strip_prefix(['v', 'V']).unwrap_or(label).split('.');
        parts.all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let is_marked = |label: &&str| label.starts_with(['v', 'V']);
    labels.iter().all(is_version)
        && labels.iter().all(|label| is_marked(label) == is_marked(&labels[0]))
}

/// The text around a label's numbers.
fn skeleton(label: &str) -> impl Iterator<Item = &str> {
    label.split(|c: char| c.is_ascii_digit() || c == '.').filter(|part| !part.is_empty())
}

/// The order of names that differ only in one number or size, such as `ef=10`.
fn by_lone_number(labels: &[&str], decimal: Option<CsvDecimal>) -> Option<Natural> {
    let parts = varying_part(labels)?;
    let are_fractions = parts.iter().any(|part| part.starts_with("0."));
    let is_padded = are_versions(&parts) && has_padded_minor(&parts);
    let sizes = sizes::of(&parts, decimal).filter(|_| !is_padded).map(|sizes| by(&sizes));
    let may_be_versions = are_versions(&parts) && (sizes.is_none() || !are_fractions);
    let keys: Vec<_> = parts.iter().map(|part| version_key(part)).collect();
    let readings = Vec::from_iter(sizes.into_iter().chain(may_be_versions.then(|| by(&keys))));
    (!readings.is_empty()).then(|| agreed(readings).unwrap_or(Natural::Doubtful))
}

/// Each label without the text that all start and end with. No number is cut.
fn varying_part<'a>(labels: &[&'a str]) -> Option<Vec<&'a str>> {
    let (first, is_in_number) = (*labels.first()?, |c: char| c.is_ascii_digit() || c == '.');
    let cuts = || first.char_indices().map(|(at, _)| first.split_at(at)).chain([(first, "")]);
    let is_head = |head: &&str| labels.iter().all(|label| label.starts_with(head));
    let head = cuts().map(|(head, _)| head).take_while(is_head).last()?;
    let is_tail = |tail: &&str| labels.iter().all(|label| label[head.len()..].ends_with(tail));
    let tail = cuts().map(|(_, tail)| tail).find(is_tail)?.trim_start_matches(is_in_number);
    // An exponent and a sign belong to the number, but the hyphen of `gpt-2` does not.
    let mantissa = head.trim_end_matches(['-', '+']).strip_suffix(['e', 'E']);
    let mantissa = mantissa.filter(|rest| rest.ends_with(is_in_number));
    let head = mantissa.unwrap_or(head).trim_end_matches(is_in_number);
    let head = head
        .strip_suffix('-')
        .filter(|rest| !rest.ends_with(char::is_alphanumeric))
        .unwrap_or(head);
    Some(labels.iter().map(|label| &label[head.len()..label.len() - tail.len()]).collect())
}
