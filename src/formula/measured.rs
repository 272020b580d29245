//! Computing a formula of measurements, whose numbers may have units.
//!
//! Times convert to each other, and so do sizes. Beside a unit, a bare constant or axis is taken to
//! be in that unit, as a bare threshold is. That holds only while the source keeps to its units.

use super::Formula;
use super::arithmetic::{Binary, Domain, Op, Unary, tidy};
use crate::Value;
use crate::measurements::Measurements;
use crate::text::{printable, quoted};
use crate::unit::{Quantity, Unit};

/// A number that a formula gave, or a part of one.
#[derive(Clone, Debug)]
pub(crate) struct Computed {
    pub(crate) quantity: Quantity,
    /// Whether units were converted for it, so that a bare number beside it could be in either.
    pub(crate) is_converted: bool,
    /// Whether it would be another amount if the source had chosen other units.
    pub(crate) rests_on_units: bool,
    is_measured: bool,
}

/// Why a formula gives no number, in words that follow it.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Uncomputable {
    #[error("lacks the measurement {}", quoted(.0))]
    Missing(String),
    #[error("mixes units: {0}")]
    Units(String),
    #[error("divides by zero")]
    ZeroDivisor,
    #[error("is not a number: look for inf - inf, or a root or logarithm of a negative number")]
    NotANumber,
}

type FormulaOutcome = Result<Computed, Uncomputable>;

impl Formula {
    /// The unit of a formula of the axes, as the grid's ends show it. With `is_bare`, a bare number
    /// is to be compared with it.
    pub(crate) fn unit(&self, is_bare: bool) -> Result<Option<Unit>, Uncomputable> {
        let lasts: Option<Vec<_>> =
            self.grid.shape().iter().map(|len| len.checked_sub(1)).collect();
        for cell in lasts.into_iter().flat_map(|lasts| [lasts.clone(), vec![0; lasts.len()]]) {
            match self.measure(&cell, &Measurements::new()) {
                Ok(found) if found.is_converted && is_bare => {
                    return Err(Uncomputable::Units("its bound needs one".into()));
                }
                Ok(found) => return Ok(found.quantity.unit),
                Err(why @ Uncomputable::Units(_)) => return Err(why),
                Err(_) => {}
            }
        }
        Ok(None)
    }

    /// Its value at a cell where the source gave `measured`.
    pub(crate) fn measure(&self, cell: &[u64], measured: &Measurements) -> FormulaOutcome {
        let measurement = |place: usize| {
            let name = &self.program.measurements[place];
            let given = measured.quantity(Some(name)).ok_or(Uncomputable::Missing(name.clone()))?;
            let is_number = !given.value.to_f64().is_nan();
            let found = Computed { is_measured: true, ..Computed::of(given.counted()) };
            is_number.then_some(found).ok_or(Uncomputable::NotANumber)
        };
        // Faults wait on the stack, since a default that is not needed may have one.
        let mut stack: Vec<FormulaOutcome> = Vec::new();
        for &op in &self.program.ops {
            let mut pop = || stack.pop().expect("the parser has put each operand");
            let outcome = match op {
                Op::Number(value) => Ok(Computed::of(value.into())),
                Op::Place(k) => Ok(Computed::of(Value::from(cell[k]).into())),
                Op::Axis(k) => {
                    self.axis_value(k, cell[k]).ok_or(Uncomputable::NotANumber).map(|value| {
                        let (unit, is_converted) = self.axis_units[k].clone();
                        Computed { is_converted, ..Computed::of(Quantity { value, unit }) }
                    })
                }
                Op::Measured(place) => measurement(place),
                Op::Default(place) => match (measurement(place), pop()) {
                    (Err(Uncomputable::Missing(_)), default) => default,
                    (given, _) => given,
                },
                Op::Unit(place) => pop().map(|number| {
                    let unit = Some(self.program.units[place].clone());
                    Computed::of(Quantity { unit, ..number.quantity })
                }),
                Op::Unary(op) => pop().and_then(|x| x.unary(op)),
                Op::Binary(op) => {
                    let (right, left) = (pop(), pop());
                    left.and_then(|left| left.binary(op, right?))
                }
            };
            stack.push(outcome);
        }
        stack.pop().expect("a formula has a value").map(Computed::tidied)
    }
}

impl Computed {
    fn of(quantity: Quantity) -> Self {
        Self { quantity, is_converted: false, rests_on_units: false, is_measured: false }
    }

    fn with(mut self, value: Option<Value>) -> FormulaOutcome {
        self.quantity.value = match value.ok_or(Uncomputable::NotANumber)? {
            Value::Bool(passes) => Value::Int(passes.into()),
            number => number,
        };
        Ok(self)
    }

    /// The same, cleared of the rounding of floats, so that it ties where it does on paper.
    fn tidied(mut self) -> Self {
        if let Value::Float(x) = &mut self.quantity.value {
            *x = tidy(*x);
        }
        self
    }

    fn unary(mut self, op: Unary) -> FormulaOutcome {
        self.rests_on_units |=
            self.quantity.unit.is_some() && !matches!(op, Unary::Negate | Unary::Abs);
        if !matches!(op, Unary::Negate | Unary::Abs | Unary::Floor | Unary::Ceil) {
            self.quantity.unit = None;
        }
        let value = Value::unary(op, self.quantity.value);
        self.with(value)
    }

    fn binary(self, op: Binary, other: Self) -> FormulaOutcome {
        use Binary::*;
        let divides = matches!(op, Divide | DivideDown | DivideUp);
        if (divides || op == Remainder) && other.quantity.value == Value::Int(0) {
            return Err(Uncomputable::ZeroDivisor);
        }
        let (ours, theirs) = (self.quantity.unit.clone(), other.quantity.unit.clone());
        let cancels =
            divides && ours.as_ref().is_some_and(|ours| other.quantity.in_unit(ours).is_some());
        let scales = divides && !cancels || matches!(op, Multiply | Power);
        let (mut result, right) = match scales {
            true => (self.joined(&other), other.quantity.value),
            false if op.compares() => self.tidied().aligned(other.tidied())?,
            false => self.aligned(other)?,
        };
        if cancels || op.compares() {
            (result.quantity.unit, result.is_converted) = (None, false);
        } else if scales {
            let sign = if divides { '/' } else { '*' };
            let (unit, is_sure) = match (ours, theirs) {
                (None, None) => (None, true),
                _ if op == Power => (None, false),
                (unit, None) => (unit, !matches!(op, DivideDown | DivideUp)),
                (None, unit) if !divides => (unit, true),
                (ours, Some(theirs)) => {
                    let ours = ours.as_ref().map_or("", Unit::as_str);
                    (Some(Unit::new(&format!("{ours}{sign}{theirs}"))), false)
                }
            };
            result.quantity.unit = unit;
            result.rests_on_units |= !is_sure;
        }
        let value = Value::binary(op, result.quantity.value, right);
        result.with(value)
    }

    /// This number, marked with all that went into `other` too.
    fn joined(mut self, other: &Self) -> Self {
        self.is_converted |= other.is_converted;
        self.rests_on_units |= other.rests_on_units;
        self.is_measured |= other.is_measured;
        self
    }

    /// This number and `other` in one unit, so that they can be added or compared.
    fn aligned(self, other: Self) -> Result<(Self, Value), Uncomputable> {
        let (mut both, mut value) = (self.clone().joined(&other), other.quantity.value);
        let mixes = |help: &str| {
            let mixed = format!("{} and {}{help}", self.quantity, other.quantity);
            Uncomputable::Units(printable(&mixed))
        };
        match (&self.quantity.unit, &other.quantity.unit) {
            (None, None) => {}
            (Some(ours), Some(theirs)) => {
                value = other.quantity.in_unit(ours).ok_or_else(|| mixes(""))?;
                both.is_converted |= ours != theirs;
            }
            (Some(unit), None) | (None, Some(unit)) => {
                let bare = if self.quantity.unit.is_none() { &self } else { &other };
                let is_guess = !bare.quantity.suits_any_unit();
                if is_guess && (both.is_converted || bare.is_measured && unit.scale().is_some()) {
                    return Err(mixes(&format!("; give the bare number one, as `* 1{unit}` does")));
                }
                both.rests_on_units |= is_guess;
                both.quantity.unit = Some(unit.clone());
            }
        }
        Ok((both, value))
    }

    /// This number in percent of `bound`. That is above 100 exactly if it is above `bound`, whatever
    /// their signs. A difference would grow with both sides, and so seldom be monotone.
    pub(crate) fn in_percent_of(self, bound: Self) -> FormulaOutcome {
        let (both, bound) = self.aligned(bound)?;
        let (a, b) = (both.quantity.value.to_f64(), bound.to_f64());
        let percent = tidy(if b > 0.0 { 100.0 * a / b } else { 100.0 + 100.0 * (a - b) / b.abs() });
        let percent = match both.quantity.value {
            own if own < bound => percent.min(100_f64.next_down()),
            own if own > bound => percent.max(100_f64.next_up()),
            _ => 100.0,
        };
        let quantity = Quantity { value: percent.into(), unit: Some(Unit::new("%")) };
        Ok(Self { quantity, is_converted: false, ..both })
    }
}
