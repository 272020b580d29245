//! The engine for one limit and a cost of the axes: a [`Search`] behind the [`Engine`] trait.

use std::{collections::HashMap, ops::Range, sync::Arc};

use crate::advice::Refusal;
use crate::engine::{Conflict, Disorder, Engine, Findings, Goal, Origin, Question, Verdicts};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::{
    Answer, Cost, Counts, Outcome, Probe, Progress, Query, Search, Step, Threshold, Value,
};

pub(crate) struct Single {
    question: Question,
    search: Search<Value>,
    /// The answers that hold more than the number that the search was told.
    raw: HashMap<Vec<u64>, Measurements>,
}

impl Single {
    /// Whether this engine can answer `question`.
    pub(crate) fn suits(question: &Question) -> bool {
        let is_of_axes = match &question.goal {
            Goal::Cheapest(objective) => !question.subjects[objective.subject].needs_probe(),
            _ => true,
        };
        let is_entry = matches!(question.subjects[0].origin, Origin::Entry);
        question.limits.len() == 1 && is_entry && is_of_axes
    }

    pub(crate) fn new(question: &Question) -> Result<Self, Refusal> {
        let limit = &question.limits[0];
        let threshold = if limit.low_passes() {
            Threshold::AtMost(limit.bound)
        } else {
            Threshold::AtLeast(limit.bound)
        };
        let query = match &question.goal {
            Goal::Find { matching, .. } => Query::find_within(matching.clone()),
            Goal::Frontier | Goal::Count => Query::frontier(threshold),
            Goal::Cheapest(objective) => {
                let Origin::Axes(function) = question.subjects[objective.subject].origin.clone()
                else {
                    return Err(Refusal::new("this engine takes only a cost of the axes"));
                };
                let sign = if objective.negated { -1.0 } else { 1.0 };
                let value = function.value;
                let cost =
                    Cost::new(move |cell| sign * value(cell).map_or(f64::NAN, Value::to_f64));
                Query::cheapest(threshold, if function.proven { cost.proven() } else { cost })
            }
        };
        let grid = question.grid_of(question.subject_of(limit));
        let search = Search::new(&grid, query, &question.options).map_err(Refusal::new)?;
        Ok(Self { question: question.clone(), search, raw: HashMap::new() })
    }

    fn seen(&self, probe: &Probe<Value>) -> Probe<Measurements> {
        let raw = |entry: Value| self.raw.get(probe.index()).cloned().unwrap_or(entry.into());
        Probe::new(probe.index(), probe.answer().clone().map(raw))
    }
}

impl Engine for Single {
    fn ask(&mut self) -> Step {
        self.search.ask()
    }

    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let subject = &self.question.subjects[0];
        let answer = answer.map(|measured| {
            let value = subject.value(cell, &measured).unwrap_or(Value::Float(f64::NAN));
            if measured != value.into() {
                self.raw.entry(cell.to_vec()).or_insert(measured);
            }
            value
        });
        self.search.tell(cell, answer).map_err(OracleError::fatal)
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.search.withdraw(cell);
    }

    fn set_probes(&mut self, probes: u64) {
        self.search.set_probes(probes);
    }

    fn end_budget(&mut self) {
        self.search.end_budget();
    }

    fn progress(&self) -> Progress {
        self.search.progress()
    }

    fn findings(&self) -> Findings {
        let outcome = self.search.outcome();
        let one = |probe: Option<&Probe<Value>>| probe.map(|probe| self.seen(probe));
        let all = |probes: &[Probe<Value>]| probes.iter().map(|probe| self.seen(probe)).collect();
        let conflict = outcome.contradiction().map(|found| Conflict {
            subject: 0,
            passing: self.seen(found.passing()),
            failing: self.seen(found.failing()),
            axes: found.axes().to_vec(),
        });
        // A contradiction says more than values that are out of order.
        let disorder = conflict.is_none().then(|| outcome.disorder()).flatten().map(|(a, b)| {
            let [high, low] = [a, b].map(|probe| probe.entry().map_or(0.0, |value| value.to_f64()));
            Disorder { subject: 0, pair: [self.seen(a), self.seen(b)], size: (high - low).abs() }
        });
        let cost = match (&self.question.goal, outcome.best()) {
            (Goal::Cheapest(objective), Some(best)) => self.question.subjects[objective.subject]
                .value(best.index(), &Measurements::new())
                .map(|value| if objective.negated { value.negated() } else { value }),
            _ => None,
        };
        Findings {
            probes: outcome.probes(),
            verified: outcome.verified(),
            answers: all(outcome.answers()),
            settled: self.search.progress().settled,
            passing_edge: all(outcome.passing_edge()),
            failing_edge: all(outcome.failing_edge()),
            matched: one(outcome.matched()),
            below: one(outcome.below()),
            above: one(outcome.above()),
            closest: one(outcome.closest()),
            best: one(outcome.best()),
            cost,
            lower_bound: outcome.lower_bound().map(Value::Float),
            cost_assumed: outcome.cost_assumed(),
            undecided: outcome.undecided().to_vec(),
            conflict,
            disorder: disorder.into_iter().collect(),
            ..Findings::new(&self.question, outcome.status(), Arc::new(outcome.clone()))
        }
    }
}

impl Verdicts for Outcome<Value> {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        Self::verdict(self, cell)
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        let open = self.open_span(cell, axis);
        let stretches = [0..open.start, open.clone(), open.end..self.grid().shape()[axis]];
        let with_verdict = |stretch: Range<u64>| {
            let verdict = Self::verdict(self, &crate::knowledge::moved(cell, axis, stretch.start));
            (stretch, verdict)
        };
        stretches.into_iter().filter(|stretch| !stretch.is_empty()).map(with_verdict).collect()
    }

    fn counts(&self) -> Counts {
        Self::counts(self)
    }
}
