//! Putting a [`Question`] to a [`Prover`], and its outcome into [`Findings`].

use std::{collections::HashMap, sync::Arc};

use super::search::{Extras, Prover};
use super::verdicts::OutcomeVerdicts;
use crate::advice::Refusal;
use crate::engine::{
    Choice, NearCheck, PROBE_LIMIT, Proposer, Role, Scheduled, Spending, Verdicts,
};
use crate::engine::{
    Conflict, Disorder, Engine, Findings, Goal, Objective, Origin, Question, Seen, Stop,
};
use crate::engine::{Optimum, Solution, ValueLookup};
use crate::error::{ErrorKind, OracleError};
use crate::measurements::Measurements;
use crate::{Answer, Cost, Plan, Probe, Progress, Query, Status, Value};

const NAN: Value = Value::Float(f64::NAN);

pub(crate) struct Single {
    question: Question,
    search: Prover<Value>,
    /// The answers that hold more than the number that the search was told.
    raw: HashMap<Vec<u64>, Measurements>,
    inconclusive: Vec<(Vec<u64>, OracleError)>,
    near_check: NearCheck,
}

impl Single {
    /// The most answers that the search of `question` takes, with one job and no skips.
    pub(crate) fn plan(question: &Question) -> Plan {
        extras(question).plan(&question.grid, &question.options)
    }

    pub(crate) fn new(question: &Question) -> Result<Self, Refusal> {
        let (limit, extras) = (&question.limits[0], extras(question));
        let query = match &question.goal {
            Goal::Find { matching, .. } => Query::find_within(matching.clone()),
            Goal::Frontier | Goal::Count | Goal::Pareto(_) => {
                Query::meeting(limit.relation, limit.bound, None)
            }
            Goal::Cheapest(objective) => {
                Query::meeting(limit.relation, limit.bound, Some(cost(question, objective)?))
            }
        };
        let grid = question.grid_of(question.subject_of(limit));
        let search = Prover::new(&grid, query, &question.options, extras).map_err(Refusal::new)?;
        Ok(Self {
            question: question.clone(),
            search,
            raw: HashMap::new(),
            inconclusive: Vec::new(),
            near_check: NearCheck::default(),
        })
    }

    /// This engine alone, under the scheduler.
    pub(crate) fn scheduled(question: &Question) -> Result<Scheduled, Refusal> {
        Ok(Scheduled::new(question, Box::new(Self::new(question)?), PROBE_LIMIT))
    }

    fn seen(&self, probe: &Probe<Value>) -> Seen {
        let raw = |entry: Value| self.raw.get(probe.index()).cloned().unwrap_or(entry.into());
        Probe::new(probe.index(), probe.answer().clone().map(raw))
    }
}

fn extras(question: &Question) -> Extras {
    Extras {
        repeat: question.repeat.max(1).into(),
        slack: question.subject_of(&question.limits[0]).slack,
        watches: true,
    }
}

fn cost(question: &Question, objective: &Objective) -> Result<Cost, Refusal> {
    let Origin::Axes(function) = question.subjects[objective.subject].origin.clone() else {
        return Err(Refusal::new("this engine takes only a cost of the axes"));
    };
    let (value, negated) = (function.value, objective.negated);
    let signed = move |value: Value| if negated { value.negated() } else { value };
    let cost = Cost::exact(move |cell| value(cell).map_or(NAN, signed));
    Ok(if function.proven { cost.proven() } else { cost })
}

impl Proposer for Single {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        self.near_check.after(role, self.search.choose(role, spending))
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.near_check.note_start(cell);
        self.search.start(cell, role);
    }

    fn needs(&self, cell: &[u64], role: Role) -> bool {
        self.search.needs(cell, role)
    }

    fn has_undecided(&self) -> bool {
        self.search.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        self.search.conclude()
    }
}

impl Engine for Single {
    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let subject = self.question.subject_of(&self.question.limits[0]);
        let mut raw = None;
        let answer = answer.map(|measured| {
            let value = subject.value(cell, &measured).unwrap_or(NAN);
            raw = Some(measured).filter(|measured| *measured != value.into());
            value
        });
        match self.search.tell(cell, answer).map_err(OracleError::fatal) {
            Ok(()) => {
                if let Some(measured) = raw {
                    self.raw.entry(cell.to_vec()).or_insert(measured);
                }
                Ok(())
            }
            Err(error) if self.forgives(cell, &error) => {
                self.search.tell(cell, Answer::Skip).map_err(OracleError::fatal)
            }
            Err(error) => Err(error),
        }
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.search.withdraw(cell);
    }

    /// Far on the failing side, programs crash and formulas leave their domain. That does not
    /// speak against the cell's failing.
    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        let forgives = error.kind() != ErrorKind::Budget && self.search.is_inferred_to_fail(cell)
            || {
                let found = self.findings(Status::Interrupted);
                self.near_check.excuses(cell, error, &found)
            };
        if forgives {
            self.inconclusive.push((cell.to_vec(), error.clone()));
        }
        forgives
    }

    fn is_contradicted(&self) -> bool {
        self.search.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        Arc::new(OutcomeVerdicts::new(self.search.outcome(Status::Interrupted, 0)))
    }

    fn progress(&self, spending: Spending) -> Progress {
        self.search.progress(spending)
    }

    fn findings(&self, status: Status) -> Findings {
        let (outcome, doubt) = (self.search.outcome(status, 0), self.search.doubt());
        let subject = self.question.limits[0].subject;
        let one = |probe: Option<&Probe<Value>>| probe.map(|probe| self.seen(probe));
        let all = |probes: &[Probe<Value>]| probes.iter().map(|probe| self.seen(probe)).collect();
        let conflict = outcome.contradiction().map(|found| Conflict {
            subject,
            passing: self.seen(found.passing()),
            failing: self.seen(found.failing()),
            axes: found.axes().to_vec(),
        });
        // A contradiction says more than values that are out of order.
        let disorder = doubt.disorder.filter(|_| conflict.is_none()).map(|found| Disorder {
            subject,
            pair: found.pair.map(|place| self.seen(outcome.answer(place))),
            size: found.size,
        });
        let status = outcome.status();
        let solution = match self.question.goal {
            Goal::Find { .. } => Solution::Find(ValueLookup {
                matched: one(outcome.matched()),
                below: one(outcome.below()),
                above: one(outcome.above()),
            }),
            Goal::Frontier | Goal::Count | Goal::Pareto(_) => Solution::Region,
            Goal::Cheapest(_) => Solution::Optimum(Optimum {
                best: one(outcome.best()),
                cost: outcome.exact_cost(),
                lower_bound: outcome.exact_lower_bound(),
            }),
        };
        Findings {
            solution,
            verified: outcome.verified(),
            inconclusive: self.inconclusive.clone(),
            answers: outcome.each_answer().map(|probe| self.seen(probe)).collect(),
            settled: self.search.progress(Spending::default()).settled,
            passing_edge: all(outcome.passing_edge()),
            failing_edge: all(outcome.failing_edge()),
            closest: one(outcome.closest()),
            undecided: outcome.undecided().to_vec(),
            disorder: disorder.into_iter().collect(),
            doubtful: if conflict.is_none() { doubt.doubtful } else { 0.into() },
            conflict,
            slack: doubt.slack.map(|slack| (subject, slack)).into_iter().collect(),
            mixed: outcome
                .mixed()
                .into_iter()
                .map(|(probe, passes)| (self.seen(probe), passes))
                .collect(),
            ..Findings::new(&self.question, status, Arc::new(OutcomeVerdicts::new(outcome)))
        }
    }
}
