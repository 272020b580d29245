//! Ranges that grow or shrink by a factor, such as `1..4096:x2`.

use std::{cmp::Ordering, ops::Range};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::decimal::Decimal;

/// The least distance of a factor from 1, at which floats still tell neighbours apart with ease.
pub(super) const LEAST_GROWTH: f64 = 1e-6;
/// The significant digits of a value that is not rounded to a whole number: what a float holds.
const SIGNIFICANT_DIGITS: u64 = 15;
/// The bits kept of a power. A term that lies exactly halfway between two values needs fewer.
const WORKING_BITS: u64 = 512;

/// The values `start × factor^k`, rounded, without repeats.
///
/// Where terms lie less than 1 apart, rounding to whole numbers gives every whole number in turn.
/// So the values are a run of whole numbers at the small end, and a value per power elsewhere.
#[derive(Clone, Debug)]
pub(super) struct Geometric {
    sign: i128,
    start: Wide,
    factor: Wide,
    floats: [f64; 2],
    grows: bool,
    whole: bool,
    run: Range<i128>,
    powers: Range<u64>,
}

impl Geometric {
    /// The values are rounded to `whole` numbers, for which both ends must be whole, or to 15 digits.
    pub(super) fn new(
        start: Decimal,
        end: Decimal,
        factor: Decimal,
        whole: bool,
    ) -> Result<Self, String> {
        if start.units == 0 || start.units.signum() != end.units.signum() {
            return Err(
                "no factor leads from, to or across zero; start at 1, or give a list".into()
            );
        }
        let floats = [start, factor].map(|x| x.value().to_f64().abs());
        if factor.units <= 0 || (floats[1] - 1.0).abs() < LEAST_GROWTH * 0.999 {
            return Err(format!("the factor must be positive, and at least {LEAST_GROWTH} from 1"));
        }
        let grows = floats[1] > 1.0;
        let beyond = if grows { Ordering::Greater } else { Ordering::Less };
        let (first, last) = (Wide::from(start), Wide::from(end));
        if first.compare(&last) == beyond {
            let side = if grows { "below 1, such as x0.5" } else { "above 1, such as x2" };
            return Err(format!("the factor leads away from the end; give one {side}"));
        }
        let mut range = Self {
            sign: start.units.signum(),
            start: first,
            factor: factor.into(),
            floats,
            grows,
            whole,
            run: 0..0,
            powers: 0..0,
        };
        // A term that is a third of the end, or three times it, is past it even when rounded.
        let ratio = (end.value().to_f64().abs() / floats[0]).ln().abs() + 3_f64.ln();
        let bound = (ratio / floats[1].ln().abs()) as u64 + 2;
        let count = first_where(bound, |k| range.rounded(k).compare(&last) == beyond);
        range.powers = 0..count;
        if range.whole {
            range.merge_repeats(factor);
        }
        Ok(range)
    }

    fn merge_repeats(&mut self, factor: Decimal) {
        let growth =
            Wide::from(Decimal { units: factor.units - 10_i128.pow(factor.scale), ..factor });
        let one = Wide::from(Decimal { units: 1, scale: 0 });
        let is_close = |k| self.term(k).times(&growth).compare(&one) == Ordering::Less;
        let last = self.powers.end - 1;
        let turn = first_where(last, |k| is_close(k) != self.grows);
        let size = |k| self.rounded(k).decimal().units;
        (self.run, self.powers) = if self.grows {
            (size(0)..size(turn) + 1, turn + 1..last + 1)
        } else {
            (size(last)..size(turn) + 1, 0..turn)
        };
    }

    fn term(&self, mut power: u64) -> Wide {
        let (mut term, mut square) = (self.start.clone(), self.factor.clone());
        while power > 0 {
            if power % 2 == 1 {
                term = term.times(&square);
            }
            square = square.times(&square);
            power /= 2;
        }
        term
    }

    fn rounded(&self, power: u64) -> Wide {
        let term = self.term(power);
        let kept = SIGNIFICANT_DIGITS.max(self.start.length());
        let spare = term.length().saturating_sub(kept) as i64;
        let exponent = if self.whole { 0 } else { term.exponent + spare };
        term.round_to(exponent)
    }

    fn run_len(&self) -> u64 {
        (self.run.end - self.run.start) as u64
    }

    pub(super) fn len(&self) -> u64 {
        self.run_len() + (self.powers.end - self.powers.start)
    }

    fn place(&self, index: u64) -> GeometricPlace {
        if self.grows {
            match index.checked_sub(self.run_len()) {
                Some(after) => GeometricPlace::Power(self.powers.start + after),
                None => GeometricPlace::Run(self.run.start + i128::from(index)),
            }
        } else {
            match index.checked_sub(self.powers.end) {
                Some(after) => GeometricPlace::Run(self.run.end - 1 - i128::from(after)),
                None => GeometricPlace::Power(index),
            }
        }
    }

    pub(super) fn get(&self, index: u64) -> Decimal {
        let size = match self.place(index) {
            GeometricPlace::Run(units) => Decimal { units, scale: 0 },
            GeometricPlace::Power(power) => self.rounded(power).decimal(),
        };
        Decimal { units: size.units * self.sign, ..size }
    }

    /// The only index that could hold the value written as `text`.
    pub(super) fn candidate(&self, text: &str) -> Option<u64> {
        let size = text.parse::<f64>().ok()?.abs();
        let reaches = |index| {
            let here = self.get(index).value().to_f64().abs();
            if self.grows { here >= size } else { here <= size }
        };
        Some(first_where(self.len(), reaches))
    }

    pub(super) fn coordinate(&self, index: u64) -> f64 {
        let size = match self.place(index) {
            GeometricPlace::Run(units) => units as f64,
            GeometricPlace::Power(power) => {
                let term = self.floats[0] * self.floats[1].powf(power as f64);
                // The nudge sends a half that the float narrowly misses the way of the exact one.
                if self.whole { (term + 1e-9).round() } else { term }
            }
        };
        if self.sign < 0 { -size } else { size }
    }
}

enum GeometricPlace {
    Run(i128),
    Power(u64),
}

/// The least number below `end` from which on `holds` is true, or else `end`.
pub(super) fn first_where(mut end: u64, holds: impl Fn(u64) -> bool) -> u64 {
    let mut start = 0;
    while start < end {
        let middle = start.midpoint(end);
        if holds(middle) { end = middle } else { start = middle + 1 }
    }
    start
}

/// A size of `digits × 10^exponent`.
#[derive(Clone, Debug)]
struct Wide {
    digits: BigUint,
    exponent: i64,
}

fn power_of_ten(exponent: i64) -> BigUint {
    BigUint::from(10_u8).pow(exponent.max(0) as u32)
}

impl From<Decimal> for Wide {
    fn from(number: Decimal) -> Self {
        Self { digits: number.units.unsigned_abs().into(), exponent: -i64::from(number.scale) }
    }
}

impl Wide {
    fn length(&self) -> u64 {
        self.digits.to_string().len() as u64
    }

    fn times(&self, other: &Self) -> Self {
        let digits = &self.digits * &other.digits;
        let spare = (digits.bits().saturating_sub(WORKING_BITS) * 3 / 10) as i64;
        Self {
            digits: digits / power_of_ten(spare),
            exponent: self.exponent + other.exponent + spare,
        }
    }

    /// The nearest multiple of `10^exponent`. Halves go up.
    fn round_to(self, exponent: i64) -> Self {
        if exponent <= self.exponent {
            return self;
        }
        let unit = power_of_ten(exponent - self.exponent);
        Self { digits: (self.digits + &unit / 2_u8) / unit, exponent }
    }

    fn compare(&self, other: &Self) -> Ordering {
        let shift = self.exponent - other.exponent;
        (&self.digits * power_of_ten(shift)).cmp(&(&other.digits * power_of_ten(-shift)))
    }

    fn decimal(&self) -> Decimal {
        let units = (&self.digits * power_of_ten(self.exponent)).to_i128();
        let units = units.expect("a rounded value has no more digits than the ends may have");
        Decimal { units, scale: (-self.exponent).max(0) as u32 }
    }
}
