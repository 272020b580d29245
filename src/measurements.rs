//! All that one evaluation gave: a lone entry, named numbers, or both.

use std::sync::Arc;

use crate::Value;
use crate::unit::{Quantity, Unit};

/// The named numbers that one probe gave, such as a latency and an error rate.
///
/// ```
/// use monoseek::study::Measurements;
///
/// let measured = Measurements::new().with("p99", 12.5).with("errors", 0);
/// assert_eq!(measured.get("p99"), Some(12.5.into()));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measurements {
    /// The number or the verdict that has no name.
    entry: Option<Quantity>,
    /// Shared, since an answer is held by the store, the search and the report.
    named: Option<Arc<Vec<(String, Quantity)>>>,
}

impl Measurements {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a measurement, or replaces the one of that name.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.insert(name, value.into().into());
        self
    }

    /// As [`with`](Self::with), for a number with a unit, such as `"ms"` or `"GiB"`.
    #[must_use]
    pub fn with_unit(
        mut self,
        name: impl Into<String>,
        value: impl Into<Value>,
        unit: &str,
    ) -> Self {
        self.insert(name, Quantity { value: value.into(), unit: Some(Unit::new(unit)) });
        self
    }

    /// The measurement of this name.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.quantity(Some(name)).map(|quantity| quantity.value)
    }

    /// Each name and its value, in the order in which they came.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Value)> {
        self.named().iter().map(|(name, quantity)| (name.as_str(), quantity.value))
    }

    pub(crate) fn entry(&self) -> Option<Value> {
        self.entry.as_ref().map(|quantity| quantity.value)
    }

    pub(crate) fn named(&self) -> &[(String, Quantity)] {
        self.named.as_deref().map_or(&[], Vec::as_slice)
    }

    /// The measurement of this name, or with no name the lone entry.
    pub(crate) fn quantity(&self, name: Option<&str>) -> Option<&Quantity> {
        let Some(name) = name else { return self.entry.as_ref() };
        self.named().iter().find(|(known, _)| known == name).map(|(_, quantity)| quantity)
    }

    pub(crate) fn set_entry(&mut self, entry: Quantity) {
        self.entry = Some(entry);
    }

    pub(crate) fn clear_entry(&mut self) {
        self.entry = None;
    }

    pub(crate) fn insert(&mut self, name: impl Into<String>, quantity: Quantity) {
        let (name, named) = (name.into(), Arc::make_mut(self.named.get_or_insert_default()));
        match named.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = quantity,
            None => named.push((name, quantity)),
        }
    }
}

impl From<Quantity> for Measurements {
    fn from(entry: Quantity) -> Self {
        Self { entry: Some(entry), named: None }
    }
}

/// A lone number or verdict, with no name.
impl From<Value> for Measurements {
    fn from(entry: Value) -> Self {
        Quantity::from(entry).into()
    }
}
