//! Entries of any type as integers that grow toward passing.

use crate::Value;
use crate::dtype::{Dtype, Kind};

/// Turns entries into keys and back. Equal entries have equal keys, as both zeros do. A NaN has a
/// key outside `least..=greatest`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keys {
    dtype: Dtype,
    /// All ones for a type of float, whose negative numbers are stored as a sign and a magnitude.
    float_mask: i64,
    /// The bits that are inverted last: the sign of an unsigned type, and all if low entries pass.
    flip: i64,
    pub(super) least: i64,
    pub(super) greatest: i64,
}

impl Keys {
    pub(super) fn new(dtype: Dtype, low_passes: bool) -> Self {
        let most = most_signed(dtype.size());
        let (least, greatest, sign) = match dtype.kind {
            Kind::Bool => (0, 1, 0),
            Kind::Signed => (!most, most, 0),
            Kind::Unsigned => (!most, most, !most),
            Kind::Float => (-dtype.infinity().cast_signed(), dtype.infinity().cast_signed(), 0),
        };
        let float_mask = -i64::from(dtype.kind == Kind::Float);
        let keys = Self { dtype, float_mask, flip: sign, least, greatest };
        if low_passes { keys.reversed() } else { keys }
    }

    /// The keys with every bit inverted, which run the other way.
    pub(super) fn reversed(self) -> Self {
        Self { flip: !self.flip, least: !self.greatest, greatest: !self.least, ..self }
    }

    pub(super) fn size(self) -> usize {
        self.dtype.size()
    }

    pub(super) fn is_big_endian(self) -> bool {
        self.dtype.big_endian
    }

    /// The key of the entry in `bytes`. It is a few instructions where their length is a constant.
    #[inline(always)]
    pub(super) fn of(self, bytes: &[u8]) -> i64 {
        self.of_ordered(bytes, self.is_big_endian())
    }

    /// The same, in fewer still where the type's byte order is a constant too.
    #[inline(always)]
    pub(super) fn of_ordered(self, bytes: &[u8], big_endian: bool) -> i64 {
        let (mut wide, spare) = ([0; 8], 64 - 8 * bytes.len());
        wide[..bytes.len()].copy_from_slice(bytes);
        let bits = u64::from_le_bytes(wide);
        let at_top = if big_endian { bits.swap_bytes() } else { bits << spare };
        let signed = match bytes.len() == 1 && self.dtype.kind == Kind::Bool {
            true => i64::from(bits != 0),
            false => at_top.cast_signed() >> spare,
        };
        let negated = (!most_signed(bytes.len())).wrapping_sub(signed);
        (if signed & self.float_mask < 0 { negated } else { signed }) ^ self.flip
    }

    pub(super) fn is_nan(self, key: i64) -> bool {
        !(self.least..=self.greatest).contains(&key)
    }

    /// The entry that has this key.
    pub(super) fn value(self, key: i64) -> Value {
        let (ordered, size) = (key ^ self.flip, self.size());
        let negative = (ordered >> 63) & self.float_mask;
        let signed = (ordered + negative) ^ (negative & most_signed(size));
        self.dtype.value_of_bits(signed.cast_unsigned() & (u64::MAX >> (64 - 8 * size)))
    }

    /// The greatest key whose entry `holds` is true of, if it is true of those below some key.
    pub(super) fn last_where(self, holds: impl Fn(Value) -> bool) -> Option<i64> {
        let (mut low, mut high) = (self.least, self.greatest);
        while low < high {
            let middle = low.saturating_add_unsigned(low.abs_diff(high).div_ceil(2));
            if holds(self.value(middle)) { low = middle } else { high = middle - 1 }
        }
        holds(self.value(low)).then_some(low)
    }
}

/// The greatest signed integer of `size` bytes.
#[inline(always)]
fn most_signed(size: usize) -> i64 {
    i64::MAX >> (64 - 8 * size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_compare_as_entries_do_and_lead_back_to_them() {
        let mut random = fastrand::Rng::with_seed(1);
        let codes = ["b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"];
        for descr in codes.iter().flat_map(|code| [format!("<{code}"), format!(">{code}")]) {
            let dtype = Dtype::parse(&descr).unwrap();
            for _ in 0..2000 {
                let low_passes = random.bool();
                let keys = Keys::new(dtype, low_passes);
                let mut byte = || random.choice([0, 0, 1, 0x7c, 0x7f, 0x80, 0xf0, 0xff]).unwrap();
                let bytes: Vec<u8> = (0..2 * dtype.size()).map(|_| byte()).collect();
                let (a, b) = bytes.split_at(dtype.size());
                assert_eq!(keys.is_nan(keys.of(a)), dtype.value(a).to_f64().is_nan());
                let Some(order) = dtype.value(a).partial_cmp(&dtype.value(b)) else { continue };
                let order = if low_passes { order.reverse() } else { order };
                assert_eq!(keys.of(a).cmp(&keys.of(b)), order, "{descr} {bytes:?}");
                assert_eq!(keys.value(keys.of(a)), dtype.value(a));
                let is_short =
                    |value| value == dtype.value(a) || (value > dtype.value(a)) == low_passes;
                assert_eq!(keys.last_where(is_short), Some(keys.of(a)), "{descr} {bytes:?}");
            }
        }
    }
}
