//! A running study, as `ask` and `tell`. The engine works with the GIL released.

use std::sync::Mutex;
use std::time::Duration;

use monoseek::oracle::{ErrorKind, OracleError};
use monoseek::study::{self, ByHand, Measurements};
use monoseek::{Answer, Value};
use pyo3::prelude::*;

use crate::convert::{lock, value, value_error};
use crate::report::Report;

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Trial {
    #[pyo3(get)]
    index: Vec<u64>,
    #[pyo3(get)]
    seed: u32,
    #[pyo3(get)]
    slot: usize,
    /// The seconds after which it fails a limit on `probe.seconds`.
    #[pyo3(get)]
    time_limit: Option<f64>,
    open: Mutex<Option<study::Trial<Vec<u64>>>>,
}

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Search(Mutex<Option<ByHand<Vec<u64>>>>);

/// What came of a probe.
enum Told {
    Number(Value),
    Time(Duration),
    Other(Result<Answer<Measurements>, OracleError>),
}

impl Told {
    /// The kinds are those of `Outcome`, in `_outcome.py`.
    fn new(kind: &str, content: &Bound<'_, PyAny>) -> PyResult<Self> {
        let error = |kind| content.extract().map(|why: String| Err(OracleError::new(kind, why)));
        Ok(Self::Other(match kind {
            "number" => return value(content).map(Self::Number),
            "time" => {
                let (seconds, nanoseconds) = content.extract()?;
                return Ok(Self::Time(Duration::new(seconds, nanoseconds)));
            }
            "measurements" => Ok(Answer::Entry(measurements(content)?)),
            "fail" => Ok(Answer::Fail(content.extract()?)),
            "skip" => Ok(Answer::Skip),
            "crash" => error(ErrorKind::Crash)?,
            "timeout" => error(ErrorKind::Timeout)?,
            _ => error(ErrorKind::Fatal)?,
        }))
    }
}

/// Each item of `rows` is a name, a number, and a unit or `None`. A first one with no name is the
/// lone entry.
fn measurements(rows: &Bound<'_, PyAny>) -> PyResult<Measurements> {
    rows.try_iter()?.try_fold(Measurements::new(), |all, row| {
        let (name, number, unit): (Option<String>, Bound<'_, PyAny>, Option<String>) =
            row?.extract()?;
        Ok(match (name, unit) {
            (Some(name), Some(unit)) => all.with_unit(name, value(&number)?, &unit),
            (Some(name), None) => all.with(name, value(&number)?),
            (None, _) => value(&number)?.into(),
        })
    })
}

impl Search {
    pub(crate) fn new(search: ByHand<Vec<u64>>) -> Self {
        Self(Mutex::new(Some(search)))
    }
}

#[pymethods]
impl Search {
    fn ask(&self, py: Python<'_>) -> Option<Trial> {
        let trial = py.detach(|| lock(&self.0).as_mut()?.ask())?;
        let (index, seed, slot) = (trial.at.clone(), trial.seed(), trial.slot());
        let time_limit = trial.time_limit().map(|limit| limit.as_secs_f64());
        Some(Trial { index, seed, slot, time_limit, open: Mutex::new(Some(trial)) })
    }

    fn tell(
        &self,
        trial: &Trial,
        kind: &str,
        content: &Bound<'_, PyAny>,
        seconds: f64,
    ) -> PyResult<()> {
        let told = Told::new(kind, content)?;
        let time = Duration::try_from_secs_f64(seconds).map_err(value_error)?;
        let trial = lock(&trial.open).take().ok_or_else(|| value_error("it was told already"))?;
        let trial = trial.took(time);
        content.py().detach(|| match (lock(&self.0).as_mut(), told) {
            (Some(search), Told::Number(number)) => search.tell(trial, number),
            (Some(search), Told::Time(time)) => search.tell(trial, time),
            (Some(search), Told::Other(answer)) => search.tell(trial, answer),
            (None, _) => {}
        });
        Ok(())
    }

    fn is_finished(&self, py: Python<'_>) -> bool {
        py.detach(|| lock(&self.0).as_ref().is_none_or(ByHand::is_finished))
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Report> {
        let ended = py.detach(|| lock(&self.0).take().map(ByHand::finish));
        Report::of(ended.ok_or_else(|| value_error("the search has ended"))?)
    }
}
