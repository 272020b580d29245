//! Numbers that keep every digit, objects that keep their order, and JSON on one line.

use std::io::{self, Write};

use serde::ser::{Error, Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::{Count, Value};

/// A number or a verdict. JSON has no infinities, so they are the strings `inf` and `-inf`.
#[derive(Clone, Debug)]
pub(crate) enum JsonNumber {
    Value(Value),
    /// JSON text, which may have more digits than any machine number.
    Text(String),
}

impl From<Value> for JsonNumber {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<&Count> for JsonNumber {
    fn from(count: &Count) -> Self {
        Self::Text(count.to_string())
    }
}

impl Serialize for JsonNumber {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = match *self {
            Self::Value(Value::Bool(passes)) => return passes.serialize(serializer),
            Self::Value(Value::Float(x)) if x.is_infinite() => return serializer.collect_str(&x),
            Self::Value(Value::Float(x)) => return x.serialize(serializer),
            Self::Value(Value::Int(whole)) => whole.to_string(),
            Self::Text(ref text) => text.clone(),
        };
        // Only serde_json knows raw text, so every other format gets a plain value where one will do.
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(plain) if plain.is_string() || line(&plain).trim_end() == text => {
                plain.serialize(serializer)
            }
            _ => RawValue::from_string(text).map_err(S::Error::custom)?.serialize(serializer),
        }
    }
}

/// An object whose names are known only at run time.
#[derive(Clone, Debug)]
pub(crate) struct Object<T>(pub(crate) Vec<(String, T)>);

impl<T> Object<T> {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<N: Into<String>, T> FromIterator<(N, T)> for Object<T> {
    fn from_iter<I: IntoIterator<Item = (N, T)>>(fields: I) -> Self {
        Self(fields.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

impl<T: Serialize> Serialize for Object<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// A space after each comma and colon, and no line breaks.
struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        writer.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }
}

/// `value` as one line of JSON, with its line break.
pub(crate) fn line(value: &impl Serialize) -> String {
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), Spaced);
    value.serialize(&mut serializer).expect("names are text, and numbers are valid JSON");
    String::from_utf8(serializer.into_inner()).expect("JSON is UTF-8") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_digit_is_kept() {
        let texts =
            ["0.000001", "0.10", "1234567890.0123456789", "18446744073709551616", "\"3.10\""];
        let numbers = texts.map(|text| JsonNumber::Text(text.into()));
        assert_eq!(line(&numbers), format!("[{}]\n", texts.join(", ")));
        let values =
            [Value::Int(i128::MIN), Value::Float(2.0), f64::NEG_INFINITY.into(), true.into()];
        assert_eq!(
            line(&values.map(JsonNumber::from)),
            format!("[{}, 2.0, \"-inf\", true]\n", i128::MIN)
        );
    }
}
