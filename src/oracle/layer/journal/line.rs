//! The lines after a journal's header, as docs/journal.md describes them. Every later release must
//! read these.

use std::{collections::BTreeMap, fmt, time::Duration};

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::measurements::Measurements;
use crate::oracle::layer::record::{Raw, Record, Stamp, TimeLimits};
use crate::oracle::usage::Usage;
use crate::unit::{Quantity, Unit};
use crate::{Answer, Grid, Value};

/// Orders stay exact in any reader of JSON, and counting on from the last cannot overflow.
const MAX_ORDER: u64 = 1 << 53;

/// A record as it was read, for any grid.
#[derive(Debug)]
pub(super) struct Line {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) at: BTreeMap<String, String>,
    pub(super) raw: Raw,
    pub(super) stamp: Stamp,
}

impl Line {
    /// The record, if `grid` has the same axes and has its values.
    pub(super) fn on(self, grid: &Grid) -> Option<Record> {
        let axes = Some(grid.axes()).filter(|axes| axes.len() == self.at.len())?;
        let cell = axes.iter().map(|axis| axis.position(self.at.get(axis.name())?));
        Some(Record { cell: cell.collect::<Option<_>>()?, raw: self.raw, stamp: self.stamp })
    }
}

/// The line for a record. An entry that holds nothing but a lone NaN is no answer, and has none.
pub(super) fn write(grid: &Grid, record: &Record) -> Option<String> {
    let at = grid.axes().iter().zip(&record.cell);
    let mut fields =
        vec![("at", object(at.map(|(axis, &i)| (axis.name(), string(&axis.text(i))))))];
    match &record.raw {
        Raw::Answer(Answer::Entry(measured)) => {
            fields.extend(Some(measured_fields(measured)).filter(|fields| !fields.is_empty())?);
        }
        Raw::Answer(Answer::Fail(cause)) => fields.push(("fail", string(cause))),
        Raw::Answer(Answer::Skip) => fields.push(("skip", true.to_string())),
        Raw::Crash => fields.push(("cause", string("crash"))),
        Raw::Timeout(TimeLimits { timeout, startup }) => {
            fields.push(("cause", string("timeout")));
            for (name, limit) in [("timeout", timeout), ("startup_timeout", startup)] {
                fields.extend(limit.map(|limit| (name, number(limit.as_secs_f64().into()))));
            }
        }
        Raw::Started => fields.push(("started", true.to_string())),
        Raw::Void => fields.push(("void", true.to_string())),
    }
    fields.extend(record.stamp.order.map(|order| ("order", order.to_string())));
    fields.extend(record.stamp.seed.map(|seed| ("seed", seed.to_string())));
    let usage = Some(record.stamp.usage).filter(|&usage| usage != Usage::default());
    fields.extend(usage.and_then(|usage| Some(("probe", serde_json::to_string(&usage).ok()?))));
    Some(object(fields) + "\n")
}

fn measured_fields(measured: &Measurements) -> Vec<(&'static str, String)> {
    let unit = |quantity: &Quantity| quantity.unit.as_ref().map(|unit| string(unit.as_str()));
    let mut fields = Vec::new();
    if let Some(entry) = measured.quantity(None).filter(|entry| !entry.value.to_f64().is_nan()) {
        fields.push(("value", number(entry.value)));
        fields.extend(unit(entry).map(|unit| ("unit", unit)));
    }
    let named = measured.named().iter().map(|(name, quantity)| (name.as_str(), quantity));
    let values = named.clone().map(|(name, quantity)| (name, number(quantity.value))).collect();
    let units = named.filter_map(|(name, quantity)| Some((name, unit(quantity)?))).collect();
    for (field, members) in [("values", values), ("units", units)] {
        if !Vec::is_empty(&members) {
            fields.push((field, object(members)));
        }
    }
    fields
}

fn object<'a>(members: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let members = members.into_iter().map(|(name, json)| format!("{}:{json}", string(name)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn number(value: Value) -> String {
    match value {
        // `Debug` gives the shortest digits that read back, and keeps 3.0 apart from 3.
        Value::Float(x) if x.is_finite() => format!("{x:?}"),
        Value::Float(x) => string(&x.to_string().to_lowercase()),
        exact => exact.to_string(),
    }
}

#[derive(Deserialize)]
struct LineFields<'a> {
    at: BTreeMap<String, String>,
    #[serde(borrow)]
    value: Option<&'a RawValue>,
    unit: Option<String>,
    #[serde(borrow, default, deserialize_with = "members")]
    values: Vec<(String, &'a RawValue)>,
    #[serde(default)]
    units: BTreeMap<String, String>,
    fail: Option<String>,
    skip: Option<bool>,
    cause: Option<String>,
    timeout: Option<f64>,
    startup_timeout: Option<f64>,
    started: Option<bool>,
    void: Option<bool>,
    order: Option<u64>,
    seed: Option<u32>,
    #[serde(borrow)]
    probe: Option<&'a RawValue>,
}

/// An object's members in their order, and as text, which keeps whole numbers of any size exact.
fn members<'a, D: Deserializer<'a>>(json: D) -> Result<Vec<(String, &'a RawValue)>, D::Error> {
    struct Members;

    impl<'a> Visitor<'a> for Members {
        type Value = Vec<(String, &'a RawValue)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    json.deserialize_map(Members)
}

/// Reads the line of this `number`. The error says what is wrong with it.
pub(super) fn read(json: &[u8], number: usize) -> Result<Line, String> {
    let fields: LineFields<'_> = serde_json::from_slice(json).map_err(|error| {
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
    let stamp = Stamp { order: fields.order, seed: fields.seed, usage: fields.usage() };
    let raw = fields.raw()?;
    match stamp.order {
        Some(MAX_ORDER..) => Err("its `order` is too large".to_owned()),
        None if matches!(raw, Raw::Started | Raw::Void) => Err("it has no `order`".to_owned()),
        _ => Ok(Line { number, at: fields.at, raw, stamp }),
    }
}

impl LineFields<'_> {
    /// A `probe` in another form is an unknown field, such as a user may have added.
    fn usage(&self) -> Usage {
        let object = self.probe.map(RawValue::get).filter(|json| json.starts_with('{'));
        let usage = object.and_then(|json| serde_json::from_str::<Usage>(json).ok());
        let is_sound = |usage: &Usage| usage.seconds.iter().chain(&usage.cpu).all(|&x| x >= 0.0);
        usage.filter(is_sound).unwrap_or_default()
    }

    fn raw(&self) -> Result<Raw, &'static str> {
        const ONE_OUTCOME: &str = "it needs exactly one outcome: `value` or `values`, `fail`, \
                                   `skip`, a known `cause`, `started` or `void`";
        let mut outcomes = Vec::with_capacity(1);
        if self.value.is_some() || !self.values.is_empty() {
            outcomes.push(Raw::Answer(Answer::Entry(self.measurements()?)));
        }
        outcomes.extend(self.fail.clone().map(|cause| Raw::Answer(Answer::Fail(cause))));
        let skip = Raw::Answer(Answer::Skip);
        for (flag, raw) in [(self.skip, skip), (self.started, Raw::Started), (self.void, Raw::Void)]
        {
            match flag {
                Some(true) => outcomes.push(raw),
                Some(false) => return Err(ONE_OUTCOME),
                None => {}
            }
        }
        match self.cause.as_deref() {
            Some("crash") => outcomes.push(Raw::Crash),
            Some("timeout") => outcomes.push(Raw::Timeout(TimeLimits {
                timeout: read_limit(self.timeout)?,
                startup: read_limit(self.startup_timeout)?,
            })),
            Some(_) => return Err(ONE_OUTCOME),
            None => {}
        }
        outcomes.pop().filter(|_| outcomes.is_empty()).ok_or(ONE_OUTCOME)
    }

    fn measurements(&self) -> Result<Measurements, &'static str> {
        let mut measured = Measurements::new();
        if let Some(json) = self.value {
            let value =
                read_number(json.get()).ok_or("its `value` is not a number, true or false")?;
            measured.set_entry(Quantity { value, unit: self.unit.as_deref().map(Unit::new) });
        }
        for (name, json) in &self.values {
            let value = match json.get() {
                "\"nan\"" => Value::Float(f64::NAN),
                json => {
                    read_number(json).ok_or("one of its `values` is not a number, true or false")?
                }
            };
            if measured.get(name).is_some() {
                return Err("two of its `values` have one name");
            }
            let unit = self.units.get(name).map(|unit| Unit::new(unit));
            measured.insert(name, Quantity { value, unit });
        }
        Ok(measured)
    }
}

fn read_limit(seconds: Option<f64>) -> Result<Option<Duration>, &'static str> {
    match seconds {
        Some(seconds) if seconds < 0.0 => Err("its time limit is negative"),
        _ => Ok(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())),
    }
}

fn read_number(json: &str) -> Option<Value> {
    match json {
        "true" | "false" => Some(Value::Bool(json == "true")),
        "\"inf\"" => Some(Value::Float(f64::INFINITY)),
        "\"-inf\"" => Some(Value::Float(f64::NEG_INFINITY)),
        number => number.parse().ok(),
    }
}
