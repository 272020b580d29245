//! The entry or the measurements in the body of a reply.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::error::HttpError;
use super::secret::Secrets;
use crate::Value;
use crate::advice::Advice;
use crate::measurements::Measurements;
use crate::oracle::source::bare_words::quote_bare_words;
use crate::oracle::source::reading::{json, quantity};
use crate::text::quoted;
use crate::unit::Quantity;

/// A JSON Pointer (RFC 6901).
#[derive(Clone, Debug)]
pub(crate) struct Pointer(String);

impl Pointer {
    pub(crate) fn new(text: &str) -> Result<Self, HttpError> {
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

/// What a run reads of each reply.
#[derive(Clone, Debug)]
pub(crate) enum BodyReading {
    /// A number or a verdict.
    Bare,
    /// The same, but a number may have a unit, as in `12 ms`.
    WithUnit,
    /// The numbers in a JSON object, where those of these names must not be anything else.
    Named(Vec<String>),
}

/// Why a body gives nothing, and any way on.
type Unreadable = (String, Option<Advice>);

pub(crate) fn read(
    body: &[u8],
    pointer: Option<&Pointer>,
    reading: &BodyReading,
    secrets: &Secrets,
) -> Result<Measurements, Unreadable> {
    let text = String::from_utf8_lossy(body);
    let text = text.trim_start_matches('\u{feff}').trim();
    if text.is_empty() {
        return Err(("the reply is empty".into(), None));
    }
    let reply = || format!("the reply {}", secrets.quote(text.as_bytes()));
    let json = quote_bare_words(text, ["-Infinity", "Infinity", "NaN"]);
    let part = match pointer {
        None => text,
        Some(pointer) => {
            let root = serde_json::from_str(&json);
            let root = root.map_err(|_| (format!("{} is not JSON", reply()), None))?;
            let nothing = || (format!("{} has nothing at {}", reply(), quoted(&pointer.0)), None);
            pointer.follow(root).ok_or_else(nothing)?.get()
        }
    };
    let is_not = |wanted: &str| match pointer {
        None => format!("{} is not {wanted}", reply()),
        Some(Pointer(at)) => {
            format!(
                "the field at {} is {}, not {wanted}",
                quoted(at),
                secrets.quote(part.as_bytes())
            )
        }
    };
    let with_unit = || scalar(part).map(Quantity::from).or_else(|| quantity(&unquoted(part)).ok());
    let entry = match reading {
        BodyReading::Bare => scalar(part)
            .map(Quantity::from)
            .or_else(|| with_unit().filter(|count| count.multiple().is_some())),
        BodyReading::WithUnit => with_unit(),
        BodyReading::Named(names) => {
            // A pointer leads to the measurements, or else to an entry that stands among them.
            let entry = with_unit().filter(|_| pointer.is_some());
            let object = if entry.is_some() { text } else { part };
            if !object.starts_with('{') {
                return Err((is_not("a JSON object of measurements"), None));
            }
            let measured = json::measurements(object, names);
            let mut measured = measured.map_err(|why| (secrets.hidden(why.as_bytes()), None))?;
            entry.into_iter().for_each(|entry| measured.set_entry(entry));
            return Ok(measured);
        }
    };
    entry.map(Measurements::from).ok_or_else(|| {
        let help = match with_unit().and_then(|given| given.unit?.scale()) {
            Some(_) => {
                Some(Advice::help("to compare numbers that have units, give the threshold one too"))
            }
            None if pointer.is_some() => None,
            None => Some(Advice::help("for a field of a JSON reply, use ").option("pointer")),
        };
        (is_not("a number, true or false"), help)
    })
}

/// The text of a JSON string, or any other text as it is.
fn unquoted(text: &str) -> String {
    serde_json::from_str(text).unwrap_or_else(|_| text.to_owned())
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
