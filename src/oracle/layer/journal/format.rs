//! The lines of a journal, as docs/journal.md describes them. Every later release must read these.

use std::{collections::BTreeMap, fmt::Write, time::Duration};

use serde::{Deserialize, de::IgnoredAny};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::{Answer, Grid, Value};

const VERSION: u64 = 1;
/// How every version's first line starts.
const MAGIC: &[u8] = br#"{"monoseek_journal":"#;
/// An editor may have put a byte-order mark first.
const BOM: &[u8] = "\u{feff}".as_bytes();

/// The first line, which ties a journal to its source without giving the source away.
#[derive(Debug, Deserialize)]
pub(super) struct Header {
    salt: String,
    source: String,
}

impl Header {
    pub(super) fn new(salt: String, identity: &[String]) -> Self {
        Self { source: digest(&salt, identity), salt }
    }

    pub(super) fn is_for(&self, identity: &[String]) -> bool {
        self.source == digest(&self.salt, identity)
    }

    pub(super) fn line(&self) -> String {
        let Self { salt, source } = self;
        format!("{{\"monoseek_journal\":{VERSION},\"salt\":\"{salt}\",\"source\":\"{source}\"}}\n")
    }
}

fn digest(salt: &str, identity: &[String]) -> String {
    let mut hash = Sha256::new();
    for part in std::iter::once(salt).chain(identity.iter().map(String::as_str)) {
        hash.update(format!("{}:{part}", part.len()));
    }
    format!("{:x}", hash.finalize())
}

/// The time limits of a run. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Limits {
    pub(super) timeout: Option<Duration>,
    pub(super) startup: Option<Duration>,
}

impl Limits {
    /// Whether a probe that timed out under `earlier` might not under these.
    pub(super) fn exceed(self, earlier: Self) -> bool {
        // Compared as they are stored, where the nanoseconds of a very long time are lost.
        let seconds =
            |limit: Option<Duration>| limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
        seconds(self.timeout) > seconds(earlier.timeout)
            || seconds(self.startup) > seconds(earlier.startup)
    }
}

/// What one evaluation came to.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Raw<T> {
    Answer(Answer<T>),
    Crash,
    Timeout(Limits),
}

/// A line after the first.
#[derive(Debug)]
pub(super) struct Record {
    pub(super) line: usize,
    at: BTreeMap<String, String>,
    pub(super) raw: Raw<Value>,
}

impl Record {
    /// Its cell, if `grid` has the same axes and has its values.
    pub(super) fn cell(&self, grid: &Grid) -> Option<Vec<u64>> {
        let axes = Some(grid.axes()).filter(|axes| axes.len() == self.at.len())?;
        axes.iter().map(|axis| axis.position(self.at.get(axis.name())?)).collect()
    }
}

/// The line for one evaluation, whose entry is not NaN.
pub(super) fn line(grid: &Grid, cell: &[u64], raw: &Raw<Value>) -> String {
    let string = |text: &str| serde_json::Value::from(text);
    let at = grid.axes().iter().zip(cell);
    let at: Vec<_> =
        at.map(|(axis, &i)| format!("{}:{}", string(axis.name()), string(&axis.text(i)))).collect();
    let outcome = match raw {
        // `Debug` gives the shortest digits that read back, and keeps 3.0 apart from 3.
        Raw::Answer(Answer::Entry(Value::Float(x))) if x.is_finite() => format!("\"value\":{x:?}"),
        Raw::Answer(Answer::Entry(Value::Float(x))) => format!("\"value\":\"{x}\""),
        Raw::Answer(Answer::Entry(value)) => format!("\"value\":{value}"),
        Raw::Answer(Answer::Fail(cause)) => format!("\"fail\":{}", string(cause)),
        Raw::Answer(Answer::Skip) => "\"skip\":true".to_owned(),
        Raw::Crash => "\"cause\":\"crash\"".to_owned(),
        Raw::Timeout(limits) => {
            let mut text = "\"cause\":\"timeout\"".to_owned();
            for (name, limit) in [("timeout", limits.timeout), ("startup_timeout", limits.startup)]
            {
                if let Some(limit) = limit {
                    let _ = write!(text, ",\"{name}\":{:?}", limit.as_secs_f64());
                }
            }
            text
        }
    };
    format!("{{\"at\":{{{}}},{outcome}}}\n", at.join(","))
}

/// All that a journal holds.
#[derive(Debug, Default)]
pub(super) struct Contents {
    /// `None` if the journal is new.
    pub(super) header: Option<Header>,
    pub(super) records: Vec<Record>,
    /// How many bytes come before a torn last line.
    pub(super) intact: usize,
}

#[derive(Debug, PartialEq)]
pub(super) enum Fault {
    NotAJournal,
    Newer(u64),
    Damaged { line: usize, reason: String },
}

/// Whether a file that starts with these bytes is worth reading to its end.
pub(super) fn may_be_journal(start: &[u8]) -> bool {
    let key = &MAGIC[1..MAGIC.len() - 1];
    MAGIC.starts_with(start)
        || is_utf16(start)
        || start.windows(key.len()).any(|window| window == key)
}

/// Whether this is a journal that an editor or a shell's redirection has saved as UTF-16.
fn is_utf16(start: &[u8]) -> bool {
    let narrow = start.iter().skip(2).take(2 * MAGIC.len()).filter(|&&byte| byte != 0);
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) && narrow.eq(MAGIC)
}

/// Reads a whole journal.
pub(super) fn parse(bytes: &[u8]) -> Result<Contents, Fault> {
    if is_utf16(bytes) {
        return Err(Fault::Damaged { line: 1, reason: "it is UTF-16, not UTF-8".to_owned() });
    }
    let mut contents = Contents::default();
    for (line, text) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let end = contents.intact + text.len();
        let json = text.strip_prefix(BOM).unwrap_or(text).trim_ascii();
        if json.is_empty() {
            // A blank line says nothing.
        } else if contents.header.is_some() {
            match parse_record(json, line) {
                Ok(record) => contents.records.push(record),
                Err(_) if end == bytes.len() && is_torn(text) => return Ok(contents),
                Err(reason) => return Err(Fault::Damaged { line, reason }),
            }
        } else if text == bytes
            && is_torn(text)
            && text.iter().zip(MAGIC).all(|(a, b)| a == b)
            && may_be_journal(text)
        {
            return Ok(contents);
        } else {
            contents.header = Some(parse_header(json, line)?);
        }
        contents.intact = end;
    }
    if contents.header.is_none() && !bytes.is_empty() {
        Err(Fault::NotAJournal)
    } else {
        Ok(contents)
    }
}

/// Whether a write that was cut short could have left this. A power cut may leave zeros.
fn is_torn(text: &[u8]) -> bool {
    let mut values =
        serde_json::Deserializer::from_slice(text.trim_ascii_end()).into_iter::<IgnoredAny>();
    match values.next() {
        Some(Err(error)) => error.is_eof() || text.contains(&0) || !text.ends_with(b"\n"),
        // Whole lines that were run together are damage, and dropping them would lose them all.
        _ => text[values.byte_offset()..].starts_with(&[0]),
    }
}

fn parse_header(json: &[u8], line: usize) -> Result<Header, Fault> {
    #[derive(Deserialize)]
    struct Version {
        monoseek_journal: u64,
    }
    let damaged = || Fault::Damaged { line, reason: "it is not a journal's header".to_owned() };
    match serde_json::from_slice(json).ok().filter(|_| json.starts_with(b"{")) {
        Some(Version { monoseek_journal: VERSION }) => {
            serde_json::from_slice(json).map_err(|_| damaged())
        }
        Some(Version { monoseek_journal: version }) if version > VERSION => {
            Err(Fault::Newer(version))
        }
        _ if json.starts_with(MAGIC) => Err(damaged()),
        _ => Err(Fault::NotAJournal),
    }
}

#[derive(Deserialize)]
struct Fields<'a> {
    at: BTreeMap<String, String>,
    #[serde(borrow)]
    value: Option<&'a RawValue>,
    fail: Option<String>,
    skip: Option<bool>,
    cause: Option<String>,
    timeout: Option<f64>,
    startup_timeout: Option<f64>,
}

fn parse_record(json: &[u8], line: usize) -> Result<Record, String> {
    let fields: Fields<'_> = serde_json::from_slice(json).map_err(|error| {
        // serde's own message would quote the file, and count lines from this one.
        let fault = if str::from_utf8(json).is_err() {
            "it is not UTF-8"
        } else if error.is_data() {
            "a field is missing, repeated or of the wrong type"
        } else {
            "it is not JSON"
        };
        format!("{fault}, at column {}", error.column())
    })?;
    let limit = |seconds: Option<f64>| match seconds {
        Some(seconds) if seconds < 0.0 => Err("its time limit is negative"),
        _ => Ok(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())),
    };
    let raw = match (fields.value, fields.fail, fields.skip, fields.cause.as_deref()) {
        (Some(value), None, None, None) => Raw::Answer(Answer::Entry(parse_value(value.get())?)),
        (None, Some(cause), None, None) => Raw::Answer(Answer::Fail(cause)),
        (None, None, Some(true), None) => Raw::Answer(Answer::Skip),
        (None, None, None, Some("crash")) => Raw::Crash,
        (None, None, None, Some("timeout")) => Raw::Timeout(Limits {
            timeout: limit(fields.timeout)?,
            startup: limit(fields.startup_timeout)?,
        }),
        _ => return Err("it needs exactly one `value`, `fail`, `skip` or known `cause`".to_owned()),
    };
    Ok(Record { line, at: fields.at, raw })
}

fn parse_value(json: &str) -> Result<Value, &'static str> {
    match json {
        "true" | "false" => Ok(Value::Bool(json == "true")),
        "\"inf\"" => Ok(Value::Float(f64::INFINITY)),
        "\"-inf\"" => Ok(Value::Float(f64::NEG_INFINITY)),
        number => number.parse().map_err(|_| "its `value` is not a number, true or false"),
    }
}
