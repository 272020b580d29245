//! Exact decimal numbers, as the ends and steps of ranges.

use std::fmt;

use crate::Value;

/// The most digits of a number in a range, so that the difference of two still fits an `i128`.
pub(crate) const MAX_DIGITS: u32 = 36;

/// `units / 10^scale`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    pub(super) units: i128,
    pub(super) scale: u32,
}

/// Why text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnreadableDecimal {
    NotANumber,
    TooManyDigits,
}

impl Decimal {
    /// Reads `12`, `-0.50`, `.5` or `1e-3`, at the least scale that holds it. Nothing is rounded.
    pub(crate) fn parse(text: &str) -> Result<Self, UnreadableDecimal> {
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = match unsigned(mantissa).split_once('.') {
            Some((_, "")) => return Err(UnreadableDecimal::NotANumber),
            Some(parts) => parts,
            None => (unsigned(mantissa), ""),
        };
        let digits = [whole, fraction].concat();
        if [&digits, unsigned(exponent)].iter().any(|part| part.is_empty() || !all_digits(part)) {
            return Err(UnreadableDecimal::NotANumber);
        }

        let trimmed = digits.trim_end_matches('0');
        let significant = trimmed.trim_start_matches('0');
        if significant.is_empty() {
            return Ok(Self { units: 0, scale: 0 });
        }
        let exponent: i32 = exponent.parse().map_err(|_| UnreadableDecimal::TooManyDigits)?;
        let shift = i64::from(exponent) + whole.len() as i64 - trimmed.len() as i64;
        if significant.len() as i64 + shift.max(0) > MAX_DIGITS.into() || -shift > MAX_DIGITS.into()
        {
            return Err(UnreadableDecimal::TooManyDigits);
        }
        let size = significant.bytes().fold(0, |size, digit| size * 10 + i128::from(digit - b'0'));
        let size = size * 10_i128.pow(shift.max(0) as u32);
        let units = if text.starts_with('-') { -size } else { size };
        Ok(Self { units, scale: (-shift).max(0) as u32 })
    }

    /// The number times `10^scale`, if that is whole and within [`MAX_DIGITS`].
    pub(super) fn units_at(self, scale: u32) -> Option<i128> {
        let units = self.units.checked_mul(10_i128.checked_pow(scale.checked_sub(self.scale)?)?)?;
        (units.unsigned_abs() < 10_u128.pow(MAX_DIGITS)).then_some(units)
    }

    /// The same number at the least scale that holds it.
    pub(super) fn reduced(mut self) -> Self {
        while self.scale > 0 && self.units % 10 == 0 {
            self = Self { units: self.units / 10, scale: self.scale - 1 };
        }
        self
    }

    /// The exact sum, if it is within [`MAX_DIGITS`] or so.
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let scale = self.scale.max(other.scale);
        Some(Self { units: self.units_at(scale)? + other.units_at(scale)?, scale })
    }

    pub(crate) fn negated(self) -> Self {
        Self { units: -self.units, ..self }
    }

    /// The greatest whole number that is not above it.
    pub(crate) fn floor(self) -> i128 {
        self.units.div_euclid(10_i128.pow(self.scale))
    }

    /// Its text, with zeros in front to make up `width` digits before the point.
    pub(super) fn padded(self, width: usize) -> String {
        let mut text = self.to_string();
        let digits = text.find('.').unwrap_or(text.len()) - usize::from(self.units < 0);
        text.insert_str(usize::from(self.units < 0), &"0".repeat(width.saturating_sub(digits)));
        text
    }

    /// The number itself if it is whole, and otherwise the nearest float.
    pub(crate) fn value(self) -> Value {
        match self.reduced() {
            Self { units, scale: 0 } => Value::Int(units),
            // Both operands are exact floats here, so the one rounding is that of the division.
            Self { units, scale } if units.unsigned_abs() < 1 << 53 && scale <= 22 => {
                Value::Float(units as f64 / 10_i128.pow(scale) as f64)
            }
            long => Value::Float(long.to_string().parse().expect("digits read as a float")),
        }
    }
}

/// If `text` is a whole number with zeros in front, such as `007`, how many digits it has.
pub(super) fn padded_width(text: &str) -> usize {
    let digits = unsigned(text);
    let is_padded = digits.starts_with('0') && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_padded { digits.len() } else { 0 }
}

/// A number and the letters or the percent sign after it. Any other text has no suffix.
pub(super) fn split_suffix(text: &str) -> [&str; 2] {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    if Decimal::parse(digits).is_ok() { [digits, &text[digits.len()..]] } else { [text, ""] }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// Plain digits, with no exponent and no trailing zeros.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { units, scale } = self.reduced();
        if scale == 0 {
            return units.fmt(f);
        }
        let digits = format!("{:01$}", units.unsigned_abs(), scale as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
        write!(f, "{}{whole}.{fraction}", if units < 0 { "-" } else { "" })
    }
}
