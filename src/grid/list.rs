//! Values that are given one by one.

use std::fmt::Write;

use super::error::{GridError, MAX_LIST};
use crate::Value;

/// Distinct values, in the order given.
#[derive(Debug)]
pub(super) struct List {
    pub(super) items: Vec<String>,
    /// The indexes, in the order of their text.
    by_text: Vec<u32>,
    /// The values, if they are finite numbers in strict order.
    coordinates: Option<Vec<f64>>,
    numbers_in_json: bool,
    /// Whether the values are the versions or the dates of a range, which are never numbers.
    pub(super) are_labels: bool,
}

impl List {
    pub(super) fn new(axis: &str, items: impl Iterator<Item = String>) -> Result<Self, GridError> {
        let items: Vec<String> = items.take(MAX_LIST + 1).collect();
        if items.len() > MAX_LIST {
            return Err(GridError::TooManyValues(axis.to_owned()));
        }
        let item = |index: u32| &items[index as usize];
        let mut by_text: Vec<u32> = (0..items.len() as u32).collect();
        by_text.sort_unstable_by_key(|&index| item(index));
        if let Some(pair) = by_text.windows(2).find(|pair| item(pair[0]) == item(pair[1])) {
            let value = item(pair[0]).clone();
            return Err(GridError::DuplicateValue { axis: axis.to_owned(), value });
        }
        let finite = |item: &String| item.parse().ok().filter(|x: &f64| x.is_finite());
        let coordinates = items.iter().map(finite).collect::<Option<Vec<f64>>>();
        let coordinates = coordinates.filter(|numbers| {
            numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
        });
        let numbers_in_json = items.iter().all(|item| reads_back(item));
        Ok(Self { items, by_text, coordinates, numbers_in_json, are_labels: false })
    }

    /// The same values, as the labels of a range.
    pub(super) fn into_labels(self) -> Self {
        Self { coordinates: None, numbers_in_json: false, are_labels: true, ..self }
    }

    pub(super) fn number(&self, index: u64) -> Option<Value> {
        self.items[index as usize].parse().ok().filter(|_| !self.are_labels)
    }

    pub(super) fn position(&self, text: &str) -> Option<u64> {
        let rank = self.by_text.binary_search_by(|&i| self.items[i as usize].as_str().cmp(text));
        Some(self.by_text[rank.ok()?].into())
    }

    pub(super) fn coordinate(&self, index: u64) -> f64 {
        self.coordinates.as_ref().map_or(index as f64, |numbers| numbers[index as usize])
    }

    pub(super) fn json(&self, index: u64) -> String {
        let item = &self.items[index as usize];
        if self.numbers_in_json { item.clone() } else { json_string(item) }
    }

    /// Whether the values are plainly numbers in order, and not versions such as `3.9,3.10`.
    pub(super) fn is_ordered(&self) -> bool {
        self.coordinates.is_some() && self.numbers_in_json
    }

    /// If the values are numbers that run neither up nor down, and are no versions that do: the
    /// first index at which they turn.
    pub(super) fn turn(&self) -> Option<usize> {
        let numbers = (0..self.items.len() as u64).map(|index| self.number(index));
        let turn = first_turn(&numbers.collect::<Option<Vec<_>>>()?)?;
        let version =
            |item: &String| item.split('.').map(|part| part.parse::<u64>().ok()).collect();
        let versions: Option<Vec<Vec<u64>>> = self.items.iter().map(version).collect();
        versions.is_none_or(|versions| first_turn(&versions).is_some()).then_some(turn)
    }

    /// Whether the values are positive, and more evenly spread on a log scale than on a plain one.
    pub(super) fn is_geometric(&self) -> bool {
        let Some(numbers) = &self.coordinates else { return false };
        let unevenness = |scale: fn(f64) -> f64| {
            let gaps = numbers.windows(2).map(|pair| (scale(pair[1]) - scale(pair[0])).abs());
            gaps.clone().fold(0.0, f64::max) / gaps.fold(f64::INFINITY, f64::min)
        };
        numbers.iter().all(|&x| x > 0.0) && unevenness(f64::ln) < unevenness(|x| x)
    }
}

/// The index after which `items` have both risen and fallen.
pub(super) fn first_turn<T: PartialOrd>(items: &[T]) -> Option<usize> {
    let rise = items.windows(2).position(|pair| pair[0] < pair[1])?;
    Some(rise.max(items.windows(2).position(|pair| pair[0] > pair[1])?))
}

/// Whether a program that reads `item` as a JSON number could write the same text again.
fn reads_back(item: &str) -> bool {
    if let Ok(whole) = item.parse::<i128>() {
        return whole.to_string() == item;
    }
    // Python and C give an exponent a sign and two digits.
    let shortest = item.replacen("e+", "e", 1).replacen("e-0", "e-", 1);
    item.parse::<f64>().is_ok_and(|x| {
        x.is_finite()
            && (format!("{x:?}") == shortest || (item.contains('.') && x.to_string() == item))
    })
}

fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            c if c.is_control() => write!(json, "\\u{:04x}", u32::from(c)).expect("text grows"),
            c => json.push(c),
        }
    }
    json + "\""
}
