//! A JSON object as measurements.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{number::quantity, suffix::looks_like_a_unit};
use crate::Value;
use crate::measurements::Measurements;
use crate::oracle::source::bare_words::quote_bare_words;
use crate::text::quoted;
use crate::unit::Quantity;

/// Deeper fields are left out. No report nests so far, and each level reads its text again.
const MAX_DEPTH: usize = 32;
/// Past this many fields, only those that are needed are kept: each is journalled for every cell.
const MAX_KEPT: usize = 4096;

/// The numbers in a JSON object. Nested fields are named with dots, as in `latency.p99` and
/// `results.0.mean`. A string may hold a number and its unit. The items of a list of numbers are
/// kept only if they are `needed`, since such a list may hold every sample.
///
/// # Errors
///
/// If `json` is no object, or a needed field is not a number. One that is missing is no error.
pub(crate) fn measurements(json: &str, needed: &[String]) -> Result<Measurements, String> {
    let text = quote_bare_words(json.trim_start_matches('\u{feff}'), ["-inf", "inf", "NaN"]);
    let Fields(fields) = serde_json::from_str(&text)
        .map_err(|_| format!("{} is not a JSON object", quoted(json.trim())))?;
    let mut walk = JsonWalk { needed, found: Measurements::new() };
    fields.into_iter().try_for_each(|(name, raw)| walk.visit(name, raw.get(), 0))?;
    Ok(walk.found)
}

struct JsonWalk<'a> {
    needed: &'a [String],
    found: Measurements,
}

impl JsonWalk<'_> {
    fn visit(&mut self, name: String, json: &str, depth: usize) -> Result<(), String> {
        if self.needed.contains(&name) {
            return self.keep_needed(name, json);
        }
        let inner = match json.as_bytes().first() {
            _ if depth == MAX_DEPTH => Vec::new(),
            Some(b'{') => serde_json::from_str(json).map_or(Vec::new(), |Fields(fields)| fields),
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(json).unwrap_or_default();
                let is_wanted = |(index, item): &(String, &RawValue)| {
                    item.get().starts_with(['{', '['])
                        || self.needed.contains(&format!("{name}.{index}"))
                };
                (0_usize..).map(|index| index.to_string()).zip(items).filter(is_wanted).collect()
            }
            _ => {
                self.keep_spare(name, json);
                return Ok(());
            }
        };
        inner
            .into_iter()
            .try_for_each(|(key, raw)| self.visit(format!("{name}.{key}"), raw.get(), depth + 1))
    }

    fn keep_needed(&mut self, name: String, json: &str) -> Result<(), String> {
        let shown = quoted(&name);
        let Some(number) = number(json) else {
            let json = if json == "\"NaN\"" { "NaN" } else { json };
            let inner = serde_json::from_str(json).ok().and_then(|Fields(fields)| {
                let (key, _) = fields.into_iter().find(|(_, raw)| number(raw.get()).is_some())?;
                Some(format!(
                    ": name a field inside it, such as {}",
                    quoted(&format!("{name}.{key}"))
                ))
            });
            let inner = inner.unwrap_or_default();
            return Err(format!(
                "the measurement {shown} is {}, which is not a number{inner}",
                quoted(json)
            ));
        };
        if self.found.quantity(Some(&name)).is_some_and(|earlier| *earlier != number) {
            return Err(format!("the measurement {shown} came twice, with different values"));
        }
        self.found.insert(name, number);
        Ok(())
    }

    fn keep_spare(&mut self, name: String, json: &str) {
        // A string such as `4th floor` is a label, and no measurement.
        let is_measure = |number: &Quantity| {
            number.unit.as_ref().is_none_or(|unit| looks_like_a_unit(unit.as_str()))
        };
        let verdict = json.parse().ok().map(|passes| Value::Bool(passes).into());
        if self.found.named().len() < MAX_KEPT
            && let Some(spare) = verdict.or_else(|| number(json).filter(is_measure))
        {
            self.found.insert(name, spare);
        }
    }
}

/// From the text, so that whole numbers past 2^53 stay exact.
fn number(json: &str) -> Option<Quantity> {
    match serde_json::from_str::<String>(json) {
        Ok(text) => quantity(&text).ok(),
        Err(_) => json.parse::<Value>().ok().map(Quantity::from),
    }
}

/// An object's fields in their order, with each value still as text.
struct Fields<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(json: &str, needed: &str) -> Result<String, String> {
        let found = measurements(json, &[needed.to_owned()])?;
        let shown = found.named().iter().map(|(name, number)| format!("{name}={number}"));
        Ok(shown.collect::<Vec<_>>().join(", "))
    }

    #[test]
    fn every_number_is_kept_in_order_under_a_dotted_name() {
        let json = r#"{"z": 9007199254740993, "latency": {"p99": "1,020 ms", "max": Infinity},
            "loss": NaN, "name": "3 apples", "ok": true, "none": null,
            "runs": [{"mean": 0.5, "times": [1, 2]}]}"#;
        let all =
            "z=9007199254740993, latency.p99=1020 ms, latency.max=inf, ok=true, runs.0.mean=0.5";
        assert_eq!(read(json, "absent").unwrap(), all);
        assert_eq!(read(json, "runs.0.times.1").unwrap(), format!("{all}, runs.0.times.1=2"));
    }

    #[test]
    fn a_needed_field_must_be_one_number() {
        for value in ["null", "NaN", "false", "[1]", "\"fast\"", "\"12,5\"", "\"\""] {
            let error = read(&format!(r#"{{"p99": {value}}}"#), "p99").unwrap_err();
            assert_eq!(error, format!("the measurement `p99` is `{value}`, which is not a number"));
        }
        assert!(read(r#"{"t": {"p99": 1}}"#, "t").unwrap_err().ends_with("such as `t.p99`"));
        assert!(read(r#"{"a.b": 1, "a": {"b": 2}}"#, "a.b").unwrap_err().contains("twice"));
        assert!(read("[1]", "a").unwrap_err().contains("not a JSON object"));
    }

    #[test]
    fn depth_costs_no_stack() {
        let deep = format!("{}1{}", r#"{"a":"#.repeat(5000), "}".repeat(5000));
        assert_eq!(read(&deep, "b").unwrap(), "");
    }
}
