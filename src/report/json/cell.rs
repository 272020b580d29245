//! The parts that every JSON result is made of.

use serde::Serialize;

use super::syntax::{JsonNumber, Object};
use crate::engine::Seen;
use crate::error::OracleError;
use crate::report::view::View;
use crate::{Answer, Grid, Status, Value};

pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Complete => "complete",
        Status::Budget => "budget",
        Status::Undecided => "undecided",
        Status::Contradiction => "contradiction",
        Status::Error => "error",
        Status::Interrupted => "interrupted",
    }
}

/// Each axis's name and its value at a cell.
pub(super) fn at(grid: &Grid, index: &[u64]) -> Object<JsonNumber> {
    grid.axes()
        .iter()
        .zip(index)
        .map(|(axis, &i)| (axis.name(), JsonNumber::Text(axis.json(i))))
        .collect()
}

/// A cell, with what the source gave for it.
#[derive(Serialize)]
pub(crate) struct CellJson {
    index: Vec<u64>,
    at: Object<JsonNumber>,
    value: Option<JsonNumber>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Object<JsonNumber>>,
    #[serde(skip_serializing_if = "Object::is_empty")]
    units: Object<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    draws: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) passes: Option<bool>,
}

impl CellJson {
    /// A cell with at most one number.
    pub(crate) fn plain(grid: &Grid, index: &[u64], value: Option<Value>) -> Self {
        Self {
            index: index.to_vec(),
            at: at(grid, index),
            value: value.map(JsonNumber::from),
            unit: None,
            cause: None,
            values: None,
            units: Object(Vec::new()),
            draws: None,
            passed: None,
            passes: None,
        }
    }

    pub(super) fn seen(view: &View<'_>, seen: &Seen) -> Self {
        let readings = view.readings(seen);
        let (entry, named): (Vec<_>, Vec<_>) = readings.iter().partition(|one| one.name.is_empty());
        let entry = entry.first().map(|entry| &entry.quantity);
        let values = named.iter().map(|one| (one.name, one.quantity.value.into()));
        let units = named
            .iter()
            .filter_map(|one| Some((one.name, one.quantity.unit.as_ref()?.to_string())));
        let (draws, passed) = view.draws(seen.index()).unzip();
        Self {
            unit: entry.and_then(|entry| Some(entry.unit.as_ref()?.to_string())),
            cause: match seen.answer() {
                Answer::Fail(cause) => Some(cause.clone()),
                Answer::Entry(_) | Answer::Skip => None,
            },
            values: (view.question.is_measured() || !named.is_empty()).then(|| values.collect()),
            units: units.collect(),
            draws,
            passed,
            ..Self::plain(view.grid(), seen.index(), entry.map(|entry| entry.value))
        }
    }
}

pub(super) fn one(view: &View<'_>, seen: Option<&Seen>) -> Option<CellJson> {
    seen.map(|seen| CellJson::seen(view, seen))
}

pub(super) fn all(view: &View<'_>, cells: &[Seen]) -> Vec<CellJson> {
    cells.iter().map(|seen| CellJson::seen(view, seen)).collect()
}

/// An error, and the cell that was being probed.
#[derive(Serialize)]
pub(crate) struct FailureJson {
    cell: Option<CellJson>,
    message: String,
}

impl FailureJson {
    pub(crate) fn new(grid: &Grid, at: Option<&[u64]>, error: &OracleError) -> Self {
        Self { cell: at.map(|at| CellJson::plain(grid, at, None)), message: error.to_string() }
    }
}
