//! What a run wants of a table.

use super::field::folded;

/// What a run reads of each row. The default is one bare number or verdict.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    /// The columns that must be read as measurements, unless they are axes. If there are any, every
    /// other column of numbers that is no axis is read too.
    pub(crate) measurements: Vec<String>,
    /// Those of them that a row may lack, and still be no skip.
    pub(crate) defaulted: Vec<String>,
    /// Whether they come from formulas, which often name an axis beside the results.
    pub(crate) has_formula: bool,
    /// Whether a column of passes and fails is wanted beside the measurements.
    pub(crate) verdict: bool,
    /// Whether each entry must have a unit of time or size.
    pub(crate) with_unit: bool,
    /// The axes whose labels have no order.
    pub(crate) groups: Vec<String>,
}

impl Wanted {
    /// The group with this name, as the run spells it.
    pub(super) fn group(&self, name: &str) -> Option<&str> {
        self.groups.iter().map(String::as_str).find(|group| folded(group) == folded(name))
    }
}
