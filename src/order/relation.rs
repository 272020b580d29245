//! How a number is held against a bound. This is the one place that turns an entry into a verdict.

use std::cmp::Ordering;

/// Floats from here up no longer hold every whole number.
pub(super) const EXACT_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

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
}
