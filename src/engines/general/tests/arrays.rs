//! Random questions about small arrays, with their answers by brute force.

use std::{collections::HashSet, sync::Arc};

use fastrand::Rng;

use crate::engine::{
    AxesFunction, Direction, Goal, Limit, Objective, Origin, Question, Relation, Slack, Subject,
    Wording,
};
use crate::measurements::Measurements;
use crate::order::{Cell, moved};
use crate::{Answer, Grid, Options, Value};

/// Every cell of a shape, in the order of their indexes.
pub(super) fn cells(shape: &[u64]) -> Vec<Cell> {
    shape.iter().fold(vec![Vec::new()], |cells, &len| {
        cells.iter().flat_map(|cell| (0..len).map(|i| [&cell[..], &[i]].concat())).collect()
    })
}

fn offset(shape: &[u64], cell: &[u64]) -> usize {
    shape.iter().zip(cell).fold(0, |offset, (len, index)| offset * len + index) as usize
}

/// Whole numbers that are monotone in these directions: smooth, jagged or full of ties.
fn monotone(rng: &mut Rng, shape: &[u64], directions: &[Direction]) -> Vec<i64> {
    let (jump, chance) = [(1, 1.0), (9, 0.9), (3, 0.15), (40, 0.04)][rng.usize(..4)];
    let slopes: Vec<i64> = shape.iter().map(|_| rng.i64(0..3) * i64::from(chance > 0.5)).collect();
    let is_flat: Vec<bool> =
        directions.iter().map(|&way| way == Direction::Level || rng.u8(..8) == 0).collect();
    let mut rising = Vec::new();
    for cell in cells(shape) {
        let before = |k: usize| rising[offset(shape, &moved(&cell, k, cell[k] - 1))];
        let inner = || (0..shape.len()).filter(|&k| cell[k] > 0);
        let step = if rng.f64() < chance { rng.i64(0..=jump) } else { 0 };
        rising.push(match inner().find(|&k| is_flat[k]) {
            Some(k) => before(k),
            None => inner().map(|k| before(k) + slopes[k]).max().unwrap_or(0) + step,
        });
    }
    let turned = |cell: Cell| -> Cell {
        let falls = |k: usize| directions[k] == Direction::Falls;
        (0..cell.len()).map(|k| if falls(k) { shape[k] - 1 - cell[k] } else { cell[k] }).collect()
    };
    cells(shape).into_iter().map(|cell| rising[offset(shape, &turned(cell))]).collect()
}

pub(super) struct Case {
    pub(super) question: Question,
    pub(super) cells: Vec<Cell>,
    /// Each subject's value at each cell.
    pub(super) tables: Vec<Vec<i64>>,
    pub(super) skips: HashSet<Cell>,
    pub(super) crashes: HashSet<Cell>,
}

impl Case {
    /// Up to four limits on up to four subjects, which run the same way in a third of the cases.
    pub(super) fn random(rng: &mut Rng) -> Self {
        let dims = rng.usize(1..=4);
        let shape: Vec<u64> = (0..dims).map(|_| rng.u64(1..=[90, 16, 7, 4][dims - 1])).collect();
        let grid = Grid::from_shape(shape.clone()).unwrap();
        let mut question = Question::new(&grid, Goal::Frontier, Relation::AtLeast, 0.into());
        (question.subjects, question.limits) = (Vec::new(), Vec::new());
        question.options = Options::new().verify(0);
        let (skips, crashes) = Default::default();
        let mut case = Self { question, cells: cells(&shape), tables: Vec::new(), skips, crashes };

        let common: Option<Vec<bool>> =
            (rng.u8(..3) == 0).then(|| shape.iter().map(|_| rng.bool()).collect());
        for _ in 0..rng.usize(1..=4) {
            let relations = [Relation::Below, Relation::AtMost, Relation::AtLeast, Relation::Above];
            let kind = rng.usize(..4);
            let subject = match case.tables.len() {
                count if count > 0 && common.is_none() && rng.u8(..5) == 0 => rng.usize(..count),
                _ => case.add_subject(rng, |rng, k| match &common {
                    Some(passes_late) => passes_late[k] == (kind < 2),
                    None => rng.bool(),
                }),
            };
            // Most cells meet each limit, so that some often meet them all.
            let mut sorted = case.tables[subject].clone();
            sorted.sort_unstable();
            let rank = (rng.f64().powi(2) * sorted.len() as f64) as usize;
            let bound = sorted[if kind < 2 { sorted.len() - 1 - rank } else { rank }].into();
            let limit = Limit { subject, relation: relations[kind], bound, text: String::new() };
            case.question.limits.push(limit);
        }
        if rng.bool() {
            let subject = match rng.u8(..5) {
                0 => rng.usize(..case.tables.len()),
                _ => case.add_subject(rng, |rng, _| rng.bool()),
            };
            let objective = Objective {
                subject,
                negated: rng.bool(),
                wording: Wording::Cheapest,
                tolerance: None,
            };
            case.question.goal = Goal::Cheapest(objective);
        }
        case
    }

    fn add_subject(&mut self, rng: &mut Rng, falls: impl Fn(&mut Rng, usize) -> bool) -> usize {
        let (shape, place) = (self.question.grid.shape().to_vec(), self.tables.len());
        let is_free = rng.u8(..4) == 0;
        let direction = |k: usize| match falls(rng, k) {
            _ if is_free && rng.u8(..4) == 0 => Direction::Level,
            true => Direction::Falls,
            false => Direction::Rises,
        };
        let directions: Vec<_> = (0..shape.len()).map(direction).collect();
        let table = monotone(rng, &shape, &directions);
        self.tables.push(table.clone());
        let value = Arc::new(move |cell: &[u64]| Some(table[offset(&shape, cell)].into()));
        let (name, origin) = match is_free {
            true => (format!("f{place}"), Origin::Axes(AxesFunction { value, proven: true })),
            false if place == 0 && rng.bool() => (String::new(), Origin::Entry),
            false => (format!("m{place}"), Origin::Measured),
        };
        let subject = Subject { name, origin, directions, ..Subject::entry(&self.question.grid) };
        self.question.subjects.push(subject);
        place
    }

    /// Puts the measured values out of order by up to `size`, and gives them this slack.
    pub(super) fn wiggle(&mut self, rng: &mut Rng, size: i64, slack: Slack) {
        for (subject, table) in self.question.subjects.iter_mut().zip(&mut self.tables) {
            if subject.needs_probe() {
                table.iter_mut().for_each(|value| *value += rng.i64(0..=size));
                subject.slack = slack;
            }
        }
    }

    /// Makes some cells skip, and some of those that fail a measured limit crash.
    pub(super) fn spoil(&mut self, rng: &mut Rng, skips: f64, crashes: f64) {
        for cell in &self.cells {
            let fails = |limit: &Limit| {
                self.question.subject_of(limit).needs_probe() && !self.meets(limit, cell)
            };
            if rng.f64() < skips {
                self.skips.insert(cell.clone());
            } else if rng.f64() < crashes && self.question.limits.iter().any(fails) {
                self.crashes.insert(cell.clone());
            }
        }
    }

    pub(super) fn value(&self, subject: usize, cell: &[u64]) -> Value {
        self.tables[subject][offset(self.question.grid.shape(), cell)].into()
    }

    pub(super) fn meets(&self, limit: &Limit, cell: &[u64]) -> bool {
        limit.passes(self.value(limit.subject, cell))
    }

    pub(super) fn passes(&self, cell: &[u64]) -> bool {
        self.question.limits.iter().all(|limit| self.meets(limit, cell))
    }

    pub(super) fn cost(&self, cell: &[u64]) -> Option<Value> {
        let Goal::Cheapest(objective) = &self.question.goal else { return None };
        let value = self.value(objective.subject, cell);
        Some(if objective.negated { value.negated() } else { value })
    }

    pub(super) fn least_cost(&self) -> Option<Value> {
        let costs = self.cells.iter().filter(|cell| self.passes(cell)).filter_map(|c| self.cost(c));
        costs.reduce(|a, b| if b < a { b } else { a })
    }

    pub(super) fn answer(&self, cell: &[u64]) -> Answer<Measurements> {
        if self.skips.contains(cell) {
            return Answer::Skip;
        } else if self.crashes.contains(cell) {
            return Answer::Fail("crash".into());
        }
        let mut measured = Measurements::new();
        for (place, subject) in self.question.subjects.iter().enumerate() {
            match subject.origin {
                Origin::Entry | Origin::Ran => measured.set_entry(self.value(place, cell).into()),
                Origin::Measured => {
                    measured = measured.with(&subject.name, self.value(place, cell))
                }
                Origin::Axes(_) => {}
            }
        }
        measured.into()
    }
}
