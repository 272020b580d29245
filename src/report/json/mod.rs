//! A result as JSON. docs/results.md lists the fields.

mod answer;
mod cell;
mod grounds;
mod run;
mod syntax;

pub(crate) use cell::{CellJson, FailureJson, status_name};
pub(crate) use syntax::{JsonNumber, Object, line};
