//! The lines of the worker protocol.

use std::collections::HashMap;

use serde_json::value::RawValue;

use crate::measurements::Measurements;
use crate::oracle::source::bare_words::quote_bare_words;
use crate::oracle::source::reading::{escapes::plain, json, lines::LINE_LIMIT, quantity};
use crate::text::{printable, quoted};
use crate::unit::Quantity;
use crate::{Answer, Grid, Value};

/// The most characters shown of a worker's own error, which may be a traceback.
const REASON_LIMIT: usize = 2000;

/// What requests hold, and what replies must.
#[derive(Clone, Debug, Default)]
pub(crate) struct Protocol {
    /// The axes that name groups. They are in `at`, but have no place in `index`.
    pub(crate) groups: Vec<String>,
    /// Whether `value` may be a string that holds a number and its unit.
    pub(crate) with_unit: bool,
    /// If `values` is read: the measurements that must be numbers.
    pub(crate) measurements: Option<Vec<String>>,
}

/// What one line of a worker's output means.
#[derive(Debug, PartialEq)]
pub(crate) enum Line {
    Log,
    Answer(Answer<Measurements>),
    /// A proper reply that gives no answer, and why.
    Refusal(String),
    /// A breach of the protocol, after which the worker cannot be trusted.
    Broken(String),
}

impl Protocol {
    /// The line that asks for `cell`.
    pub(super) fn request(&self, id: u64, grid: &Grid, cell: &[u64], seed: Option<u32>) -> String {
        let places = || grid.axes().iter().zip(cell);
        let ordered =
            places().filter(|(axis, _)| !self.groups.iter().any(|name| name == axis.name()));
        let index: Vec<_> = ordered.map(|(_, index)| index).collect();
        let at: Vec<_> = places()
            .map(|(axis, &i)| format!("{}: {}", serde_json::Value::from(axis.name()), axis.json(i)))
            .collect();
        let seed = seed.map(|seed| format!(", \"seed\": {seed}")).unwrap_or_default();
        format!("{{\"id\": {id}, \"index\": {index:?}, \"at\": {{{}}}{seed}}}\n", at.join(", "))
    }

    /// Reads a line that was written while request `id` was open.
    pub(super) fn parse(&self, line: &[u8], id: u64) -> Line {
        let too_long = line.len() > LINE_LIMIT;
        let line = plain(line);
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        if !line.starts_with(b"{") {
            return Line::Log;
        }
        let line = String::from_utf8_lossy(line);
        let broken = |fault: &str| {
            Line::Broken(format!("the worker wrote {}, which {fault}", quoted(&line)))
        };
        if too_long {
            return broken("starts with `{` and is longer than the limit of 1 MiB");
        }
        let text = quote_bare_words(&line, ["-inf", "inf", "NaN"]);
        let Ok(fields) = serde_json::from_str::<HashMap<String, &RawValue>>(&text) else {
            return broken("starts with `{` but is not JSON; send logs to standard error");
        };
        let Some(replied) = fields.get("id") else { return Line::Log };
        if replied.get().parse() != Ok(Value::from(id)) {
            return broken(&format!("has the wrong id: the open request is {id}"));
        }
        let field = |name: &str| fields.get(name).map(|raw| raw.get()).filter(|&raw| raw != "null");
        let values = field("values").zip(self.measurements.as_deref());
        let entry = |measured| Line::Answer(Answer::Entry(measured));
        match (field("error"), field("skip").unwrap_or("false"), field("value"), values) {
            (Some(why), ..) => Line::Refusal(format!("the worker replied with an error: {}", reason(why))),
            (_, "true", None, None) => Line::Answer(Answer::Skip),
            (_, "true", Some(_), _) => broken("has both a `value` and `\"skip\": true`"),
            (_, "true", ..) => broken("has both `values` and `\"skip\": true`"),
            (_, "false", value, Some((values, needed))) => match json::measurements(values, needed) {
                Ok(mut measured) => {
                    if let Some(lone) = value.and_then(|value| self.entry(value)) {
                        measured.set_entry(lone);
                    }
                    entry(measured)
                }
                Err(why) => Line::Refusal(format!("in the worker's `values`, {why}")),
            },
            (_, "false", Some("\"NaN\"" | "\"nan\""), _) => Line::Refusal(
                "the worker replied NaN, which has no order; reply `\"skip\": true` for a cell with no value".to_owned(),
            ),
            (_, "false", Some(value), _) => match self.entry(value) {
                Some(lone) => entry(lone.into()),
                None => broken("has a `value` that is not a number, true or false"),
            },
            _ if self.measurements.is_some() => broken("has no `values`, no `\"skip\": true` and no `error`"),
            _ if field("values").is_some() => {
                broken("has no `value`; its `values` are read only for a limit or a cost that names one")
            }
            _ => broken("has no `value`, no `\"skip\": true` and no `error`"),
        }
    }

    /// From the text, so that whole numbers past 2^53 stay exact.
    fn entry(&self, json: &str) -> Option<Quantity> {
        match serde_json::from_str::<String>(json) {
            Ok(text) if self.with_unit || text == "inf" || text == "-inf" => quantity(&text).ok(),
            Ok(text) => quantity(&text).ok().filter(|count| count.multiple().is_some()),
            Err(_) => {
                json.parse().map(Value::Bool).or_else(|_| json.parse()).ok().map(Quantity::from)
            }
        }
    }
}

fn reason(json: &str) -> String {
    let text: String = serde_json::from_str(json).unwrap_or_else(|_| json.to_owned());
    let cut = text.chars().count().saturating_sub(REASON_LIMIT);
    let end: String = text.chars().skip(cut).collect();
    let lines: Vec<_> = end.lines().map(printable).collect();
    format!("{}{}", if cut > 0 { "…" } else { "" }, lines.join("\n    "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Line {
        Protocol::default().parse(line.as_bytes(), 7)
    }

    #[test]
    fn values_are_exact() {
        for (json, value) in [
            ("12.5", Value::Float(12.5)),
            ("true", Value::Bool(true)),
            ("18446744073709551617", Value::Int((1 << 64) + 1)),
            ("Infinity", Value::Float(f64::INFINITY)),
            ("-Infinity", Value::Float(f64::NEG_INFINITY)),
        ] {
            let line = format!(r#"{{"note": "\\\"NaN", "loss": NaN, "id": 7, "value": {json} }}"#);
            assert_eq!(read(&line), Line::Answer(Answer::Entry(value.into())), "{json}");
        }
    }

    #[test]
    fn values_are_read_only_when_they_are_needed() {
        let line =
            b"\x1b[0m{\"id\": 7, \"value\": true, \"values\": {\"p99\": 12.5, \"loss\": NaN}}";
        let parse = |needed: Option<&str>| {
            let measurements = needed.map(|name| vec![name.to_owned()]);
            Protocol { measurements, ..Protocol::default() }.parse(line, 7)
        };
        let lone = Measurements::from(Value::Bool(true));
        assert_eq!(parse(None), Line::Answer(lone.clone().into()));
        assert_eq!(parse(Some("p99")), Line::Answer(lone.with("p99", 12.5).into()));
        assert!(
            matches!(parse(Some("loss")), Line::Refusal(why) if why.contains("`loss` is `NaN`"))
        );
    }

    #[test]
    fn logs_skips_and_errors_are_told_apart() {
        for log in ["", "loading", "  {oops", "[1]", r#"{"loss": NaN}"#, r#"{"a": {"id": 7}}"#] {
            assert_eq!(read(log), Line::Log, "{log}");
        }
        assert_eq!(read(r#"{"id": 7, "skip": true, "error": null}"#), Line::Answer(Answer::Skip));
        let refusal = Line::Refusal("the worker replied with an error: NaN \\u{1b}".to_owned());
        assert_eq!(read(r#"{"id": 7, "error": "NaN \u001b"}"#), refusal);
        assert!(matches!(read(r#"{"id": 7, "value": NaN}"#), Line::Refusal(_)));
    }

    #[test]
    fn anything_else_breaks_the_protocol() {
        let deep = format!(r#"{{"id": 7, "value": {}"#, "[".repeat(100_000));
        for line in [
            "{'id': 7, 'value': 1}",
            r#"{"id": 8, "value": 1}"#,
            r#"{"id": "7", "value": 1}"#,
            r#"{"id": null, "value": 1}"#,
            r#"{"id": 7}"#,
            r#"{"id": 7, "value": null}"#,
            r#"{"id": 7, "value": "12"}"#,
            r#"{"id": 7, "value": 1, "skip": true}"#,
            r#"{"id": 7, "value": 1} and more"#,
            &deep,
        ] {
            assert!(matches!(read(line), Line::Broken(_)), "{line}");
        }
    }
}
