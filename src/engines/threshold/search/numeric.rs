//! Reading entries as numbers, for guidance alone.

use std::any::Any;
use std::time::Duration;

use crate::Value;

/// The entry as a number if its type is a known numeric one, and otherwise NaN.
pub(super) fn built_in<T: 'static>(entry: &T) -> f64 {
    let entry: &dyn Any = entry;
    macro_rules! primitives {
        ($($primitive:ty),+) => {$(
            if let Some(number) = entry.downcast_ref::<$primitive>() {
                return *number as f64;
            }
        )+};
    }
    primitives!(f64, f32, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
    match entry.downcast_ref::<Value>() {
        Some(Value::Bool(_)) => f64::NAN,
        Some(number) => number.to_f64(),
        None => entry.downcast_ref().map_or(f64::NAN, Duration::as_secs_f64),
    }
}
