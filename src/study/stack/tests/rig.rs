//! A stack over a function of one axis, with a journal that lasts from one stack to the next.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use crate::advice::Refusal;
use crate::engine::{Goal, Limit, Origin, Question, Relation, Subject};
use crate::measurements::Measurements;
use crate::oracle::layer::store::Evaluated;
use crate::oracle::{self, OracleError};
use crate::study::source::{Notices, Opened};
use crate::study::stack::{JournalPlace, Stack, StackOptions};
use crate::unit::{Quantity, Unit};
use crate::{Answer, Grid, Value};

pub(super) struct Rig {
    pub(super) source: Opened,
    pub(super) options: StackOptions,
    pub(super) question: Question,
    pub(super) notices: Notices,
    script: Arc<Mutex<VecDeque<Evaluated>>>,
    folder: tempfile::TempDir,
}

impl Rig {
    /// A source of 100 cells that follows a script, and a question of at most `bound`.
    pub(super) fn at_most(bound: impl Into<Value>) -> Self {
        let script = Arc::new(Mutex::new(VecDeque::<Evaluated>::new()));
        let lines = script.clone();
        let scripted = oracle::from_async_fn(move |_| {
            std::future::ready(lines.lock().unwrap().pop_front().expect("one probe too many"))
        });
        let (grid, folder) = (Grid::from_shape([100]).unwrap(), tempfile::tempdir().unwrap());
        let journal = JournalPlace::Path(folder.path().join("j"));
        Self {
            question: Question::new(&grid, Goal::Frontier, Relation::AtMost, bound.into()),
            source: Opened::new(grid, Arc::new(scripted), vec!["rig".into()]),
            options: StackOptions { journal, retries: 0, ..StackOptions::default() },
            notices: Notices::default(),
            script,
            folder,
        }
    }

    /// Replaces the limits with these upper ones on measurements.
    pub(super) fn require(&mut self, limits: &[(&str, i32)]) {
        let Question { grid, subjects, limits: old, .. } = &mut self.question;
        let limit = |(subject, &(name, bound)): (usize, &(&str, i32))| {
            let measured =
                Subject { name: name.into(), origin: Origin::Measured, ..Subject::entry(grid) };
            (measured, Limit { subject, bound: bound.into(), ..old[0].clone() })
        };
        (*subjects, *old) = limits.iter().enumerate().map(limit).unzip();
    }

    /// Adds to what the source will give.
    pub(super) fn gives(&self, answers: impl IntoIterator<Item = Answer<Measurements>>) {
        self.script.lock().unwrap().extend(answers.into_iter().map(Ok));
    }

    pub(super) fn fails(&self, error: OracleError) {
        self.script.lock().unwrap().push_back(Err(error));
    }

    pub(super) fn try_build(&self) -> Result<Stack, Refusal> {
        let question = Arc::new(self.question.clone());
        let locate = Arc::new(move |cell: &[u64]| (question.clone(), cell.to_vec()));
        Stack::build(&self.source, &self.options, &self.question, locate, &self.notices)
    }

    pub(super) fn build(&self) -> Stack {
        self.try_build().unwrap()
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.path().join("j")
    }
}

/// With no runtime, as a study of plain functions has none.
pub(super) fn probe(stack: &Stack, index: u64) -> Evaluated {
    futures::executor::block_on(stack.oracle.probe(&[index]))
}

/// The error at a cell, with its advice.
pub(super) fn complaint(stack: &Stack, index: u64) -> String {
    let error = probe(stack, index).unwrap_err();
    error.advice().iter().fold(error.to_string(), |text, advice| format!("{text}\n{advice}"))
}

/// The indexes of the reused cells.
pub(super) fn reused(stack: &Stack) -> Vec<u64> {
    stack.reused.iter().map(|one| one.cell[0]).collect()
}

/// A lone number, such as `12` or `1.5 ms`.
pub(super) fn entry(text: &str) -> Answer<Measurements> {
    let (number, unit) =
        text.split_once(' ').map_or((text, None), |(a, b)| (a, Some(Unit::new(b))));
    Answer::Entry(Quantity { value: number.parse().unwrap(), unit }.into())
}

pub(super) fn named(values: &[(&str, i32)]) -> Answer<Measurements> {
    Answer::Entry(values.iter().fold(Measurements::new(), |all, &(name, x)| all.with(name, x)))
}

#[track_caller]
pub(super) fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} in:\n{text}");
}
