//! Units of time and size, and numbers that carry one.

use std::{fmt, sync::Arc};

use crate::Value;

/// The unit of a number as it was written, such as `ms` or `GiB`. Any word is a unit, but only
/// those of time and size convert.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unit(Arc<str>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Time,
    Size,
}

impl Unit {
    pub(crate) fn new(text: &str) -> Self {
        Self(text.into())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// What it measures, and how many nanoseconds or bytes it is.
    pub(crate) fn scale(&self) -> Option<(Dimension, i128)> {
        let time = |nanoseconds| Some((Dimension::Time, nanoseconds));
        match self.as_str() {
            "ns" => time(1),
            "us" | "µs" | "μs" => time(1_000),
            "ms" => time(1_000_000),
            "s" => time(1_000_000_000),
            "min" => time(60_000_000_000),
            "h" => time(3_600_000_000_000),
            "B" => Some((Dimension::Size, 1)),
            size => {
                let (prefix, base) = match size.strip_suffix("iB") {
                    Some(prefix) => (prefix, 1024_i128),
                    None => (size.strip_suffix('B')?, 1000),
                };
                let power = ["K", "M", "G", "T", "P"]
                    .iter()
                    .position(|known| prefix == *known || (prefix == "k" && *known == "K"))?;
                Some((Dimension::Size, base.pow(power as u32 + 1)))
            }
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A number or a verdict, with its unit if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) value: Value,
    pub(crate) unit: Option<Unit>,
}

impl Quantity {
    /// The number in `unit`, or `None` if it is bare or measures something else.
    pub(crate) fn in_unit(&self, unit: &Unit) -> Option<Value> {
        let own = self.unit.as_ref()?;
        if own == unit {
            return Some(self.value);
        }
        let ((from_kind, from), (to_kind, to)) = (own.scale()?, unit.scale()?);
        (from_kind == to_kind).then(|| Value::Float(self.value.to_f64() * from as f64 / to as f64))
    }
}

impl From<Value> for Quantity {
    fn from(value: Value) -> Self {
        Self { value, unit: None }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(f, "{} {unit}", self.value),
            None => self.value.fmt(f),
        }
    }
}
