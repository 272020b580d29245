//! Ranges in equal steps, such as `1..100` and `0.1..1:0.05`.

use super::decimal::{Decimal, MAX_DIGITS};

/// The values `(first + index × step) / 10^scale`.
#[derive(Clone, Debug)]
pub(super) struct Steps {
    first: i128,
    step: i128,
    scale: u32,
    pub(super) len: u64,
    /// `first`, `step` and `10^scale`, since an `i128` is slow to convert.
    floats: [f64; 3],
}

impl Steps {
    fn new(first: i128, step: i128, scale: u32, len: u64) -> Self {
        let floats = [first, step, 10_i128.pow(scale)].map(|whole| whole as f64);
        Self { first, step, scale, len, floats }
    }

    pub(super) fn indexes(len: u64) -> Self {
        Self::new(0, 1, 0, len)
    }

    /// From `start` toward `end`, never past it. A positive step goes whichever way is needed.
    pub(super) fn between(start: Decimal, end: Decimal, step: Decimal) -> Result<Self, String> {
        let scale = start.scale.max(end.scale).max(step.scale);
        let [Some(first), Some(last), Some(step)] = [start, end, step].map(|x| x.units_at(scale))
        else {
            return Err(format!("its values would have more than {MAX_DIGITS} digits"));
        };
        // Past this, the float of a fraction could lie beyond the next whole number, which is exact.
        let size = first.abs().max(last.abs()) / 10_i128.pow(scale);
        if scale > 0 && size >= 1 << f64::MANTISSA_DIGITS {
            return Err("a range with fractions must stay below 2^53; use whole numbers".into());
        }
        if step == 0 {
            return Err("the step must not be zero".into());
        }
        if step < 0 && first < last {
            return Err("a negative step leads away from the end".into());
        }
        let step = if first <= last { step.abs() } else { -step.abs() };
        let len = u64::try_from((last - first) / step + 1)
            .map_err(|_| "it has more than 2^64 - 1 values; use a larger step")?;
        Ok(Self::new(first, step, scale, len))
    }

    /// From `start` up to the limit of an axis with no end. `step` is positive.
    pub(super) fn open(start: Decimal, step: Decimal) -> Result<Self, String> {
        let scale = start.scale.max(step.scale);
        let too_long = || format!("its values would have more than {MAX_DIGITS} digits");
        let (first, stride) =
            start.units_at(scale).zip(step.units_at(scale)).ok_or_else(too_long)?;
        let last = if scale == 0 {
            i64::MAX.into()
        } else {
            let limit = 10_i128.pow(scale).saturating_mul((1 << f64::MANTISSA_DIGITS) - 1);
            let by_count = first.saturating_add(stride.saturating_mul(i64::MAX.into()));
            limit.min(by_count).min(10_i128.pow(MAX_DIGITS) - 1)
        };
        if first > last {
            return Err("it starts past the limit of an axis with no end; give an end".into());
        }
        Self::between(start, Decimal { units: last, scale }, step)
    }

    /// How many steps lead from zero to the first value, and at least one.
    pub(super) fn lead(&self) -> u64 {
        u64::try_from((self.first / self.step).max(1)).unwrap_or(u64::MAX)
    }

    pub(super) fn get(&self, index: u64) -> Decimal {
        Decimal { units: self.first + self.step * i128::from(index), scale: self.scale }
    }

    /// The only index that could hold `value`.
    pub(super) fn candidate(&self, value: Decimal) -> Option<u64> {
        u64::try_from((value.units_at(self.scale)? - self.first) / self.step).ok()
    }

    pub(super) fn coordinate(&self, index: u64) -> f64 {
        let [first, step, divisor] = self.floats;
        (first + step * index as f64) / divisor
    }
}
