//! Units of time and size, and numbers that carry one.

use std::{fmt, str::FromStr, sync::Arc, time::Duration};

use num_bigint::BigInt;
use num_traits::Zero;

use crate::Value;
use crate::text::quoted;

const SECOND: i128 = 1_000_000_000_000;

/// Each unit of time: its picoseconds, its symbols, and its names, which may be in any case and
/// in the plural. `m` is a minute, since it is only ever converted to another time.
const TIMES: [(i128, &[&str], &[&str]); 9] = [
    (1, &["ps"], &["psec", "picosecond"]),
    (1_000, &["ns"], &["nsec", "nano", "nanosecond"]),
    (1_000_000, &["us", "µs", "μs"], &["usec", "µsec", "μsec", "micro", "microsecond"]),
    (SECOND / 1_000, &["ms"], &["msec", "milli", "millisec", "millisecond"]),
    (SECOND, &["s"], &["sec", "second"]),
    (60 * SECOND, &["m"], &["min", "minute"]),
    (3_600 * SECOND, &["h"], &["hr", "hour"]),
    (86_400 * SECOND, &["d"], &["day"]),
    (604_800 * SECOND, &[], &["wk", "week"]),
];

/// What multiplies a count by 1,000, and by its further powers.
const MULTIPLES: [&[&str]; 4] =
    [&["k", "K", "thousand"], &["M", "million"], &["G", "bn", "billion"], &["T", "trillion"]];

/// The prefixes of sizes, from the first power up: the letter, and its names for 1,000 and 1,024.
const SIZE_PREFIXES: [(char, &str, &str); 5] = [
    ('k', "kilo", "kibi"),
    ('m', "mega", "mebi"),
    ('g', "giga", "gibi"),
    ('t', "tera", "tebi"),
    ('p', "peta", "pebi"),
];

/// A quotient is worked out to this many more digits, far past the 17 that a float holds.
const SPARE_DIGITS: u32 = 60;

/// The unit of a number as it was written, such as `ms` or `GiB`. Any word is a unit, but only
/// those of time and size convert. Two spellings of one unit, such as `s` and `seconds`, are equal.
#[derive(Clone, Debug)]
pub(crate) struct Unit(Arc<str>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Time,
    Size,
}

impl Unit {
    pub(crate) fn new(text: &str) -> Self {
        Self(text.into())
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// What it measures, and how many picoseconds or bytes it is.
    pub(crate) fn scale(&self) -> Option<(Dimension, i128)> {
        let lower = self.0.to_lowercase();
        let name = lower.strip_suffix('s').unwrap_or(&lower);
        let time = TIMES
            .iter()
            .find(|(_, symbols, names)| symbols.contains(&self.as_str()) || names.contains(&name));
        match time {
            Some(&(picoseconds, ..)) => Some((Dimension::Time, picoseconds)),
            None => Some((Dimension::Size, self.bytes(&lower, name)?)),
        }
    }

    fn bytes(&self, lower: &str, name: &str) -> Option<i128> {
        if self.as_str() == "B" || name == "byte" {
            return Some(1);
        }
        SIZE_PREFIXES.iter().zip(1..).find_map(|(&(letter, decimal, binary), power)| {
            let (rest, prefix) = (lower.strip_prefix(letter)?, name.strip_suffix("byte"));
            if rest == "i" || rest == "ib" || prefix == Some(binary) {
                Some(1024_i128.pow(power))
            } else if (rest == "b" && self.0.ends_with('B'))
                || prefix.is_some_and(|prefix| prefix == decimal || prefix.len() == 1)
            {
                Some(1000_i128.pow(power))
            } else {
                None
            }
        })
    }

    /// What a word such as `k` or `million` multiplies a count by.
    pub(crate) fn multiple(&self) -> Option<i128> {
        let power = MULTIPLES.iter().position(|words| words.contains(&self.as_str()))?;
        Some(1000_i128.pow(power as u32 + 1))
    }

    /// For a size in 1,000s, such as `MB`: what it grows by if its writer counts in 1,024s.
    pub(crate) fn binary_excess(&self) -> Option<f64> {
        let (Dimension::Size, bytes @ 1000..) = self.scale()? else { return None };
        (bytes % 1000 == 0).then(|| 1.024_f64.powi(bytes.ilog(1000) as i32))
    }

    /// For a size that programs mean in several ways, such as `G` or `kb`: the letter of its
    /// prefix. These count in 1,000s or in 1,024s, and in bits or in bytes, so they never convert
    /// to another size.
    pub(crate) fn unclear_prefix(&self) -> Option<char> {
        let lower = self.0.to_lowercase();
        let is_it = |letter: &char| matches!(lower.strip_prefix(*letter), Some("" | "b"));
        let letter = SIZE_PREFIXES.iter().map(|prefix| prefix.0).find(is_it)?;
        self.scale().is_none().then(|| letter.to_ascii_uppercase())
    }

    /// `item` for `items`. A short word that ends in `s` is a symbol, such as `fps`.
    fn singular(&self) -> &str {
        self.0.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&self.0)
    }
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
            || match (self.scale(), other.scale()) {
                (None, None) => self.singular() == other.singular(),
                (ours, theirs) => ours == theirs,
            }
    }
}

impl Eq for Unit {}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Splits a threshold, such as `500ms`, `2 GiB` or `1m30s`, into the text of its number and its
/// unit of time or size, or its multiple. Text that is no number with a unit comes back whole, for the caller's
/// reader of numbers to take or refuse.
///
/// # Errors
///
/// If a number is followed by a word that is no sure unit of time or size.
pub(crate) fn split_threshold(text: &str) -> Result<(String, Option<Unit>), String> {
    let text = text.trim();
    if let Some(total) = Quantity::from_parts_of_time(text) {
        return Ok((total.value.to_string(), total.unit));
    }
    let (number, word) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number = number.trim_end();
    if word.is_empty() || number.parse::<Value>().is_err() {
        return Ok((text.to_owned(), None));
    }
    let unit = Unit::new(word);
    let (text, word) = (quoted(text), quoted(word));
    match (unit.scale(), unit.unclear_prefix()) {
        (Some(_), _) => Ok((number.to_owned(), Some(unit))),
        _ if unit.multiple().is_some() => Ok((number.to_owned(), Some(unit))),
        (None, Some(letter)) => Err(format!(
            "{word} in {text} has several meanings: write `{letter}B` to count bytes in 1,000s, \
             `{letter}iB` to count them in 1,024s, or a bare number"
        )),
        (None, None) => Err(format!(
            "{text} is not a number, and {word} is no unit of time or size, such as `ms` or `GiB`"
        )),
    }
}

/// A number or a verdict, with its unit if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) value: Value,
    pub(crate) unit: Option<Unit>,
}

impl Quantity {
    /// The number in `unit`, or `None` if it is bare or measures something else. The digits that
    /// were written are converted, not the float nearest to them, so 1.02 s is exactly 1020 ms.
    pub(crate) fn in_unit(&self, unit: &Unit) -> Option<Value> {
        let own = self.unit.as_ref()?;
        if own == unit {
            return Some(self.value);
        }
        let ((from_kind, from), (to_kind, to)) = (own.scale()?, unit.scale()?);
        (from_kind == to_kind).then(|| exact_sum(&[(self.value, from)], to))
    }

    /// The multiple of a count such as `21k` or `1.2M/s`, and the unit that is left.
    pub(crate) fn multiple(&self) -> Option<(i128, Option<Unit>)> {
        let unit = self.unit.as_ref()?.as_str();
        let (word, rate) = unit.split_at(unit.find('/').unwrap_or(unit.len()));
        Some((Unit::new(word).multiple()?, (!rate.is_empty()).then(|| Unit::new(rate))))
    }

    /// The same with any multiple worked in, so that `21k` is 21,000.
    pub(crate) fn counted(&self) -> Self {
        let counted = |(factor, unit)| Self { value: exact_sum(&[(self.value, factor)], 1), unit };
        self.multiple().map_or_else(|| self.clone(), counted)
    }

    /// Whether it has no unit, or is a count such as `21k`.
    pub(crate) fn is_plain(&self) -> bool {
        self.unit.is_none() || self.multiple().is_some()
    }

    /// Zero and the infinities are the same in every unit, and programs often print them with none.
    pub(crate) fn suits_any_unit(&self) -> bool {
        let number = self.value.to_f64();
        !matches!(self.value, Value::Bool(_)) && (number == 0.0 || number.is_infinite())
    }

    /// Reads a time in several parts, such as `1m30.5s` or `2 h 5 min`, in the unit of the last.
    pub(crate) fn from_parts_of_time(text: &str) -> Option<Self> {
        let (parts, unit) = parts_of_time(text)?;
        let &[_, .., (_, scale)] = parts.as_slice() else { return None };
        let descends = parts.is_sorted_by(|a, b| a.1 > b.1);
        descends.then(|| Self { value: exact_sum(&parts, scale), unit })
    }
}

/// A number, and how many picoseconds or bytes its unit is.
type Scaled = (Value, i128);

/// Each part of a time such as `1h30m`, and the last unit.
fn parts_of_time(mut rest: &str) -> Option<(Vec<Scaled>, Option<Unit>)> {
    let (mut parts, mut last) = (Vec::new(), None);
    while !rest.is_empty() {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let value: Value = rest[..rest.len() - after.len()].parse().ok()?;
        let after = after.trim_start();
        rest = after.trim_start_matches(char::is_alphabetic);
        let unit = Unit::new(&after[..after.len() - rest.len()]);
        let (Dimension::Time, scale) = unit.scale()? else { return None };
        parts.push((value, scale));
        let joined = rest.trim_start_matches(',').trim_start().trim_start_matches("and ");
        (rest, last) = (if joined.is_empty() { rest.trim_start() } else { joined }, Some(unit));
    }
    Some((parts, last))
}

/// A length of time as a front end takes it: `500ms`, `1.5m` or `1h30m`. A bare number is seconds.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct TypedTime(pub Duration);

impl FromStr for TypedTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = || parts_of_time(text.trim()).filter(|(parts, _)| !parts.is_empty());
        let seconds = text.trim().parse().ok();
        let seconds = seconds.or_else(|| Some(exact_sum(&parts()?.0, SECOND).to_f64()));
        let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        time.map(Self).ok_or_else(|| "expected a time such as 500ms, 90s, 5m or 1h30m".into())
    }
}

/// The sum of each value times its factor, over `divisor`, rounded only once.
fn exact_sum(terms: &[Scaled], divisor: i128) -> Value {
    let mut exact = Vec::new();
    for &(value, factor) in terms {
        let Some((digits, exponent)) = decimal_digits(value) else { return value };
        exact.push((digits * factor, exponent));
    }
    let ten_to = |power: u32| BigInt::from(10).pow(power);
    let least = exact.iter().map(|term| term.1).fold(0, i32::min);
    let sum: BigInt =
        exact.iter().map(|(digits, exponent)| digits * ten_to(exponent.abs_diff(least))).sum();
    let denominator = ten_to(least.unsigned_abs()) * divisor;
    let text = if (&sum % &denominator).is_zero() {
        (sum / denominator).to_string()
    } else {
        format!("{}e-{}", sum * ten_to(SPARE_DIGITS) / divisor, SPARE_DIGITS + least.unsigned_abs())
    };
    text.parse().expect("digits read as a number")
}

/// The shortest digits that stand for a finite value, and the power of ten that they count.
fn decimal_digits(value: Value) -> Option<(BigInt, i32)> {
    if let Value::Int(whole) = value {
        return Some((whole.into(), 0));
    }
    let text = format!("{:e}", value.to_f64());
    let (mantissa, exponent) = text.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    Some((mantissa.replace('.', "").parse().ok()?, exponent.parse::<i32>().ok()? - places))
}

impl From<Value> for Quantity {
    fn from(value: Value) -> Self {
        Self { value, unit: None }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(f, "{} {unit}", self.value),
            None => self.value.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn convert(number: &str, from: &str, to: &str) -> Option<String> {
        let quantity = Quantity { value: number.parse().unwrap(), unit: Some(Unit::new(from)) };
        quantity.in_unit(&Unit::new(to)).map(|value| value.to_string())
    }

    #[test]
    fn conversion_is_exact() {
        for (number, from, to, expected) in [
            ("1.02", "s", "ms", "1020"),
            ("1.005", "seconds", "msec", "1005"),
            ("1100", "µs", "ms", "1.1"),
            ("-0.07", "Hours", "min", "-4.2"),
            ("20", "s", "m", "0.3333333333333333"),
            ("1.5", "Gi", "MiB", "1536"),
            ("2", "kbytes", "B", "2000"),
            ("1", "KiB", "kB", "1.024"),
            ("3", "mebibytes", "kib", "3072"),
            ("9007199254740993", "kB", "bytes", "9007199254740993000"),
            ("1e300", "d", "ps", "inf"),
            ("5e-324", "ps", "d", "0"),
            ("-inf", "s", "ms", "-inf"),
        ] {
            assert_eq!(convert(number, from, to).as_deref(), Some(expected), "{number} {from}");
        }
        for thousandths in 1..3000 {
            let seconds = format!("{}.{:03}", thousandths / 1000, thousandths % 1000);
            assert_eq!(convert(&seconds, "s", "ms"), Some(thousandths.to_string()));
        }
    }

    #[test]
    fn what_is_unclear_does_not_convert() {
        for from in ["K", "M", "m", "kb", "Mb", "gb", "b", "s", "MB/s", "%", ""] {
            assert_eq!(convert("1", from, "kB"), None, "{from}");
        }
        for from in ["M", "Ms", "S", "MB"] {
            assert_eq!(convert("1", from, "s"), None, "{from}");
        }
        assert_eq!(convert("7", "kb", "kb").as_deref(), Some("7"));
    }

    #[test]
    fn spellings_of_one_unit_are_equal() {
        for (a, b) in [("second", "seconds"), ("s", "sec"), ("Mi", "MiB"), ("token", "tokens")] {
            assert_eq!(Unit::new(a), Unit::new(b));
        }
        for (a, b) in [("m", "ms"), ("MB", "MiB"), ("Mb", "MB"), ("mW", "MW"), ("it/s", "s/it")] {
            assert_ne!(Unit::new(a), Unit::new(b));
        }
    }

    #[test]
    fn a_threshold_splits_into_its_number_and_its_unit() {
        for (text, number, unit) in [
            ("500ms", "500", Some("ms")),
            (" 2 GiB", "2", Some("GiB")),
            ("-1e-3s", "-1e-3", Some("s")),
            ("1m30.5s", "90.5", Some("s")),
            ("1 h 5 min", "65", Some("min")),
            ("1e3", "1e3", None),
            ("-inf", "-inf", None),
            ("30s1m", "30s1m", None),
            ("soon", "soon", None),
        ] {
            assert_eq!(split_threshold(text), Ok((number.to_owned(), unit.map(Unit::new))));
        }
        assert!(split_threshold("2g").unwrap_err().contains("`GiB`"));
        assert!(split_threshold("2 gb").unwrap_err().contains("`GB`"));
        assert!(split_threshold("5 apples").unwrap_err().contains("no unit of time or size"));
    }
}
