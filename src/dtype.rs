//! NumPy's types of entries, and their bytes.

use half::f16;

use crate::error::OracleError;
use crate::text::quoted;
use crate::{Grid, Value};

/// The bits of a float16's fraction, and the exponent of its smallest normal number.
const F16_FRACTION_BITS: i32 = 10;
const F16_MIN_EXPONENT: i32 = -14;

/// Digits that tell any two float32 values apart.
const F32_DIGITS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Bool,
    Signed,
    Unsigned,
    Float,
}

/// An ordered NumPy type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dtype {
    pub(crate) kind: Kind,
    size: usize,
    pub(crate) big_endian: bool,
}

impl Dtype {
    /// Reads a type string such as `<f8`, `d` or `float64`. With no `<` or `>`, the byte order is
    /// this machine's, as it is for NumPy. The error names the type.
    pub(crate) fn parse(descr: &str) -> Result<Self, String> {
        let refuse = |name: &str| format!("{name} ({})", quoted(descr));
        let code = descr.strip_prefix(['<', '>', '|', '=']).unwrap_or(descr);
        let (kind, size) = match sized(code).as_bytes() {
            b"b1" => (Kind::Bool, 1),
            &[b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, size - b'0'),
            &[b'u', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, size - b'0'),
            &[b'f', size @ (b'2' | b'4' | b'8')] => (Kind::Float, size - b'0'),
            b"f12" | b"f16" | b"g" | b"longdouble" | b"float128" => {
                return Err(refuse("long double"));
            }
            [b'O', ..] | b"object" => return Err(refuse("object")),
            [b'c', _, ..] | b"F" | b"D" | b"G" => return Err(refuse("complex")),
            [b'S' | b'U' | b'a', ..] | b"c" | b"str" | b"bytes" => return Err(refuse("string")),
            [b'M', ..] => return Err(refuse("datetime64")),
            [b'm', ..] => return Err(refuse("timedelta64")),
            [b'V', ..] => return Err(refuse("void")),
            _ => return Err(refuse("unknown")),
        };
        let big_endian =
            descr.starts_with('>') || cfg!(target_endian = "big") && !descr.starts_with('<');
        Ok(Self { kind, size: size.into(), big_endian })
    }

    pub(crate) fn size(self) -> usize {
        self.size
    }

    /// The entry that these `size` bytes hold.
    pub(crate) fn value(self, bytes: &[u8]) -> Value {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match self.big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rev().fold(0, push),
        };
        self.value_of_bits(bits)
    }

    /// As [`Self::value`], for the entry of `cell`. A NaN is an error.
    pub(crate) fn entry(
        self,
        bytes: &[u8],
        grid: &Grid,
        cell: &[u64],
    ) -> Result<Value, OracleError> {
        match self.value(bytes) {
            Value::Float(x) if x.is_nan() => Err(nan_error(grid, cell)),
            value => Ok(value),
        }
    }

    /// The entry that has these bits. Those above its size are 0.
    pub(crate) fn value_of_bits(self, bits: u64) -> Value {
        let spare = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (Kind::Bool, _) => Value::Bool(bits != 0),
            (Kind::Unsigned, _) => bits.into(),
            (Kind::Signed, _) => ((bits << spare).cast_signed() >> spare).into(),
            (Kind::Float, 2) => f16::from_bits(bits as u16).to_f64().into(),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits).into(),
        }
    }

    /// Appends one key per entry; keys compare as their entries do. A NaN has no key, and
    /// the result is the position of the first one.
    pub(crate) fn push_keys(self, bytes: &[u8], keys: &mut Vec<u64>) -> Option<usize> {
        let start = keys.len();
        match self.size {
            1 => self.push_bits::<1>(bytes, keys),
            2 => self.push_bits::<2>(bytes, keys),
            4 => self.push_bits::<4>(bytes, keys),
            _ => self.push_bits::<8>(bytes, keys),
        }
        let keys = &mut keys[start..];
        let sign = 1 << (8 * self.size - 1);
        match self.kind {
            Kind::Unsigned => {}
            Kind::Bool => keys.iter_mut().for_each(|key| *key = u64::from(*key != 0)),
            Kind::Signed => keys.iter_mut().for_each(|key| *key ^= sign),
            Kind::Float => {
                let infinity = self.infinity();
                for (position, key) in keys.iter_mut().enumerate() {
                    let magnitude = *key & !sign;
                    if magnitude > infinity {
                        return Some(position);
                    }
                    // Both zeros get the same key.
                    *key = if *key & sign == 0 { sign + magnitude } else { sign - magnitude };
                }
            }
        }
        None
    }

    /// The bits of infinity, for a type of float.
    pub(crate) fn infinity(self) -> u64 {
        match self.size {
            2 => f16::INFINITY.to_bits().into(),
            4 => f32::INFINITY.to_bits().into(),
            _ => f64::INFINITY.to_bits(),
        }
    }

    fn push_bits<const N: usize>(self, bytes: &[u8], bits: &mut Vec<u64>) {
        let entries = bytes.as_chunks::<N>().0.iter().map(|entry| {
            let mut wide = [0; 8];
            wide[..N].copy_from_slice(entry);
            u64::from_le_bytes(wide)
        });
        match self.big_endian {
            true => bits.extend(entries.map(|bits| bits.swap_bytes() >> (64 - 8 * N))),
            false => bits.extend(entries),
        }
    }

    /// The function that rounds a target to this type.
    pub(crate) fn rounder(self) -> fn(Value) -> Value {
        match (self.kind, self.size) {
            (Kind::Float, 2) => |value| round(value, nearest_f16),
            (Kind::Float, 4) => |value| round(value, nearest_f32),
            _ => |value| value,
        }
    }

    /// The function that gives the shortest target that rounds to an entry.
    pub(crate) fn shortener(self) -> fn(Value) -> Value {
        match (self.kind, self.size) {
            (Kind::Float, 2) => |value| shorten(value, nearest_f16),
            (Kind::Float, 4) => |value| shorten(value, nearest_f32),
            _ => |value| value,
        }
    }
}

pub(crate) fn nan_error(grid: &Grid, cell: &[u64]) -> OracleError {
    let place =
        if cell.is_empty() { String::new() } else { format!(" at {}", grid.describe(cell)) };
    OracleError::fatal(format!("the entry{place} is NaN, which has no place in an order"))
}

/// NumPy's letter or name for a type, as its kind and its size in bytes.
fn sized(code: &str) -> &str {
    let by_size = |size, narrow, wide| if size == 4 { narrow } else { wide };
    let (long, pointer) = (size_of::<std::ffi::c_long>(), size_of::<usize>());
    match code {
        "?" | "bool" | "bool_" => "b1",
        "b" | "int8" | "byte" => "i1",
        "B" | "uint8" | "ubyte" => "u1",
        "h" | "int16" | "short" => "i2",
        "H" | "uint16" | "ushort" => "u2",
        "i" | "int32" | "intc" => "i4",
        "I" | "uint32" | "uintc" => "u4",
        "q" | "int64" | "longlong" => "i8",
        "Q" | "uint64" | "ulonglong" => "u8",
        "l" | "long" => by_size(long, "i4", "i8"),
        "L" | "ulong" => by_size(long, "u4", "u8"),
        "p" | "n" | "int" | "int_" | "intp" => by_size(pointer, "i4", "i8"),
        "P" | "N" | "uint" | "uintp" => by_size(pointer, "u4", "u8"),
        "e" | "float16" | "half" => "f2",
        "f" | "float32" | "single" => "f4",
        "d" | "float64" | "double" | "float" => "f8",
        other => other,
    }
}

fn nearest_f32(x: f64) -> f64 {
    f64::from(x as f32)
}

/// `f16::from_f64` rounds twice, and so is wrong just beside a tie.
fn nearest_f16(x: f64) -> f64 {
    let exponent = (x.to_bits() >> 52 & 0x7ff) as i32 - 1023;
    let step = 2f64.powi(exponent.max(F16_MIN_EXPONENT) - F16_FRACTION_BITS);
    f16::from_f64((x / step).round_ties_even() * step).to_f64()
}

fn with_fraction(value: Value) -> Option<f64> {
    match value {
        Value::Float(x) if x.is_finite() && x.fract() != 0.0 => Some(x),
        _ => None,
    }
}

fn round(value: Value, nearest: fn(f64) -> f64) -> Value {
    let rounded = with_fraction(value).map(nearest);
    rounded.filter(|x| *x != 0.0 && x.is_finite()).map_or(value, Value::Float)
}

/// Whole entries stay as they are, since a whole target is never rounded.
fn shorten(value: Value, nearest: fn(f64) -> f64) -> Value {
    let Some(x) = with_fraction(value) else { return value };
    let shorter = (0..F32_DIGITS).filter_map(|digits| format!("{x:.digits$e}").parse().ok());
    shorter.map(Value::Float).find(|&short| round(short, nearest) == value).unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_float16_is_found_by_its_short_form() {
        let dtype = Dtype::parse("<f2").unwrap();
        for bits in (0..=u16::MAX).filter(|&bits| !f16::from_bits(bits).is_nan()) {
            let entry = dtype.value(&bits.to_le_bytes());
            assert_eq!(dtype.rounder()(dtype.shortener()(entry)), entry);
        }
    }

    #[test]
    fn float16_rounds_once() {
        let tie = 1.0 + 2f64.powi(-11);
        assert_eq!(nearest_f16(tie), 1.0);
        assert_eq!(nearest_f16(tie.next_up()), 1.0 + 2f64.powi(-10));
    }

    #[test]
    fn keys_are_in_the_order_of_values() {
        let mut random = fastrand::Rng::with_seed(1);
        let codes = ["b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"];
        for descr in codes.iter().flat_map(|code| [format!("<{code}"), format!(">{code}")]) {
            let dtype = Dtype::parse(&descr).unwrap();
            for _ in 0..2000 {
                let mut byte = || random.choice([0, 0, 1, 0x7c, 0x7f, 0x80, 0xf0, 0xff]).unwrap();
                let bytes: Vec<u8> = (0..2 * dtype.size).map(|_| byte()).collect();
                let (a, b) = bytes.split_at(dtype.size);
                let mut keys = Vec::new();
                let order =
                    dtype.push_keys(&bytes, &mut keys).is_none().then(|| keys[0].cmp(&keys[1]));
                assert_eq!(order, dtype.value(a).partial_cmp(&dtype.value(b)), "{descr} {bytes:?}");
            }
        }
    }
}
