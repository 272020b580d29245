//! The forms of a result.

use monoseek::Answer;
use monoseek::study::{self, Cell, StudyError, Style};
use pyo3::prelude::*;

use crate::convert::{Number, falling_keyword, keyword, remarks, value_error};

type Row = (Vec<u64>, Option<Number>, Vec<(String, Number)>, Option<String>);

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Report(study::Report);

impl Report {
    /// The report of a study, however it ended. One that was refused has none.
    pub(crate) fn of(ended: Result<study::Report, StudyError>) -> PyResult<Self> {
        ended.or_else(|error| error.report().cloned().ok_or_else(|| refusal(&error))).map(Self)
    }
}

/// Why a study was refused, as a `ValueError`.
pub(crate) fn refusal(error: &StudyError) -> PyErr {
    let line = |(level, text)| if level == "error" { text } else { format!("{level}: {text}") };
    value_error(remarks(&error.advice()).into_iter().map(line).collect::<Vec<_>>().join("\n"))
}

#[pymethods]
impl Report {
    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| {
            let mut style = Style::default();
            style.spell = &keyword;
            style.spell_falling = Some(falling_keyword);
            self.0.to_text(&style)
        })
    }

    fn csv(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.to_csv())
    }

    fn svg(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| self.0.to_svg())
    }

    fn advice(&self, py: Python<'_>) -> Vec<(&'static str, String)> {
        remarks(&py.detach(|| self.0.advice()))
    }

    /// The indexes of each cell on the failing edge, on the axes of the groups too.
    fn failing_edge(&self, py: Python<'_>) -> Vec<Vec<u64>> {
        py.detach(|| self.0.failing_edge().into_iter().map(|cell| cell.at).collect())
    }

    /// Every answer in order: its indexes, its lone entry, its measurements and any cause.
    fn answers(&self, py: Python<'_>) -> Vec<Row> {
        let row = |cell: Cell<Vec<u64>>| {
            let (values, cause) = match cell.answer() {
                Answer::Entry(measured) => {
                    let named = measured.iter().map(|(name, value)| (name.into(), value.into()));
                    (named.collect(), None)
                }
                Answer::Fail(cause) => (Vec::new(), Some(cause.clone())),
                _ => (Vec::new(), Some("skip".into())),
            };
            (cell.at.clone(), cell.entry().map(Number::from), values, cause)
        };
        py.detach(|| self.0.answers().into_iter().map(row).collect())
    }

    fn groups(&self) -> Vec<Self> {
        self.0.groups().into_iter().map(Self).collect()
    }
}
