//! One axis: a name, its values in order, and a direction.

use std::sync::Arc;

use super::decimal::{Decimal, split_suffix};
use super::error::GridError;
use super::geometric::{Geometric, first_where};
use super::list::{List, first_turn};
use super::steps::Steps;
use super::text_order;
use crate::Value;
use crate::advice::Advice;
use crate::text::printable;
use crate::unit::{Quantity, Unit};

/// One dimension of a grid. Clones are cheap, and a range of numbers takes no memory for its values.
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
    pub(super) is_open: bool,
    /// The fewest digits before a number's point. Zeros make up the rest.
    pub(super) width: usize,
    /// What follows each number of a range, such as `ms`.
    pub(super) suffix: Arc<str>,
    /// How a range differs from what it seems to say, in words that follow its name.
    pub(super) doubt: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
pub(super) enum Values {
    Steps(Steps),
    Geometric(Arc<Geometric>),
    List(Arc<List>),
}

impl Axis {
    pub(super) fn with_values(name: impl Into<String>, values: Values) -> Self {
        let len = match &values {
            Values::Steps(steps) => steps.len,
            Values::Geometric(range) => range.len(),
            Values::List(list) => list.items.len() as u64,
        };
        Self {
            name: name.into(),
            values,
            len,
            falling: false,
            is_open: false,
            width: 0,
            suffix: Arc::default(),
            doubt: None,
        }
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

    /// Declares that entries never rise along this axis.
    #[must_use]
    pub fn falling(mut self) -> Self {
        self.falling = true;
        self
    }

    /// The same range of numbers, with no more than its first `len` values.
    pub(crate) fn shortened(&self, len: u64) -> Self {
        Self { len: self.len.min(len), ..self.clone() }
    }

    /// The axis's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn suffix(&self) -> &str {
        &self.suffix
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
            Item::Number(number) => number.padded(self.width) + &self.suffix,
            Item::Of(list) => list.items[index as usize].clone(),
        }
    }

    /// The value at `index`, if it reads as a number. The versions and the dates of a range never
    /// do, and a range with a suffix gives the number before that. Panics if `index` is out of range.
    pub fn number(&self, index: u64) -> Option<Value> {
        match self.get(index) {
            Item::Number(number) => Some(number.value()),
            Item::Of(list) => list.number(index),
        }
    }

    /// The value at `index`, if it is a number with or without a suffix. `8k` is 8,000.
    pub(crate) fn quantity(&self, index: u64) -> Option<Quantity> {
        let (value, suffix) = match (self.number(index), self.get(index)) {
            (Some(number), _) => (number, &*self.suffix),
            (None, Item::Of(list)) if !list.are_labels => {
                let [digits, suffix] = split_suffix(&list.items[index as usize]);
                (digits.parse().ok()?, suffix)
            }
            (None, _) => return None,
        };
        Some(Quantity { value, unit: (!suffix.is_empty()).then(|| Unit::new(suffix)) }.counted())
    }

    /// Whether its values are not plain numbers in order, but versions, dates, sizes or words.
    pub(crate) fn is_ordinal(&self) -> bool {
        let Values::List(list) = &self.values else { return false };
        let numbers: Option<Vec<_>> = (0..self.len).map(|index| list.number(index)).collect();
        numbers.is_none_or(|numbers| first_turn(&numbers).is_some()) || self.lists_versions()
    }

    /// Whether it is a list such as `3.8,3.9,3.10`, which numbers would put in another order.
    pub(crate) fn lists_versions(&self) -> bool {
        let Values::List(list) = &self.values else { return false };
        let numbers: Option<Vec<_>> = (0..self.len).map(|index| list.number(index)).collect();
        numbers.is_some_and(|numbers| match numbers[..] {
            [_, _] => text_order::are_short_versions(&list.items),
            _ => first_turn(&numbers).is_some() && list.turn().is_none(),
        })
    }

    fn get(&self, index: u64) -> Item<'_> {
        assert!(index < self.len, "index {index} is past the end of axis {}", self.name);
        match &self.values {
            Values::Steps(steps) => Item::Number(steps.get(index)),
            Values::Geometric(range) => Item::Number(range.get(index)),
            Values::List(list) => Item::Of(list),
        }
    }

    /// The value at `index` as JSON text: a number for a range of bare numbers, or for a list whose
    /// items all read back unchanged, and otherwise a string.
    pub(crate) fn json(&self, index: u64) -> String {
        match self.get(index) {
            Item::Number(number) if self.suffix.is_empty() => number.to_string(),
            Item::Number(_) => format!("\"{}\"", self.text(index)),
            Item::Of(list) => list.json(index),
        }
    }

    /// The index whose `text` is exactly this.
    pub(crate) fn position(&self, text: &str) -> Option<u64> {
        let digits = text.strip_suffix(&*self.suffix)?;
        let candidate = match &self.values {
            Values::Steps(steps) => steps.candidate(Decimal::parse(digits).ok()?),
            Values::Geometric(range) => range.candidate(digits),
            Values::List(list) => return list.position(text),
        };
        candidate.filter(|&index| index < self.len && self.text(index) == text)
    }

    /// Where `index` lies, for models and plots, in constant time and without allocating: its
    /// value if the axis's values are finite numbers in strict order, and otherwise the index.
    pub(crate) fn coordinate(&self, index: u64) -> f64 {
        match &self.values {
            Values::Steps(steps) => steps.coordinate(index),
            Values::Geometric(range) => range.coordinate(index),
            Values::List(list) => list.coordinate(index),
        }
    }

    /// Whether the axis was given with no upper end. It then grows up to a limit: `i64::MAX`, or in
    /// fractional steps 2^53 or 2^63 values.
    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    /// On an open axis, the index whose value is about twice that at `index`. It is past `index`,
    /// unless that is the last.
    pub(crate) fn doubled(&self, index: u64) -> u64 {
        let next = match &self.values {
            Values::Steps(steps) => index.saturating_mul(2).saturating_add(steps.lead()),
            _ => {
                let twice = 2.0 * self.coordinate(index);
                let beyond = first_where(self.len, |other| self.coordinate(other) > twice);
                beyond.saturating_sub(1).max(index + 1)
            }
        };
        next.min(self.len - 1)
    }

    /// How many times [`doubled`](Self::doubled) must be taken to get from the first index to the last.
    pub(crate) fn doublings(&self) -> u64 {
        let next = |&index: &u64| (index + 1 < self.len).then(|| self.doubled(index));
        std::iter::successors(Some(0), next).count() as u64 - 1
    }

    /// Whether it holds its values one by one, as a list or a range of versions or dates does.
    /// Those of any other axis are numbers in order.
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.values, Values::List(_))
    }

    /// Whether it is a range of versions or dates, whose values are in order but are no numbers.
    pub(crate) fn is_range_of_labels(&self) -> bool {
        matches!(&self.values, Values::List(list) if list.are_labels)
    }

    /// Whether it is a range of numbers with a step, not a factor.
    pub(crate) fn has_even_steps(&self) -> bool {
        matches!(self.values, Values::Steps(_))
    }

    /// Whether its values grow or shrink from first to last; `None` unless they are numbers in order.
    pub(crate) fn grows(&self) -> Option<bool> {
        let last = self.len.checked_sub(1)?;
        match &self.values {
            Values::List(list) if !list.is_ordered() => None,
            _ => Some(self.number(0) <= self.number(last)),
        }
    }

    /// A warning for an axis that may not be what its writer meant. It takes the values to have an
    /// order, so it is not for a group. For a list this reads every value.
    pub(crate) fn advice(&self) -> Option<Advice> {
        let name = printable(&self.name);
        let Values::List(list) = &self.values else {
            return self.doubt.as_ref().map(|doubt| Advice::warning(format!("{name} {doubt}")));
        };
        let Some(turn) = list.turn() else {
            let three = printable(&text_order::misplaced(&list.items)?.join(", "));
            return Some(Advice::warning(format!(
                "the values of {name} seem to be sorted as text, as in {three}; a list is searched \
                 in the order given, so sort it by its numbers, as `sort -V` does for versions \
                 and `sort -h` for sizes"
            )));
        };
        let around = printable(&list.items[turn - 1..=turn + 1].join(", "));
        let warning = Advice::warning(format!(
            "the numbers of {name} run neither up nor down, as in {around}; a list is searched in \
             the order given, so sort it as numbers, or if its values have no order, give it with "
        ));
        Some(warning.option("each"))
    }

    /// Whether a log scale suits it: its coordinates are positive, and it is a range with a factor
    /// or a list such as `1,2,5,10,20`. For a list this reads every value.
    pub(crate) fn is_geometric(&self) -> bool {
        match &self.values {
            Values::Steps(_) => false,
            Values::Geometric(range) => range.coordinate(0) > 0.0,
            Values::List(list) => list.is_geometric(),
        }
    }
}

enum Item<'a> {
    Number(Decimal),
    Of(&'a List),
}
