//! The entry in the body of a reply.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::HttpError;
use super::secret::Secrets;
use crate::Value;
use crate::oracle::source::bare_words::quote_bare_words;
use crate::text::quoted;

/// A JSON Pointer (RFC 6901).
#[derive(Clone, Debug)]
pub(super) struct Pointer(String);

impl Pointer {
    pub(super) fn new(text: &str) -> Result<Self, HttpError> {
        let escapes_are_valid = text.split('~').skip(1).all(|rest| rest.starts_with(['0', '1']));
        if escapes_are_valid && (text.is_empty() || text.starts_with('/')) {
            Ok(Self(text.to_owned()))
        } else {
            Err(HttpError::Pointer(text.to_owned()))
        }
    }

    /// Fields stay as text, so that whole numbers of any size are exact.
    fn follow<'a>(&self, root: &'a RawValue) -> Option<&'a RawValue> {
        self.0.split('/').skip(1).try_fold(root, |node, step| {
            if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(node.get()) {
                return items.get(step.parse::<usize>().ok()?).copied();
            }
            let fields: HashMap<String, &RawValue> = serde_json::from_str(node.get()).ok()?;
            fields.get(&step.replace("~1", "/").replace("~0", "~")).copied()
        })
    }
}

/// The entry, or the reason that there is none.
pub(super) fn entry(
    body: &[u8],
    pointer: Option<&Pointer>,
    secrets: &Secrets,
) -> Result<Value, String> {
    let text = String::from_utf8_lossy(body);
    let text = text.trim_start_matches('\u{feff}').trim();
    if text.is_empty() {
        return Err("the reply is empty".into());
    }
    let reply = || secrets.quote(text.as_bytes());
    let Some(pointer) = pointer else {
        let hint = "for a field of a JSON reply, use --pointer";
        return scalar(text).ok_or_else(|| {
            format!("the reply {} is not a number, true or false; {hint}", reply())
        });
    };
    let json = quote_bare_words(text, ["-Infinity", "Infinity", "NaN"]);
    let root =
        serde_json::from_str(&json).map_err(|_| format!("the reply {} is not JSON", reply()))?;
    let at = quoted(&pointer.0);
    let field =
        pointer.follow(root).ok_or_else(|| format!("the reply {} has nothing at {at}", reply()))?;
    scalar(field.get()).ok_or_else(|| {
        let field = secrets.quote(field.get().as_bytes());
        format!("the field at {at} is {field}, not a number, true or false")
    })
}

/// A number or a verdict, bare or as a JSON string.
fn scalar(text: &str) -> Option<Value> {
    let text = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    // Many services say `ok` about the request and not the test, so only plain verdicts count.
    match &*text.to_ascii_lowercase() {
        "true" | "pass" => Some(Value::Bool(true)),
        "false" | "fail" => Some(Value::Bool(false)),
        number => number.parse().ok(),
    }
}
