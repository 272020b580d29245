//! How a number is held against a bound. This is the one place that turns an entry into a verdict.

use std::cmp::Ordering;

/// Floats from here up no longer hold every whole number.
pub(super) const EXACT_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// The relative error that reading three decimals and subtracting them can add up to.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Where an entry must lie to pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Below,
    AtMost,
    AtLeast,
    Above,
}

impl Relation {
    pub(crate) fn low_passes(self) -> bool {
        matches!(self, Self::Below | Self::AtMost)
    }

    /// Whether the bound itself fails.
    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }

    /// How `a` compares with `b`, where greater means further toward passing.
    pub(crate) fn compare<T: PartialOrd>(self, a: &T, b: &T) -> Option<Ordering> {
        if self.low_passes() { b.partial_cmp(a) } else { a.partial_cmp(b) }
    }

    /// Whether `entry` passes. `None` if it has no order, as NaN has none.
    pub(crate) fn passes<T: PartialOrd>(self, entry: &T, bound: &T) -> Option<bool> {
        let order = self.compare(entry, bound)?;
        Some(if self.is_strict() { order.is_gt() } else { order.is_ge() })
    }

    /// How far `entry` lies on the passing side of `bound`.
    pub(crate) fn margin(self, entry: f64, bound: f64) -> f64 {
        if self.low_passes() { bound - entry } else { entry - bound }
    }

    /// Whether an entry's verdict holds for its whole cone, though entries may be out of order by
    /// `slack`. So it does for an entry that is no number, and never by the luck of rounding.
    pub(crate) fn settles_cone(self, entry: f64, bound: f64, slack: f64) -> bool {
        let margin = self.margin(entry, bound);
        if slack == 0.0 || !margin.is_finite() {
            return true;
        }
        let is_whole = |x: f64| x.fract() == 0.0 && x.abs() < EXACT_FLOATS;
        if [entry, bound, slack].into_iter().all(is_whole) && margin.abs() == slack {
            // The cone may reach the bound itself, which has a verdict of its own.
            return (margin > 0.0) != self.is_strict();
        }
        margin.abs() > slack + ROUNDING * entry.abs().max(bound.abs()).max(slack)
    }
}

#[cfg(test)]
mod tests {
    use super::Relation::*;

    #[test]
    fn the_bound_passes_unless_the_relation_is_strict() {
        let verdicts = |entry| [Below, AtMost, AtLeast, Above].map(|r| r.passes(&entry, &5.0));
        assert_eq!(verdicts(4.0), [true, true, false, false].map(Some));
        assert_eq!(verdicts(5.0), [false, true, true, false].map(Some));
        assert_eq!(verdicts(f64::NAN), [None; 4]);
    }

    #[test]
    fn an_entry_one_slack_away_settles_its_cone_if_the_bound_has_its_verdict() {
        let settles =
            |entry| [Below, AtMost, AtLeast, Above].map(|r| r.settles_cone(entry, 5.0, 2.0));
        assert_eq!(settles(7.0), [true, false, true, false]);
        assert_eq!(settles(3.0), [false, true, false, true]);
        assert_eq!([settles(6.0), settles(8.0)], [[false; 4], [true; 4]]);
    }

    #[test]
    fn rounding_settles_nothing() {
        // As floats, 0.92 - 0.91 is more than 0.01.
        assert!(!AtLeast.settles_cone(0.91, 0.92, 0.01));
        assert!(AtLeast.settles_cone(0.909, 0.92, 0.01));
        assert!(!AtLeast.settles_cone(1e18 + 128.0, 1e18, 100.0));
    }
}
