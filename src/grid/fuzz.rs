//! What must hold for `NAME=SPEC` of any bytes.

use super::axis::Axis;
use crate::text::printable;

/// Panics unless each value leads back to its index, a range of numbers is in order, and every
/// message is safe to print. Returns whether the text is an axis.
pub(crate) fn check(bytes: &[u8]) -> bool {
    let assert_printable = |message: String| assert_eq!(printable(&message), message);
    let axis = match Axis::parse(&String::from_utf8_lossy(bytes)) {
        Ok(axis) => axis,
        Err(error) => {
            assert_printable(error.to_string());
            return false;
        }
    };
    axis.advice().into_iter().for_each(|advice| assert_printable(advice.to_string()));
    let last = axis.len() - 1;
    for index in [0, last.min(1), last / 2, last.saturating_sub(1), last] {
        assert_eq!(axis.position(&axis.text(index)), Some(index), "{axis:?}");
        assert!(axis.coordinate(index).is_finite());
        serde_json::from_str::<serde_json::Value>(&axis.json(index)).unwrap();
        if !axis.is_list() && index < last {
            let (here, next) = (axis.number(index).unwrap(), axis.number(index + 1).unwrap());
            assert!(if axis.grows().unwrap() { here <= next } else { here >= next }, "{axis:?}");
        }
        if axis.is_open() && index < last {
            assert!(
                axis.grows() == Some(true) && (index + 1..=last).contains(&axis.doubled(index))
            );
        }
    }
    true
}
