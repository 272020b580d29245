//! What a probe gives back.

use std::{cmp::Ordering, fmt, str::FromStr};

use crate::text::quoted;

/// The result of one probe.
///
/// ```
/// use monoseek::Answer;
///
/// assert_eq!(Answer::from(12.5), Answer::Entry(12.5));
/// assert_eq!(Answer::<f64>::Skip.entry(), None);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer<T> {
    /// The cell's entry.
    Entry(T),
    /// The cell fails whatever the threshold, for the given cause, such as `"timeout"`.
    Fail(String),
    /// The cell cannot be tested. The search goes around it.
    Skip,
}

impl<T> Answer<T> {
    /// The entry, if the probe gave one.
    pub fn entry(&self) -> Option<&T> {
        match self {
            Self::Entry(entry) => Some(entry),
            Self::Fail(_) | Self::Skip => None,
        }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Entry(entry) => Answer::Entry(change(entry)),
            Self::Fail(cause) => Answer::Fail(cause),
            Self::Skip => Answer::Skip,
        }
    }
}

impl<T> From<T> for Answer<T> {
    fn from(entry: T) -> Self {
        Self::Entry(entry)
    }
}

/// An entry whose type is known only at run time, as from a file, a command or a URL.
///
/// Values of different kinds compare exactly. A pass counts as 1 and a fail as 0.
///
/// ```
/// use monoseek::Value;
///
/// let odd: Value = "9007199254740993".parse()?;
/// assert!(odd > Value::Float(9007199254740992.0));
/// assert_eq!(Value::Bool(true), Value::Int(1));
/// # Ok::<(), monoseek::ParseValueError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A pass or a fail.
    Bool(bool),
    /// A whole number.
    Int(i128),
    /// Any other number.
    Float(f64),
}

impl Value {
    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Bool(passes) => f64::from(passes),
            Self::Int(whole) => whole as f64,
            Self::Float(float) => float,
        }
    }

    pub(crate) fn negated(self) -> Self {
        let exact = self.as_int().and_then(i128::checked_neg);
        exact.map_or(Self::Float(-self.to_f64()), Self::Int)
    }

    fn as_int(self) -> Option<i128> {
        match self {
            Self::Bool(passes) => Some(passes.into()),
            Self::Int(whole) => Some(whole),
            Self::Float(_) => None,
        }
    }
}

fn compare_exactly(whole: i128, float: f64) -> Option<Ordering> {
    // Rounding keeps order, so only a tie needs a closer look; a tied float is whole.
    match (whole as f64).partial_cmp(&float)? {
        Ordering::Equal if float >= i128::MAX as f64 => Some(Ordering::Less),
        Ordering::Equal => Some(whole.cmp(&(float as i128))),
        order => Some(order),
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.as_int(), other.as_int()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            (Some(a), None) => compare_exactly(a, other.to_f64()),
            (None, Some(b)) => compare_exactly(b, self.to_f64()).map(Ordering::reverse),
            (None, None) => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bool(passes) => passes.fmt(f),
            Self::Int(whole) => whole.fmt(f),
            Self::Float(x) if x == 0.0 || (1e-5..1e15).contains(&x.abs()) => x.fmt(f),
            Self::Float(x) => fmt::LowerExp::fmt(&x, f),
        }
    }
}

/// Text that is not a number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} is not a number", quoted(.0))]
pub struct ParseValueError(String);

/// Reads a number, such as `12`, `-0.5`, `1e-3` or `inf`. `nan` is refused.
impl FromStr for Value {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Ok(whole) = text.parse() {
            return Ok(Self::Int(whole));
        }
        match text.parse::<f64>() {
            Ok(float) if !float.is_nan() => Ok(Self::Float(float)),
            _ => Err(ParseValueError(text.to_owned())),
        }
    }
}

macro_rules! value_from {
    ($variant:ident: $($source:ty),+) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )+};
}
value_from!(Bool: bool);
value_from!(Int: i8, i16, i32, i64, i128, u8, u16, u32, u64);
value_from!(Float: f32, f64);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_and_floats_compare_exactly() {
        let power = 1_i128 << 53;
        assert!(Value::Int(power + 1) > Value::Float(power as f64));
        assert!(Value::Float(-power as f64) > Value::Int(-power - 1));
        assert!(Value::Int(i128::MAX) < Value::Float(i128::MAX as f64));
        assert_eq!(Value::Int(i128::MIN), Value::Float(i128::MIN as f64));
        assert!(Value::Int(2) < Value::Float(2.5));
        assert_eq!(Value::Int(0).partial_cmp(&Value::Float(f64::NAN)), None);
    }

    #[test]
    fn what_is_shown_reads_back() {
        for x in [0.1, 1e-300, -1e300, 2f64.powi(60), f64::INFINITY, 3.0] {
            assert_eq!(Value::Float(x).to_string().parse(), Ok(Value::Float(x)));
        }
        for text in ["nan", "", "12 ms", "true"] {
            assert!(text.parse::<Value>().is_err(), "{text}");
        }
    }
}
