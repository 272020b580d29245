//! Proving from a formula's structure which way it runs along each axis.
//!
//! Each part of the formula gets an interval that holds all its values, and the axes along which
//! it may rise and may fall. "May" errs only toward yes, so a missing "may" is a proof. The proof
//! is about exact arithmetic: the rounding of floats is not taken to be a change of direction.

use super::Formula;
use super::arithmetic::{Binary, Domain, Unary};
use crate::Value;

const ZERO: Value = Value::Int(0);
const ONE: Value = Value::Int(1);

/// What is proven of a formula along one axis, from its first value to its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProvenDirection {
    pub(crate) never_falls: bool,
    pub(crate) never_rises: bool,
}

impl Formula {
    /// What its structure proves along each axis. `None` if it might be NaN or infinite somewhere.
    pub(crate) fn directions(&self) -> Option<Vec<ProvenDirection>> {
        let axes: Vec<_> = (0..self.tables.len()).map(|k| self.axis_bounds(k)).collect();
        let place = |k: usize| {
            let high = self.grid.shape()[k].checked_sub(1)?.into();
            Some(Bounds { low: ZERO, high, trend: FormulaTrend { rises: 1 << k, falls: 0 } })
        };
        let FormulaTrend { rises, falls } =
            self.compute(|k| axes[k], place).filter(|_| !self.converts)?.trend;
        let direction = |k: usize| ProvenDirection {
            never_falls: falls >> k & 1 == 0,
            never_rises: rises >> k & 1 == 0,
        };
        Some((0..axes.len()).map(direction).collect())
    }

    fn axis_bounds(&self, k: usize) -> Option<Bounds> {
        let ends;
        let values = if self.tables[k].is_empty() {
            let last = self.grid.shape()[k].checked_sub(1)?;
            ends = [self.axis_value(k, 0)?, self.axis_value(k, last)?];
            &ends[..]
        } else {
            &self.tables[k]
        };
        let trend = FormulaTrend {
            rises: u64::from(!values.is_sorted_by(|a, b| a >= b)) << k,
            falls: u64::from(!values.is_sorted_by(|a, b| a <= b)) << k,
        };
        Bounds::around(values.iter().copied().map(Some), trend)
    }
}

/// A bit per axis along which something may rise, and may fall.
#[derive(Clone, Copy, Debug, Default)]
struct FormulaTrend {
    rises: u64,
    falls: u64,
}

impl FormulaTrend {
    fn flipped(self) -> Self {
        Self { rises: self.falls, falls: self.rises }
    }

    fn plus(self, other: Self) -> Self {
        Self { rises: self.rises | other.rises, falls: self.falls | other.falls }
    }

    /// The trend after scaling by something that has the sign of `factor - pivot`.
    fn scaled(self, factor: Bounds, pivot: Value) -> Self {
        let kept = if factor.high > pivot { self } else { Self::default() };
        if factor.low < pivot { kept.plus(self.flipped()) } else { kept }
    }
}

/// What is known of a part of a formula over the whole grid. Both ends are finite.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    low: Value,
    high: Value,
    trend: FormulaTrend,
}

impl Bounds {
    fn around(
        values: impl IntoIterator<Item = Option<Value>>,
        trend: FormulaTrend,
    ) -> Option<Self> {
        let (mut low, mut high) = (Value::Float(f64::INFINITY), Value::Float(f64::NEG_INFINITY));
        for value in values {
            let value = value.filter(|value| value.to_f64().is_finite())?;
            low = if value < low { value } else { low };
            high = if value > high { value } else { high };
        }
        Some(Self { low, high, trend })
    }

    fn holds_zero(self) -> bool {
        self.low <= ZERO && ZERO <= self.high
    }

    /// Where an operation that turns only at zero can have its extremes.
    fn landmarks(self) -> [Value; 3] {
        [self.low, self.high, if self.holds_zero() { ZERO } else { self.low }]
    }
}

impl Domain for Bounds {
    fn constant(value: Value) -> Self {
        Self { low: value, high: value, trend: FormulaTrend::default() }
    }

    fn unary(op: Unary, x: Self) -> Option<Self> {
        use Unary::*;
        let trend = match op {
            Negate => x.trend.flipped(),
            Abs => x.trend.scaled(x, ZERO),
            Sqrt | Exp | Ln | Log2 | Log10 | Floor | Ceil => x.trend,
        };
        Self::around(x.landmarks().map(|x| Value::unary(op, x)), trend)
    }

    fn binary(op: Binary, a: Self, b: Self) -> Option<Self> {
        use Binary::*;
        let difference = a.trend.plus(b.trend.flipped());
        let trend = match op {
            Add | Min | Max => a.trend.plus(b.trend),
            Subtract | Greater | AtLeast => difference,
            Less | AtMost => difference.flipped(),
            Equal | Unequal => {
                return Self::around(
                    [Some(ZERO), Some(ONE)],
                    difference.plus(difference.flipped()),
                );
            }
            Remainder if b.holds_zero() => return None,
            Remainder => {
                let ends = [ZERO, b.low, b.high].map(Some);
                return Self::around(ends, difference.plus(difference.flipped()));
            }
            Multiply => a.trend.scaled(b, ZERO).plus(b.trend.scaled(a, ZERO)),
            Divide | DivideDown | DivideUp if b.holds_zero() => return None,
            Divide | DivideDown | DivideUp => {
                a.trend.scaled(b, ZERO).plus(b.trend.flipped().scaled(a, ZERO))
            }
            Power => power_trend(a, b)?,
        };
        let values = a.landmarks().map(|a| b.landmarks().map(|b| Value::binary(op, a, b)));
        Self::around(values.into_iter().flatten(), trend)
    }
}

/// A power of zero that is infinite needs no care here: it is among the landmarks.
fn power_trend(base: Bounds, exponent: Bounds) -> Option<FormulaTrend> {
    let along_base = base.trend.scaled(exponent, ZERO);
    if base.low >= ZERO {
        return Some(along_base.plus(exponent.trend.scaled(base, ONE)));
    }
    // A negative base has a power only for a whole exponent, and floats tell its parity to 2^53.
    match exponent.low {
        Value::Int(n) if exponent.high == exponent.low && n.unsigned_abs() < 1 << 53 => {
            Some(if n % 2 == 0 { along_base.scaled(base, ZERO) } else { along_base })
        }
        _ => None,
    }
}
