//! Noticing a source whose draws are not fresh, as when it has a fixed seed.
//!
//! Verdicts, counts and rounded numbers repeat by chance, and say nothing. So exact repeats count
//! only if no cell has ever varied, and then only if the numbers have many digits, or are out of
//! order between cells: that is noise which no cell's own draws show.

use std::collections::BTreeMap;

use crate::order::{Cell, below};

/// The exact repeats that stop a search, and the fewer that void one that has ended.
const REPEATS_TO_STOP: u64 = 8;
const REPEATS_AT_END: u64 = 4;
/// Numbers that are out of order need this many times as many repeats, since coarse ones may
/// differ between cells and agree within them by chance.
const FACTOR_FOR_DISORDER: u64 = 5;
/// A number with more significant digits than this is not rounded for show.
const ROUNDED_DIGITS: usize = 5;
/// A number may be the mean of up to this many whole ones.
const LARGEST_DENOMINATOR: u32 = 1000;

/// What one limit's numbers say of their freshness.
#[derive(Default)]
pub(super) struct Repeats {
    /// Each cell's first number, by the limit's own indexes. It is dropped once a cell varies.
    first: BTreeMap<Cell, f64>,
    pub(super) has_varied: bool,
    is_disordered: bool,
    repeats: u64,
    precise_repeats: u64,
}

impl Repeats {
    /// Takes a draw's number, negated if low numbers pass.
    pub(super) fn record(&mut self, cell: Cell, value: f64) {
        if self.has_varied {
            return;
        }
        match self.first.get(&cell) {
            Some(&first) if first == value => {
                self.repeats += 1;
                self.precise_repeats += u64::from(is_precise(value));
            }
            Some(_) => *self = Self { has_varied: true, ..Self::default() },
            None => {
                self.is_disordered = self.is_disordered
                    || self.first.iter().any(|(other, &seen)| {
                        (seen > value && below(other, &cell))
                            || (seen < value && below(&cell, other))
                    });
                self.first.insert(cell, value);
            }
        }
    }

    pub(super) fn are_stale(&self, has_ended: bool) -> bool {
        let enough = if has_ended { REPEATS_AT_END } else { REPEATS_TO_STOP };
        self.precise_repeats >= enough
            || (self.is_disordered && self.repeats >= FACTOR_FOR_DISORDER * enough)
    }
}

/// Whether fresh noise would hardly ever give this number twice.
fn is_precise(value: f64) -> bool {
    // Twelve digits leave out the dust of arithmetic, as in 0.30000000000000004.
    let text = format!("{:.11e}", value.abs());
    let digits = text.split('e').next().unwrap_or_default().trim_end_matches('0').len() - 1;
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-13 * number.abs();
    digits > ROUNDED_DIGITS && !(1..=LARGEST_DENOMINATOR).any(|k| is_whole(value * f64::from(k)))
}
