//! One axis: a name, its values in order, and a direction.

use std::{str::FromStr, sync::Arc};

use super::GridError;
use super::decimal::Decimal;
use super::geometric::Geometric;
use super::list::List;
use super::steps::Steps;
use crate::Value;

/// One dimension of a grid. Clones are cheap, and a range takes no memory for its values.
///
/// ```
/// use monoseek::{Axis, Value};
///
/// let seq = Axis::parse("seq=128..8192:128")?.falling();
/// assert_eq!((seq.name(), seq.len()), ("seq", 64));
/// assert_eq!(seq.number(4), Some(Value::Int(640)));
/// # Ok::<(), monoseek::GridError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Axis {
    name: String,
    values: Values,
    len: u64,
    pub(super) falling: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Values {
    Steps(Steps),
    Open(Steps),
    Geometric(Arc<Geometric>),
    List(Arc<List>),
}

impl Axis {
    pub(super) fn with_values(name: impl Into<String>, values: Values) -> Self {
        let len = match &values {
            Values::Steps(steps) | Values::Open(steps) => steps.len,
            Values::Geometric(range) => range.len(),
            Values::List(list) => list.items.len() as u64,
        };
        Self { name: name.into(), values, len, falling: false }
    }

    /// An axis whose values are its indexes, `0..len`.
    pub fn new(name: impl Into<String>, len: u64) -> Self {
        Self::with_values(name, Values::Steps(Steps::indexes(len)))
    }

    /// An axis with these values, in this order. No value may occur twice.
    ///
    /// ```
    /// let python = monoseek::Axis::list("Python version", ["3.9", "3.10", "3.11"])?;
    /// assert_eq!(python.text(1), "3.10");
    /// # Ok::<(), monoseek::GridError>(())
    /// ```
    pub fn list(
        name: impl Into<String>,
        values: impl IntoIterator<Item: ToString>,
    ) -> Result<Self, GridError> {
        let name = name.into();
        let list = List::new(&name, values.into_iter().map(|value| value.to_string()))?;
        Ok(Self::with_values(name, Values::List(list.into())))
    }

    /// Reads `NAME=SPEC`, where the name has letters, digits and `_`.
    ///
    /// | SPEC | values |
    /// | --- | --- |
    /// | `1..100`, `100..1`, `-5..5` | whole numbers, both ends included |
    /// | `0.1..1:0.05` | exact decimal steps |
    /// | `1..4096:x2`, `1..0.01:x0.5` | start × factor^k; if both ends are whole, rounded to whole numbers without repeats, and otherwise to 15 digits |
    /// | `small,medium,large` | a list, in the order given |
    /// | `1..` | whole numbers up to `i64::MAX`, which a search reaches by doubling. It must be the only axis |
    ///
    /// A range never passes its end, and holds it only if a step lands on it.
    ///
    /// ```
    /// use monoseek::Axis;
    ///
    /// let rate = Axis::parse("rate=0.1..1:0.05")?;
    /// assert_eq!([rate.text(1), rate.text(4)], ["0.15", "0.3"]);
    /// assert!(Axis::parse("n=1...5").is_err());
    /// # Ok::<(), monoseek::GridError>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, GridError> {
        super::spec::parse(text)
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
        self.len
    }

    /// Whether it has no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether entries never rise along it.
    pub fn is_falling(&self) -> bool {
        self.falling
    }

    /// The value at `index`, as a command gets it. Panics if `index` is out of range.
    pub fn text(&self, index: u64) -> String {
        match self.get(index) {
            Item::Number(number) => number.to_string(),
            Item::Text(text) => text.to_owned(),
        }
    }

    /// The value at `index`, if it reads as a number. Panics if `index` is out of range.
    pub fn number(&self, index: u64) -> Option<Value> {
        match self.get(index) {
            Item::Number(number) => Some(number.value()),
            Item::Text(text) => text.parse().ok(),
        }
    }

    fn get(&self, index: u64) -> Item<'_> {
        assert!(index < self.len, "index {index} is past the end of axis {}", self.name);
        match &self.values {
            Values::Steps(steps) | Values::Open(steps) => Item::Number(steps.get(index)),
            Values::Geometric(range) => Item::Number(range.get(index)),
            Values::List(list) => Item::Text(&list.items[index as usize]),
        }
    }

    /// The value at `index` as JSON text: a number for a range, or for a list whose items all
    /// read back unchanged, and otherwise a string.
    pub(crate) fn json(&self, index: u64) -> String {
        match &self.values {
            Values::List(list) => list.json(index),
            _ => self.text(index),
        }
    }

    /// The index whose `text` is exactly this.
    pub(crate) fn position(&self, text: &str) -> Option<u64> {
        let candidate = match &self.values {
            Values::Steps(steps) | Values::Open(steps) => {
                steps.candidate(Decimal::parse(text).ok()?)
            }
            Values::Geometric(range) => range.candidate(text),
            Values::List(list) => return list.position(text),
        };
        candidate.filter(|&index| index < self.len && self.text(index) == text)
    }

    /// Where `index` lies, for models and plots, in constant time and without allocating: its
    /// value if the axis's values are finite numbers in strict order, and otherwise the index.
    pub(crate) fn coordinate(&self, index: u64) -> f64 {
        match &self.values {
            Values::Steps(steps) | Values::Open(steps) => steps.coordinate(index),
            Values::Geometric(range) => range.coordinate(index),
            Values::List(list) => list.coordinate(index),
        }
    }

    /// Whether the axis was given with no upper end. It then runs up to `i64::MAX`.
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.values, Values::Open(_))
    }

    /// Whether its values were given one by one. Those of any other axis are numbers in order.
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.values, Values::List(_))
    }

    /// Whether it is a range with a step, not a factor.
    pub(crate) fn has_even_steps(&self) -> bool {
        matches!(self.values, Values::Steps(_) | Values::Open(_))
    }

    /// Whether its values grow or shrink from first to last; `None` unless they are numbers in order.
    pub(crate) fn grows(&self) -> Option<bool> {
        let last = self.len.checked_sub(1)?;
        match &self.values {
            Values::List(list) if !list.is_ordered() => None,
            _ => Some(self.number(0) <= self.number(last)),
        }
    }

    /// Whether a log scale suits it: its coordinates are positive, and it is a range with a factor
    /// or a list such as `1,2,5,10,20`. For a list this reads every value.
    pub(crate) fn is_geometric(&self) -> bool {
        match &self.values {
            Values::Steps(_) | Values::Open(_) => false,
            Values::Geometric(range) => range.coordinate(0) > 0.0,
            Values::List(list) => list.is_geometric(),
        }
    }
}

enum Item<'a> {
    Number(Decimal),
    Text(&'a str),
}

/// The same as [`Axis::parse`].
impl FromStr for Axis {
    type Err = GridError;

    fn from_str(text: &str) -> Result<Self, GridError> {
        Self::parse(text)
    }
}
