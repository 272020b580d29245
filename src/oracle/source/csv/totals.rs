//! Telling a last row or column of totals from one of entries.

use super::field::{self, FieldKind};
use super::words::is_one_of;
use crate::Value;

const TOTALS: &[&str] = &["total", "totals", "grand total", "sum", "average", "mean"];

/// What pandas calls the margins of a pivot table. It may also be a setting, as in `threads=All`.
const MARGIN: &str = "All";

/// How far a sum may be from that of its rounded parts, as a share of it.
const ROUNDING: f64 = 1e-3;

/// The labels along one edge of a table, and the entries beside them at the far side.
pub(super) struct Edge<'a> {
    pub(super) labels: Vec<&'a str>,
    pub(super) entries: Vec<&'a str>,
}

/// Whether the last row, and the last column, hold totals.
pub(super) fn find(left: &Edge, top: &Edge) -> [bool; 2] {
    let [row, column] = [left, top].map(|edge| edge.labels.last().copied().unwrap_or_default());
    // `sum` and `mean` may be settings along both edges, among other words.
    let is_pivot = row == column
        && left.labels.len().min(top.labels.len()) > 2
        && (row == MARGIN || is_one_of(row, &TOTALS[..3]));
    if is_pivot { [true, true] } else { [left.ends_with_total(), top.ends_with_total()] }
}

impl Edge<'_> {
    fn ends_with_total(&self) -> bool {
        let Some((&last, others)) = self.labels.split_last() else { return false };
        let numbers =
            others.iter().rev().take(2).filter(|text| FieldKind::of(text) == FieldKind::Number);
        let follows_numbers = numbers.count() == 2;
        last.eq_ignore_ascii_case("grand total") && others.len() > 1
            || follows_numbers && is_one_of(last, TOTALS)
            || last == MARGIN && self.last_sums_up(follows_numbers)
    }

    /// Whether the last entry is the sum or the mean of the others; or, if `loosely`, anything that
    /// lies among them, where the last entry of a monotone line cannot.
    fn last_sums_up(&self, loosely: bool) -> bool {
        let number = |text: &&str| field::any_number(text).map(Value::to_f64);
        let [_heading, others @ .., last] = &self.entries[..] else { return false };
        let Some(last) = number(last) else { return false };
        let others: Vec<_> = others.iter().filter_map(number).collect();
        let sum: f64 = others.iter().sum();
        let is = |total: f64| (total - last).abs() <= ROUNDING * last.abs();
        let lies_among = others.iter().any(|&x| x < last) && others.iter().any(|&x| x > last);
        let exceeds_all = others.len() > 1 && others.iter().all(|&x| x < last);
        exceeds_all && is(sum) || lies_among && (loosely || is(sum / others.len() as f64))
    }
}
