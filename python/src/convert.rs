//! Numbers, advice and errors, between Rust and Python.

use std::sync::{Mutex, MutexGuard, PoisonError};

use monoseek::Value;
use monoseek::study::{Advice, Level, Setting};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat};

/// A `bool`, an `int` or a `float`.
#[derive(IntoPyObject)]
pub(crate) enum Number {
    Bool(bool),
    Int(i128),
    Float(f64),
}

impl From<Value> for Number {
    fn from(value: Value) -> Self {
        match value {
            Value::Bool(passes) => Self::Bool(passes),
            Value::Int(whole) => Self::Int(whole),
            other => Self::Float(other.to_f64()),
        }
    }
}

/// A `bool`, an `int` or a `float` as a value. Whole numbers stay exact up to 128 bits.
pub(crate) fn value(number: &Bound<'_, PyAny>) -> PyResult<Value> {
    if number.is_instance_of::<PyBool>() {
        number.extract().map(Value::Bool)
    } else if number.is_instance_of::<PyFloat>() {
        number.extract().map(Value::Float)
    } else {
        number.extract().map(Value::Int).or_else(|_| number.extract().map(Value::Float))
    }
}

/// An option as a Python keyword.
pub(crate) fn keyword(setting: &Setting) -> String {
    let spelt = Python::attach(|py| {
        let arguments = (setting.name(), setting.value());
        py.import("monoseek._advice")?.call_method1("keyword", arguments)?.extract::<String>()
    });
    spelt.unwrap_or_else(|_| setting.name().to_owned())
}

/// The directions of one measurement or several, as the one keyword that a call can take.
pub(crate) fn falling_keyword(values: &[String]) -> String {
    let spelt = Python::attach(|py| {
        let arguments = (values.to_vec(),);
        py.import("monoseek._advice")?.call_method1("falling", arguments)?.extract::<String>()
    });
    spelt.unwrap_or_else(|_| "falling".to_owned())
}

/// The level and the text of each piece of advice.
pub(crate) fn remarks(advice: &[Advice]) -> Vec<(&'static str, String)> {
    let level = |advice: &Advice| match advice.level() {
        Level::Error => "error",
        Level::Help => "help",
        Level::Note => "note",
        _ => "warning",
    };
    advice.iter().map(|advice| (level(advice), advice.spell(keyword))).collect()
}

pub(crate) fn value_error(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
