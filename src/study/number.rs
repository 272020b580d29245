//! Targets, thresholds and tolerances, which keep the digits that were typed.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use crate::grid::Decimal;
use crate::unit::{Quantity, Unit};
use crate::{ParseValueError, Value};

/// From here on a float has no fraction, and so cannot stand for a number that has one.
const NO_FRACTION: f64 = (1_u64 << 52) as f64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub(super) value: Value,
    /// Absent for infinities, for very long numbers, and for `1e30`, which stands for a float.
    exact: Option<Decimal>,
}

impl FromStr for Number {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let text = text.trim();
        let value: Value = text.parse()?;
        let is_float = text.contains(['e', 'E']) && value.to_f64().abs() >= NO_FRACTION;
        let exact = Decimal::parse(text).ok().filter(|exact| !is_float || exact.value() == value);
        Ok(exact.map_or(Self { value, exact }, Self::from))
    }
}

impl From<Value> for Number {
    fn from(value: Value) -> Self {
        // A float's shortest digits are what its writer typed.
        let typed = value.to_string().parse().ok().filter(|typed: &Self| typed.value == value);
        Self { value, exact: typed.and_then(|typed| typed.exact) }
    }
}

impl From<Decimal> for Number {
    fn from(exact: Decimal) -> Self {
        Self { value: exact.value(), exact: Some(exact) }
    }
}

impl Number {
    /// A value that no smaller entry reaches.
    pub(super) fn as_least(self) -> Value {
        self.vast().map_or(self.value, |exact| Value::Int(-exact.negated().floor()))
    }

    /// A value that every larger entry passes.
    pub(super) fn as_most(self) -> Value {
        self.vast().map_or(self.value, |exact| Value::Int(exact.floor()))
    }

    fn vast(self) -> Option<Decimal> {
        self.exact.filter(|_| self.value.to_f64().abs() >= NO_FRACTION)
    }

    /// The entries that are at most `tolerance` away, which is finite and not negative.
    pub(super) fn within(self, tolerance: Self) -> RangeInclusive<Value> {
        let exact = self.exact.zip(tolerance.exact).and_then(|(middle, reach)| {
            let (low, high) = (middle.plus(reach.negated())?, middle.plus(reach)?);
            Some(Self::from(low).as_least()..=Self::from(high).as_most())
        });
        exact.filter(|range| !range.is_empty()).unwrap_or_else(|| {
            match (self.value, tolerance.value) {
                (Value::Int(middle), Value::Int(reach)) => {
                    Value::Int(middle.saturating_sub(reach))
                        ..=Value::Int(middle.saturating_add(reach))
                }
                (middle, reach) => {
                    let low = Value::Float(middle.to_f64() - reach.to_f64());
                    let high = Value::Float(middle.to_f64() + reach.to_f64());
                    // Rounding must not leave out the target itself.
                    (if low < middle { low } else { middle })..=(if high > middle {
                        high
                    } else {
                        middle
                    })
                }
            }
        })
    }
}

/// A number that the user gave, with its unit of time or size if it has one.
#[derive(Clone, Debug)]
pub(super) struct Amount {
    pub(super) number: Number,
    pub(super) unit: Option<Unit>,
    /// Whether it was typed with a multiple, as in `10k`, and so is surely no time or size.
    pub(super) is_count: bool,
}

impl FromStr for Amount {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(number) = text.parse() {
            return Ok(Self { number, unit: None, is_count: false });
        }
        let (number, unit) = crate::unit::split_threshold(text.trim())?;
        let number: Number = number.parse().map_err(|error| format!("{error}"))?;
        let typed = Quantity { value: number.value, unit };
        Ok(match typed.multiple() {
            Some(_) => Self { is_count: true, ..typed.counted().into() },
            None => Self { number, unit: typed.unit, is_count: false },
        })
    }
}

impl From<Quantity> for Amount {
    fn from(Quantity { value, unit }: Quantity) -> Self {
        Self { number: value.into(), unit, is_count: false }
    }
}

impl Amount {
    /// The number in `unit`, unless one of the two is bare or they measure different things.
    pub(super) fn in_unit(&self, unit: Option<&Unit>) -> Option<Number> {
        if self.unit.as_ref() == unit {
            return Some(self.number);
        }
        let own = Quantity { value: self.number.value, unit: self.unit.clone() };
        own.in_unit(unit?).map(Number::from)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Quantity { value: self.number.value, unit: self.unit.clone() }.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn tolerances_are_added_exactly() {
        for (middle, reach, expected) in [
            ("0.3", "0.1", "0.2 0.4"),
            ("0.7", "0.1", "0.6 0.8"),
            ("9007199254740993", "1", "9007199254740992 9007199254740994"),
            ("9007199254740993", "0.5", "9007199254740993 9007199254740993"),
            ("-9007199254740993", "1.5", "-9007199254740994 -9007199254740992"),
            ("1e300", "1", "1e300 1e300"),
            ("-inf", "1", "-inf -inf"),
        ] {
            let range = number(middle).within(number(reach));
            assert_eq!(format!("{} {}", range.start(), range.end()), expected);
        }
    }

    #[test]
    fn thresholds_keep_their_side_past_two_to_the_53() {
        assert_eq!(number("9007199254740992.5").as_least(), Value::Int((1 << 53) + 1));
        assert_eq!(number("9007199254740993.5").as_most(), Value::Int((1 << 53) + 1));
        assert_eq!(number("9007199254740993.0").value, Value::Int((1 << 53) + 1));
        assert_eq!(number("1e30").as_least(), Value::Float(1e30));
    }
}
