//! The lines of the worker protocol.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::output::LINE_LIMIT;
use crate::oracle::source::bare_words::quote_bare_words;
use crate::text::{printable, quoted};
use crate::{Answer, Grid, Value};

/// The most characters shown of a worker's own error, which may be a traceback.
const REASON_LIMIT: usize = 2000;

/// The line that asks for `cell`.
pub(super) fn request(id: u64, grid: &Grid, cell: &[u64]) -> String {
    let at = grid.axes().iter().zip(cell);
    let at: Vec<_> = at
        .map(|(axis, &i)| format!("{}: {}", serde_json::Value::from(axis.name()), axis.json(i)))
        .collect();
    format!("{{\"id\": {id}, \"index\": {cell:?}, \"at\": {{{}}}}}\n", at.join(", "))
}

/// What one line of a worker's output means.
#[derive(Debug, PartialEq)]
pub(crate) enum Line {
    Log,
    Answer(Answer<Value>),
    /// A proper reply that gives no answer, and why.
    Refusal(String),
    /// A breach of the protocol, after which the worker cannot be trusted.
    Broken(String),
}

/// Reads a line that was written while request `id` was open.
pub(crate) fn parse(line: &[u8], id: u64) -> Line {
    let too_long = line.len() > LINE_LIMIT;
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    if !line.starts_with(b"{") {
        return Line::Log;
    }
    let line = String::from_utf8_lossy(line);
    let broken =
        |fault: &str| Line::Broken(format!("the worker wrote {}, which {fault}", quoted(&line)));
    if too_long {
        return broken("starts with `{` and is longer than the limit of 1 MiB");
    }
    let json = quote_bare_words(&line, ["-inf", "inf", "nan"]);
    let Ok(fields) = serde_json::from_str::<HashMap<String, &RawValue>>(&json) else {
        return broken("starts with `{` but is not JSON; send logs to standard error");
    };
    let Some(replied) = fields.get("id") else { return Line::Log };
    if replied.get().parse() != Ok(Value::from(id)) {
        return broken(&format!("has the wrong id: the open request is {id}"));
    }
    let field = |name: &str| fields.get(name).map(|raw| raw.get()).filter(|&raw| raw != "null");
    let entry = |value| Line::Answer(Answer::Entry(value));
    match (field("error"), field("skip").unwrap_or("false"), field("value")) {
        (Some(why), ..) => Line::Refusal(format!("the worker replied with an error: {}", reason(why))),
        (_, "true", None) => Line::Answer(Answer::Skip),
        (_, "true", Some(_)) => broken("has both a `value` and `\"skip\": true`"),
        (_, "false", Some("true")) => entry(Value::Bool(true)),
        (_, "false", Some("false")) => entry(Value::Bool(false)),
        (_, "false", Some("\"inf\"")) => entry(Value::Float(f64::INFINITY)),
        (_, "false", Some("\"-inf\"")) => entry(Value::Float(f64::NEG_INFINITY)),
        (_, "false", Some("\"nan\"")) => Line::Refusal(
            "the worker replied NaN, which has no order; reply `\"skip\": true` for a cell with no value".to_owned(),
        ),
        // From the text, so that whole numbers past 2^53 stay exact.
        (_, "false", Some(text)) => text.parse().map_or_else(|_| broken("has a `value` that is not a number, true or false"), entry),
        _ => broken("has no `value`, no `\"skip\": true` and no `error`"),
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
        parse(line.as_bytes(), 7)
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
            assert_eq!(read(&line), Line::Answer(Answer::Entry(value)), "{json}");
        }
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
