//! Problems like those that people have, with the probes that a proof takes when every entry is
//! known. Axis `k` runs from 1 to its length.

use std::sync::Arc;

use super::arrays::cells;
use super::held_out::{Aim, Demand, HeldOut};
use super::simulator::run;
use crate::engine::{
    AxesFunction, Direction, Findings, Goal, Limit, Objective, Origin, Question, Relation, Subject,
    Wording,
};
use crate::measurements::Measurements;
use crate::order::moved;
use crate::{Answer, Axis, Grid, Options};

type AxesFormula = Arc<dyn Fn(&[f64]) -> f64 + Send + Sync>;

#[derive(Clone)]
pub(super) struct LimitsProblem {
    pub(super) name: String,
    pub(super) question: Question,
    /// One for each subject.
    functions: Vec<AxesFormula>,
}

fn values(cell: &[u64]) -> Vec<f64> {
    cell.iter().map(|&index| index as f64 + 1.0).collect()
}

impl LimitsProblem {
    pub(super) fn new(name: &str, shape: &[u64]) -> Self {
        let axis = |(k, len)| Axis::parse(&format!("x{k}=1..{len}")).unwrap();
        let grid = Grid::new(shape.iter().enumerate().map(axis)).unwrap();
        let mut question = Question::new(&grid, Goal::Frontier, Relation::AtLeast, 0.into());
        (question.subjects, question.limits) = (Vec::new(), Vec::new());
        question.options = Options::new().verify(0);
        Self { name: name.to_owned(), question, functions: Vec::new() }
    }

    /// Adds a subject, whose directions are read off the grid's edges.
    fn subject(&mut self, is_free: bool, function: AxesFormula) -> usize {
        let (shape, place) = (self.question.grid.shape(), self.functions.len());
        let corner = |ends: Vec<u64>| -> Vec<u64> {
            ends.iter().zip(shape).map(|(end, len)| end * (len - 1)).collect()
        };
        let corners: Vec<_> = cells(&vec![2; shape.len().min(8)])
            .into_iter()
            .map(|mut ends| {
                ends.resize(shape.len(), 0);
                corner(ends)
            })
            .collect();
        let direction = |k: usize| {
            let at = |cell: &[u64], index: u64| function(&values(&moved(cell, k, index)));
            match corners.iter().map(|cell| at(cell, shape[k] - 1) - at(cell, 0)).sum::<f64>() {
                0.0 if is_free => Direction::Level,
                ..0.0 => Direction::Falls,
                _ => Direction::Rises,
            }
        };
        let directions = (0..shape.len()).map(direction).collect();
        self.functions.push(function.clone());
        let value = Arc::new(move |cell: &[u64]| Some(function(&values(cell)).into()));
        let origin = match is_free {
            true => Origin::Axes(AxesFunction { value, proven: true }),
            false => Origin::Measured,
        };
        let (name, entry) = (format!("m{place}"), Subject::entry(&self.question.grid));
        self.question.subjects.push(Subject { name, origin, directions, ..entry });
        place
    }

    fn limit(
        mut self,
        is_free: bool,
        relation: Relation,
        bound: f64,
        function: AxesFormula,
    ) -> Self {
        let subject = self.subject(is_free, function);
        self.question.limits.push(Limit {
            subject,
            relation,
            bound: bound.into(),
            text: String::new(),
        });
        self
    }

    pub(super) fn at_most(
        self,
        bound: f64,
        f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.limit(false, Relation::AtMost, bound, Arc::new(f))
    }

    pub(super) fn at_least(
        self,
        bound: f64,
        f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.limit(false, Relation::AtLeast, bound, Arc::new(f))
    }

    /// A limit on the axes alone.
    pub(super) fn within(
        self,
        bound: f64,
        f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.limit(true, Relation::AtMost, bound, Arc::new(f))
    }

    fn objective(mut self, is_free: bool, negated: bool, function: AxesFormula) -> Self {
        let subject = self.subject(is_free, function);
        self.question.goal = Goal::Cheapest(Objective {
            subject,
            negated,
            wording: Wording::Cheapest,
            tolerance: None,
        });
        self
    }

    /// A cost of the axes.
    pub(super) fn cost(self, f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        self.objective(true, false, Arc::new(f))
    }

    pub(super) fn minimize(self, f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        self.objective(false, false, Arc::new(f))
    }

    pub(super) fn maximize(self, f: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        self.objective(false, true, Arc::new(f))
    }

    pub(super) fn value(&self, subject: usize, cell: &[u64]) -> f64 {
        self.functions[subject](&values(cell))
    }

    pub(super) fn passes(&self, cell: &[u64]) -> bool {
        self.question
            .limits
            .iter()
            .all(|limit| limit.passes(self.value(limit.subject, cell).into()))
    }

    pub(super) fn solve(&self) -> Findings {
        run(&self.question, |cell| self.answer(cell))
    }

    pub(super) fn answer(&self, cell: &[u64]) -> Answer<Measurements> {
        let measured = self.question.subjects.iter().enumerate().filter(|(_, s)| s.needs_probe());
        let add = |all: Measurements, (place, subject): (usize, &Subject)| {
            all.with(&subject.name, self.value(place, cell))
        };
        measured.fold(Measurements::new(), add).into()
    }
}

impl From<&HeldOut> for LimitsProblem {
    fn from(case: &HeldOut) -> Self {
        let add = |problem: Self, demand: &Demand| match *demand {
            Demand::AtLeast(bound, measure) => problem.at_least(bound, measure),
            Demand::AtMost(bound, measure) => problem.at_most(bound, measure),
        };
        let problem = case.demands.iter().fold(Self::new(case.name, case.shape), add);
        match case.aim {
            Aim::Cheapest(cost) => problem.cost(cost),
            Aim::Minimize(measure) => problem.minimize(measure),
            Aim::Maximize(measure) => problem.maximize(measure),
        }
    }
}

/// The cases of benches/suite/limits_cases.py, each with its informed proof.
pub(super) fn suite() -> Vec<(LimitsProblem, u64)> {
    let capacity = |x: &[f64]| x[0] * 40.0 * x[1].powf(0.8);
    let score = |x: &[f64]| 100.0 - 0.25 * (x[0] / 8.0 - x[1] / 25.0).exp() - 40.0 / x[2];
    let size = |x: &[f64]| 9.0 * x[2].powf(1.5) * (-x[0] / 8.5 - x[1] / 30.0).exp();
    let video = |name, least, most| {
        LimitsProblem::new(name, &[51, 9, 20]).at_least(least, score).at_most(most, size)
    };
    let service = LimitsProblem::new("service-3", &[24, 16, 16])
        .at_most(200.0, move |x| 30.0 + 320.0 / x[2].sqrt() + 90_000.0 / capacity(x))
        .at_most(0.01, move |x| 0.2 * (-x[0] / 3.0).exp() + 8.0 / capacity(x))
        .cost(|x| x[0] * (5.0 + 3.0 * x[1]) + 6.0 * x[2]);
    let stages = LimitsProblem::new("stages-3", &[40, 40, 30])
        .at_least(1000.0, |x| 90.0 * x[0].powf(0.8))
        .at_least(1000.0, |x| 41.0 * x[1])
        .at_least(1000.0, |x| 3000.0 * x[2] / (x[2] + 30.0))
        .cost(|x| 3.0 * x[0] + 2.0 * x[1] + 5.0 * x[2]);
    let band = LimitsProblem::new("band-1", &[1000])
        .at_least(0.99, |x| 1.0 - 3.0 / (x[0] + 4.0))
        .at_most(9000.0, |x| 900.0 + 2.0 * x[0].powf(1.4))
        .cost(|x| -x[0]);
    let beam = LimitsProblem::new("beam-3", &[20, 30, 30])
        .at_most(160.0, |x| 900.0 * x[2].powi(2) / (x[0] * x[1].powi(2)))
        .at_most(12.0, |x| 4.0 * x[2].powi(4) / (x[0] * x[1].powi(3)))
        .at_most(3000.0, |x| x[0] * x[1] * x[2])
        .cost(|x| -x[2]);
    let roofline = LimitsProblem::new("roofline-3", &[64, 12, 16])
        .at_most(30.0, |x| (9000.0 / (x[0] * (10.0 + x[2]))).max(260.0 / x[1]))
        .at_most(90.0, |x| 20.0 + x[0] * (1.0 + x[2].powi(2) / 60.0) + 3.0 * x[1])
        .cost(|x| 4.0 * x[0] + 9.0 * x[1] + x[2]);
    let serving = LimitsProblem::new("serving-3", &[64, 24, 16])
        .at_most(50.0, |x| 8.0 + 0.5 * x[0] + 2.2 * x[1].powf(0.9))
        .at_most(32.0, |x| 14.0 + 0.35 * x[1] + 1.5 * x[2])
        .maximize(|x| 1.0 / (1.0 / (55.0 * x[0]) + 1.0 / (400.0 * x[1]) + 1.0 / (900.0 * x[2])));
    let neighbours = LimitsProblem::new("neighbours-3", &[24, 12, 64])
        .at_least(0.95, |x| 1.0 - (-0.16 * x[0].powf(0.55) * x[2].sqrt()).exp() - 0.25 / x[1])
        .at_most(200.0, |x| 60.0 + 8.0 * x[0])
        .minimize(|x| 3.0 + x[0].powf(0.7) * x[2] * (1.0 + x[1] / 200.0));
    let pages = LimitsProblem::new("pages-2", &[128, 64])
        .at_most(24.0, |x| 4.0 + (x[0] * x[1] * (1.0 + x[1] / 40.0) / 32.0).ceil() / 2.0)
        .maximize(|x| 1000.0 * x[0] * x[1] / (x[0] * x[1] + 300.0));
    let seconds = |x: &[f64]| x[2].powi(2) * 1.45_f64.powf(x[1]) * (1.5 - x[0] / 60.0);
    vec![
        (service, 15),
        (stages, 4),
        (band, 2),
        (video("video-3", 93.0, 30.0).cost(|x| 4.0 * x[1] + x[2] - x[0] / 8.0), 6),
        (video("video-none", 96.0, 20.0).cost(|x| x[1]), 4),
        (beam, 7),
        (roofline, 9),
        (serving, 25),
        (neighbours, 25),
        (video("video-time", 93.0, 30.0).minimize(seconds), 11),
        (pages, 22),
    ]
}
