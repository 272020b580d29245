//! Simulated sources whose true chances are known, and a driver for them.

use std::{rc::Rc, sync::Arc};

use fastrand::Rng;

use crate::engine::{
    AxesFunction, Direction, Findings, Goal, Noise, Objective, Origin, Question, Relation,
    Scheduled, Subject, Wording,
};
use crate::measurements::Measurements;
use crate::numeric::normal_cdf;
use crate::order::Cell;
use crate::{Answer, Grid, Step, Value};

pub(super) type DrawAnswer = Answer<Measurements>;
type Chance = dyn Fn(&[u64]) -> f64;
type Drawer = dyn Fn(&[u64], &mut Rng) -> DrawAnswer;

/// A question, and a source that answers it.
#[derive(Clone)]
pub(in crate::engines::noisy) struct World {
    pub(in crate::engines::noisy) question: Question,
    pub(super) chance: Rc<Chance>,
    pub(super) draw: Rc<Drawer>,
}

pub(super) fn entry(value: impl Into<Value>) -> DrawAnswer {
    Answer::Entry(value.into().into())
}

pub(super) fn gauss(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

impl World {
    /// A source of verdicts.
    pub(in crate::engines::noisy) fn verdicts(
        shape: &[u64],
        chance: impl Fn(&[u64]) -> f64 + 'static,
    ) -> Self {
        let grid = Grid::from_shape(shape.iter().copied()).unwrap();
        let mut question = Question::new(&grid, Goal::Frontier, Relation::AtLeast, true.into());
        question.noise =
            Some(Noise { confidence: 0.95, rate: 0.5, within: 1, flaky: false, groups: 1 });
        let chance: Rc<Chance> = Rc::new(chance);
        let known = chance.clone();
        Self { question, chance, draw: Rc::new(move |cell, rng| entry(rng.f64() < known(cell))) }
    }

    /// Numbers that pass from 0 up, with normal noise. A share of the draws stalls, far below.
    pub(super) fn numbers(
        shape: &[u64],
        mean: impl Fn(&[u64]) -> f64 + Clone + 'static,
        noise: f64,
        stalls: f64,
    ) -> Self {
        let known = mean.clone();
        let world =
            Self::verdicts(shape, move |cell| (1.0 - stalls) * normal_cdf(known(cell) / noise));
        world.giving_numbers(move |cell, rng| {
            let stall = if rng.f64() < stalls { 100.0 * noise * (1.0 + rng.f64()) } else { 0.0 };
            entry(mean(cell) + noise * gauss(rng) - stall)
        })
    }

    /// The same chances, from numbers that pass from 0 up.
    pub(super) fn giving_numbers(
        mut self,
        draw: impl Fn(&[u64], &mut Rng) -> DrawAnswer + 'static,
    ) -> Self {
        self.question.limits[0].bound = 0.into();
        Self { draw: Rc::new(draw), ..self }
    }

    pub(super) fn noise(mut self, change: impl FnOnce(&mut Noise)) -> Self {
        change(self.question.noise.as_mut().unwrap());
        self
    }

    pub(super) fn rate(self, rate: f64) -> Self {
        self.noise(|noise| noise.rate = rate)
    }

    pub(super) fn within(self, within: u64) -> Self {
        self.noise(|noise| noise.within = within)
    }

    pub(super) fn budget(mut self, budget: u64) -> Self {
        self.question.options.budget = Some(budget);
        self
    }

    pub(super) fn jobs(mut self, jobs: usize) -> Self {
        self.question.options.jobs = jobs;
        self
    }

    /// A test whose pass rate changes from `before` to `after` at the cell `change`.
    pub(super) fn flaky(len: u64, change: u64, before: f64, after: f64) -> Self {
        let world =
            Self::verdicts(&[len], move |cell| if cell[0] < change { before } else { after });
        world.noise(|noise| {
            (noise.flaky, noise.within, noise.rate) =
                (true, 0, before.midpoint(after).clamp(0.01, 0.99))
        })
    }

    /// Adds a function of the axes that rises along each, and gives its place among the subjects.
    pub(super) fn add_formula(
        &mut self,
        value: impl Fn(&[u64]) -> u64 + Send + Sync + 'static,
    ) -> usize {
        let function =
            AxesFunction { value: Arc::new(move |cell| Some(value(cell).into())), proven: true };
        let directions = vec![Direction::Rises; self.question.grid.shape().len()];
        let subject = Subject {
            origin: Origin::Axes(function),
            directions,
            ..self.question.subjects[0].clone()
        };
        self.question.subjects.push(subject);
        self.question.subjects.len() - 1
    }

    /// Seeks the cheapest cell, at these prices for each step.
    pub(super) fn cheapest(mut self, prices: Vec<u64>) -> Self {
        let subject =
            self.add_formula(move |cell| cell.iter().zip(&prices).map(|(i, p)| i * p).sum());
        self.question.goal = Goal::Cheapest(Objective {
            subject,
            negated: false,
            wording: Wording::Cheapest,
            tolerance: None,
        });
        self
    }

    pub(super) fn passes(&self, cell: &[u64]) -> bool {
        (self.chance)(cell) >= self.question.noise.unwrap().rate
    }

    pub(super) fn cells(&self) -> Vec<Cell> {
        self.question.grid.shape().iter().fold(vec![Vec::new()], |cells, &len| {
            cells
                .iter()
                .flat_map(|cell| (0..len).map(move |i| [&cell[..], &[i]].concat()))
                .collect()
        })
    }

    /// The cost of the cheapest cell that truly passes.
    pub(super) fn optimum(&self) -> Option<f64> {
        let Goal::Cheapest(objective) = &self.question.goal else { return None };
        let cost = |cell: &Cell| {
            self.question.subjects[objective.subject].value(cell, &Measurements::new())
        };
        self.cells()
            .iter()
            .filter(|cell| self.passes(cell))
            .filter_map(cost)
            .map(Value::to_f64)
            .reduce(f64::min)
    }

    /// Whether anything that the findings claim is false.
    pub(super) fn refutes(&self, findings: &Findings) -> bool {
        findings
            .passing_edge
            .iter()
            .chain(&findings.solution.optimum().best)
            .any(|seen| !self.passes(seen.index()))
            || findings.failing_edge.iter().any(|seen| self.passes(seen.index()))
            || findings.conflict.is_some()
            || self.optimum().is_some_and(|least| {
                findings.solution.optimum().lower_bound.is_none_or(|bound| bound.to_f64() > least)
            })
    }

    pub(super) fn engine(&self) -> Scheduled {
        crate::engines::noisy::engine(&self.question, self.question.noise.unwrap())
    }

    pub(super) fn run(&self, seed: u64) -> Findings {
        let mut engine = self.engine();
        self.drive(&mut engine, &mut Rng::with_seed(seed), |_| true);
        engine.findings()
    }

    /// Runs an engine to its end, with fails returning far sooner than passes. Gives each draw in the
    /// order of asking. A draw that `survives` refuses is lost, and has no answer.
    pub(super) fn drive(
        &self,
        engine: &mut Scheduled,
        rng: &mut Rng,
        mut survives: impl FnMut(&DrawAnswer) -> bool,
    ) -> Vec<(Cell, Option<DrawAnswer>)> {
        let (mut log, mut running, mut now) = (Vec::new(), Vec::new(), 0.0);
        loop {
            match engine.ask() {
                Step::Finished => return log,
                Step::Probe(cell) => {
                    let answer = (self.draw)(&cell, rng);
                    let is_slow = self.question.verdict(&cell, &answer) == Some(true);
                    running.push((
                        now + if is_slow { 20.0 + rng.f64() } else { rng.f64() },
                        log.len(),
                    ));
                    log.push((cell, Some(answer).filter(&mut survives)));
                }
                Step::Waiting => {
                    running.sort_by(|a, b| b.0.total_cmp(&a.0));
                    let (time, order) = running.pop().expect("it waits only for a draw that runs");
                    now = time;
                    match &log[order] {
                        (cell, Some(answer)) => {
                            engine.tell(cell, Some(order as u64), answer.clone()).unwrap()
                        }
                        (cell, None) => engine.withdraw(cell, Some(order as u64)),
                    }
                }
            }
        }
    }
}
