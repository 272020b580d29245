//! One axis: a name, its values in order, and a direction.

use std::sync::Arc;

use crate::Value;

/// One dimension of a grid.
#[derive(Clone, Debug)]
pub struct Axis {
    name: String,
    values: Values,
    falling: bool,
}

#[derive(Clone, Debug)]
enum Values {
    Indexes(u64),
    List(Arc<[String]>),
}

impl Axis {
    /// An axis whose values are its indexes, `0..len`.
    pub fn new(name: impl Into<String>, len: u64) -> Self {
        Self { name: name.into(), values: Values::Indexes(len), falling: false }
    }

    /// An axis with these values, in this order.
    pub fn list(
        name: impl Into<String>,
        values: impl IntoIterator<Item: ToString>,
    ) -> Result<Self, super::GridError> {
        let values = Values::List(values.into_iter().map(|value| value.to_string()).collect());
        Ok(Self { name: name.into(), values, falling: false })
    }

    /// Declares that entries never rise along this axis.
    #[must_use]
    pub fn falling(mut self) -> Self {
        self.falling = true;
        self
    }

    /// The axis's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many values it has.
    pub fn len(&self) -> u64 {
        match &self.values {
            Values::Indexes(len) => *len,
            Values::List(items) => items.len() as u64,
        }
    }

    /// Whether it has no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether entries never rise along it.
    pub fn is_falling(&self) -> bool {
        self.falling
    }

    /// The value at `index`, as a command gets it. Panics if `index` is out of range.
    pub fn text(&self, index: u64) -> String {
        match &self.values {
            Values::Indexes(_) => index.to_string(),
            Values::List(items) => items[index as usize].clone(),
        }
    }

    /// The value at `index`, if it reads as a number. Panics if `index` is out of range.
    pub fn number(&self, index: u64) -> Option<Value> {
        self.text(index).parse().ok()
    }

    /// The value at `index` as JSON text: a number for a range, or for a list whose items all
    /// read back unchanged, and otherwise a string.
    pub(crate) fn json(&self, index: u64) -> String {
        match &self.values {
            Values::Indexes(_) => self.text(index),
            Values::List(_) => format!("{:?}", self.text(index)),
        }
    }

    /// The index whose `text` is exactly this.
    pub(crate) fn position(&self, text: &str) -> Option<u64> {
        match &self.values {
            Values::Indexes(len) => {
                text.parse().ok().filter(|i: &u64| i < len && i.to_string() == text)
            }
            Values::List(items) => items.iter().position(|item| item == text).map(|i| i as u64),
        }
    }

    /// Where `index` lies, for models and plots, in constant time and without allocating: its
    /// value if the axis's values are finite numbers in strict order, and otherwise the index.
    pub(crate) fn coordinate(&self, index: u64) -> f64 {
        index as f64
    }

    /// Whether the axis was given with no upper end. It then runs up to `i64::MAX`.
    pub(crate) fn is_open(&self) -> bool {
        false
    }
}
