//! Every answer in order of arrival, for the report and the checks. No claim rests on it.

use std::collections::BTreeMap;

use super::claims::Claims;
use super::method::MethodEnding;
use super::repeats::Repeats;
use super::sample::{DrawReading, PassCount};
use crate::engine::{Conflict, Limit, Question, Seen};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::order::{Cell, Orientation};
use crate::{Answer, Probe, TellError, Value};

pub(super) struct DrawHistory {
    /// For each limit that needs draws: its place in the question, its orientation, and its repeats.
    limits: Vec<(usize, Orientation, Repeats)>,
    pub(super) answers: Vec<Seen>,
    /// Each drawn cell's tally for each limit.
    pub(super) tallies: BTreeMap<Cell, Vec<PassCount>>,
    /// Each drawn cell's draws: their places in `answers`, whether they met every limit, and the
    /// first limit's margin.
    draws: BTreeMap<Cell, Vec<(usize, bool, Option<f64>)>>,
}

impl DrawHistory {
    pub(super) fn new(claims: &Claims) -> Self {
        let parts = claims.drawn().iter();
        Self {
            limits: parts
                .map(|part| (part.place, part.orientation().clone(), Repeats::default()))
                .collect(),
            answers: Vec::new(),
            tallies: BTreeMap::new(),
            draws: BTreeMap::new(),
        }
    }

    /// Takes an answer, and gives each limit's reading of it. A skip has none.
    pub(super) fn record(
        &mut self,
        question: &Question,
        cell: &[u64],
        answer: Answer<Measurements>,
    ) -> Result<Option<Vec<DrawReading>>, OracleError> {
        if !question.grid.contains(cell) {
            return Err(OracleError::fatal(TellError::OutOfRange { cell: cell.to_vec() }));
        }
        let value = |limit: &Limit| {
            let Answer::Entry(measured) = &answer else { return Ok(None) };
            let value = question.subject_of(limit).value(cell, measured);
            let unordered = || TellError::Unordered { at: question.grid.describe(cell) };
            value.filter(|value| !value.to_f64().is_nan()).map(Some).ok_or_else(unordered)
        };
        let values = self.limits.iter().map(|(place, ..)| value(&question.limits[*place]));
        let values: Vec<_> = values.collect::<Result<_, _>>().map_err(OracleError::fatal)?;
        let is_skip = answer == Answer::Skip;
        self.answers.push(Probe::new(cell, answer));
        if is_skip {
            return Ok(None);
        }

        let tallies = self.tallies.entry(cell.to_vec()).or_default();
        tallies.resize(values.len(), PassCount::default());
        let mut readings = Vec::new();
        for (((place, orientation, repeats), value), tally) in
            self.limits.iter_mut().zip(values).zip(tallies)
        {
            let limit = &question.limits[*place];
            let passed = value.is_some_and(|value| limit.passes(value));
            let number = value.filter(|v| !matches!(v, Value::Bool(_)) && v.to_f64().is_finite());
            if let Some(number) = number.map(Value::to_f64) {
                repeats.record(
                    orientation.mirror(cell),
                    if limit.low_passes() { -number } else { number },
                );
            }
            tally.add(passed);
            let margin = number.map(|number| limit.margin(number)).filter(|m| m.is_finite());
            readings.push(DrawReading { passed, margin });
        }
        let passed = readings.iter().all(|reading| reading.passed);
        let draw = (self.answers.len() - 1, passed, readings[0].margin);
        self.draws.entry(cell.to_vec()).or_default().push(draw);
        Ok(Some(readings))
    }

    /// Whether the source repeats itself exactly. One measurement that varies shows that it does
    /// not: another, such as a file's size, may well be the same in every fresh draw.
    pub(super) fn is_stale(&self, has_ended: bool) -> bool {
        let repeats = || self.limits.iter().map(|(_, _, repeats)| repeats);
        repeats().any(|r| r.are_stale(has_ended)) && !repeats().any(|r| r.has_varied)
    }

    /// A cell with its median draw, or with a skip if it was never drawn.
    pub(super) fn seen(&self, cell: &[u64]) -> Seen {
        let Some(mut draws) = self.draws.get(cell).cloned() else {
            return Probe::new(cell, Answer::Skip);
        };
        let margin = |margin: Option<f64>| margin.unwrap_or(f64::NEG_INFINITY);
        draws.sort_by(|a, b| a.1.cmp(&b.1).then(margin(a.2).total_cmp(&margin(b.2))));
        self.answers[draws[draws.len() / 2].0].clone()
    }

    pub(super) fn all_seen(&self, cells: Vec<Cell>) -> Vec<Seen> {
        cells.iter().map(|cell| self.seen(cell)).collect()
    }

    /// Each drawn cell, its draws, and how many of them met every limit.
    pub(super) fn draws(&self) -> Vec<(Cell, u64, u64)> {
        let counted = self.draws.iter().map(|(cell, draws)| {
            (cell.clone(), draws.len() as u64, draws.iter().filter(|draw| draw.1).count() as u64)
        });
        counted.collect()
    }

    pub(super) fn conflict(&self, question: &Question, ending: &MethodEnding) -> Option<Conflict> {
        let MethodEnding::Conflict { limit, passing, failing } = ending else { return None };
        Some(Conflict {
            subject: question.limits[self.limits[*limit].0].subject,
            passing: self.seen(passing),
            failing: self.seen(failing),
            axes: (0..passing.len()).filter(|&k| passing[k] != failing[k]).collect(),
        })
    }
}
