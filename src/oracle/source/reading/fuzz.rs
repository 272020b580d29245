//! An entry for a fuzzer. It takes any bytes, does no I/O, and panics only on a fault of ours.

use std::sync::{Arc, LazyLock};

use regex::bytes::Regex;

use super::commas::Commas;
use super::pattern::Pick;
use super::scanner::{Reading, Scanner};
use crate::measurements::Measurements;

static READINGS: LazyLock<Vec<Reading>> = LazyLock::new(|| {
    let patterns =
        ["([0-9.]+)", r"x=(\d+) ms", r".*(\d)", r"(\S+)", ".+", r"(?-u)(..)\z", r"-(\d*),"];
    let mut readings: Vec<_> = patterns.map(|pattern| Reading::Number(pick(pattern))).into();
    readings.push(Reading::Verdict(pick("ok|no")));
    readings.push(Reading::LastLine { with_unit: true });
    readings.push(Reading::Object { needed: vec!["x".to_owned()] });
    readings
});

pub(super) fn pick(pattern: &str) -> Pick {
    Pick { regex: Arc::new(Regex::new(pattern).expect("it is a pattern")), name: None }
}

/// Reads output that a pipe cuts into pieces of `size` bytes.
pub(super) fn read(reading: &Reading, output: &[u8], size: usize) -> Result<Measurements, String> {
    let mut scanner = Scanner::new(reading);
    output.chunks(size).for_each(|chunk| scanner.feed(chunk));
    scanner.finish(None).read(reading, &Commas::default())
}

/// Reads a program's output in every way. No result depends on how the pipe cut it, or is NaN.
pub(crate) fn output(bytes: &[u8]) {
    for reading in READINGS.iter() {
        let result = read(reading, bytes, usize::MAX);
        assert_eq!(result, read(reading, bytes, 3));
        match result {
            Ok(found) => {
                let mut values = found.iter().map(|(_, value)| value).chain(found.entry());
                assert!(values.all(|value| !value.to_f64().is_nan()));
            }
            Err(message) => assert!(!message.contains(char::is_control), "{message:?}"),
        }
    }
}
