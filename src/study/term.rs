//! What a limit or an objective is about: a measurement, or a formula of measurements or axes.

use crate::formula::{Computed, Uncomputable, enclosed};
use crate::measurements::Measurements;
use crate::oracle::usage::is_usage;
use crate::text::{is_slip_for, quoted};
use crate::{Formula, FormulaError, Grid};

#[derive(Clone, Debug)]
pub(super) enum Term {
    Measurement(String),
    Derived(Derived),
    /// A formula of the axes alone, which costs no probe.
    Formula(Formula),
}

/// A number that is worked out from each answer. From there on it is a measurement like any other,
/// with directions of its own. The journal lies beneath, and never holds it.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub(super) name: String,
    pub(super) formula: Formula,
    /// The other side of a limit. The number is then `formula` in percent of this.
    pub(super) against: Option<Formula>,
    /// Whether its text could be a name too, as `cache-hits` can. A measurement of that name wins.
    pub(super) may_be_given: bool,
}

impl Derived {
    /// The measurements that it is worked out from.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.formula).chain(&self.against).flat_map(Formula::measurements)
    }

    /// Its value at a cell of the source.
    pub(super) fn value(
        &self,
        cell: &[u64],
        given: &Measurements,
    ) -> Result<Computed, Uncomputable> {
        let own = self.formula.measure(cell, given)?;
        match &self.against {
            Some(other) => own.in_percent_of(other.measure(cell, given)?),
            None => Ok(own),
        }
    }
}

impl Term {
    /// Every name in `text` that is no axis of `grid` is a measurement's.
    pub(super) fn parse(text: &str, grid: &Grid) -> Result<Self, String> {
        let (text, name) = (text.trim(), measurement_name(text));
        match (Formula::with_measurements(text, grid), name) {
            (Ok(formula), _) if formula.measurements().is_empty() => Ok(Self::Formula(formula)),
            (Ok(formula), Some(name)) if formula.measurements() == [name] => {
                Ok(Self::Measurement(name.into()))
            }
            (Ok(formula), name) => {
                refuse_slip(text, &formula, grid)?;
                let may_be_given =
                    name.is_some() && (0..grid.axes().len()).all(|k| !formula.uses(k));
                Ok(Self::Derived(Derived {
                    name: text.into(),
                    formula,
                    against: None,
                    may_be_given,
                }))
            }
            (Err(FormulaError::Syntax { .. }), Some(name)) => Ok(Self::Measurement(name.into())),
            (Err(error), _) => Err(explained(&error)),
        }
    }

    /// An objective, and whether it is to be negated. A minus may stand before any name.
    pub(super) fn objective(text: &str, grid: &Grid) -> Result<(Self, bool), String> {
        let (rest, negated) = unsigned(text);
        let name = measurement_name(rest);
        let axis = grid.axes().iter().position(|axis| Some(axis.name()) == name);
        if let Some(k) = axis.filter(|&k| grid.axes()[k].is_ordinal()) {
            return Ok((Self::Formula(Formula::place(k, grid)), negated));
        }
        match Self::parse(rest, grid) {
            Ok(term @ Self::Measurement(_)) => Ok((term, negated)),
            // As a formula, `-a-b` is not the negative of `a-b`.
            Ok(Self::Derived(derived))
                if negated && derived.may_be_given && !rest.contains(' ') =>
            {
                Ok((Self::Measurement(derived.name), true))
            }
            _ => Ok((Self::parse(text, grid)?, false)),
        }
    }

    /// The name of the number that each answer must give or lead to.
    pub(super) fn measured_name(&self) -> Option<&str> {
        match self {
            Self::Measurement(name) | Self::Derived(Derived { name, .. }) => Some(name),
            Self::Formula(_) => None,
        }
    }

    /// A measurement in it that only the source can give.
    pub(super) fn owed(&self) -> Option<String> {
        self.reads().into_iter().find(|name| !is_usage(name))
    }

    /// The measurements that the source is read for.
    pub(super) fn reads(&self) -> Vec<String> {
        match self {
            Self::Derived(derived) if !derived.may_be_given || derived.inputs().any(is_usage) => {
                derived.inputs().cloned().collect()
            }
            _ => Vec::from_iter(self.measured_name().map(String::from)),
        }
    }
}

/// A cost without the minus before it, and whether there was one.
pub(super) fn unsigned(cost: &str) -> (&str, bool) {
    cost.trim().strip_prefix('-').map_or((cost.trim(), false), |rest| (rest.trim(), true))
}

/// Why text is no formula, and how to write what may have been meant.
pub(super) fn explained(error: &FormulaError) -> String {
    match error {
        FormulaError::NotNumeric { axis, value } => {
            let example = quoted(&format!("{axis} != \"{value}\""));
            format!("{error}; compare the axis with one of its values in quotes, as in {example}")
        }
        _ => format!("{error}\nA name with signs in it goes in braces, as in `{{req/s}}`"),
    }
}

/// Refuses a formula that would be one of the axes alone, but for a slip in the name of one. Any
/// other wrong name shows only once the source has answered.
pub(super) fn refuse_slip(text: &str, formula: &Formula, grid: &Grid) -> Result<(), String> {
    let (axes, [name]) = (grid.axes(), formula.measurements()) else { return Ok(()) };
    let (used, unused): (Vec<_>, Vec<_>) = (0..axes.len()).partition(|&k| formula.uses(k));
    let meant = unused.iter().map(|&k| axes[k].name()).find(|axis| is_slip_for(name, axis));
    let braced = format!("{{{name}}}");
    match meant.filter(|_| !used.is_empty() && !text.contains(&braced)) {
        Some(axis) => Err(format!(
            "no axis is named {}; did you mean {}? If it is a measurement, write {}",
            quoted(name),
            quoted(axis),
            quoted(&braced)
        )),
        None => Ok(()),
    }
}

/// The name that `text` is, if it could be that of a measurement.
pub(super) fn measurement_name(text: &str) -> Option<&str> {
    let text = text.trim();
    let is_all = |name: &&str| text.starts_with(['{', '`']) && name.len() + 2 == text.len();
    let is_plain = !text.starts_with('-')
        && text.chars().all(|c| c.is_alphanumeric() || "_.- @%:".contains(c))
        && text.parse::<f64>().is_err();
    enclosed(text).filter(is_all).or(is_plain.then_some(text)).filter(|name| !name.is_empty())
}
