//! The types of entry that a journal can hold.

use std::time::Duration;

use crate::Value;

/// An entry that a [`Journal`](super::Journal) can store as a [`Value`], and get back unchanged.
///
/// ```
/// use monoseek::{Value, oracle::JournalEntry};
///
/// assert_eq!(u8::from_value(200_u8.to_value()), Some(200));
/// assert_eq!(u8::from_value(Value::Int(300)), None);
/// ```
pub trait JournalEntry: Sized {
    /// The value to store.
    fn to_value(&self) -> Value;

    /// The entry that was stored as `value`, or `None` if no entry of this type would be.
    fn from_value(value: Value) -> Option<Self>;
}

impl JournalEntry for Value {
    fn to_value(&self) -> Value {
        *self
    }

    fn from_value(value: Value) -> Option<Self> {
        Some(value)
    }
}

macro_rules! journal_entry {
    ($value:ident in $variant:ident => $convert:expr; $($entry:ty),+) => {$(
        impl JournalEntry for $entry {
            fn to_value(&self) -> Value {
                Value::$variant(*self as _)
            }

            fn from_value(value: Value) -> Option<Self> {
                let Value::$variant($value) = value else { return None };
                $convert
            }
        }
    )+};
}
journal_entry!(passes in Bool => Some(passes); bool);
journal_entry!(whole in Int => Self::try_from(whole).ok(); i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);
journal_entry!(whole in Int => Some(whole); i128);
journal_entry!(float in Float => Some(float); f64);
journal_entry!(float in Float => Some(float as f32).filter(|&narrow| f64::from(narrow) == float); f32);

/// Stored in nanoseconds.
impl JournalEntry for Duration {
    fn to_value(&self) -> Value {
        Value::Int(self.as_nanos().cast_signed())
    }

    fn from_value(value: Value) -> Option<Self> {
        const SECOND: u128 = Duration::from_secs(1).as_nanos();
        let nanos = u128::try_from(i128::from_value(value)?).ok()?;
        Some(Self::new(u64::try_from(nanos / SECOND).ok()?, (nanos % SECOND) as u32))
    }
}
