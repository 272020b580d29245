use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use crate::engine::{
    AxesFunction, Direction, EngineKind, Features, Findings, Goal, Objective, Origin, Question,
    Relation, Seen, Subject, Wording,
};
use crate::engines::threshold::Single;
use crate::measurements::Measurements;
use crate::{Answer, Grid, Step, Value};

pub(super) fn frontier(shape: &[u64], relation: Relation, bound: impl Into<Value>) -> Question {
    let grid = Grid::from_shape(shape.iter().copied()).unwrap();
    Question::new(&grid, Goal::Frontier, relation, bound.into())
}

/// `question` with a cost of the axes that rises toward passing.
pub(super) fn cheapest(
    mut question: Question,
    cost: impl Fn(&[u64]) -> Value + Send + Sync + 'static,
) -> Question {
    let direction = |k: usize| match question.passes_late(&question.limits[0], k) {
        true => Direction::Rises,
        false => Direction::Falls,
    };
    let subject = Subject {
        origin: Origin::Axes(AxesFunction {
            value: Arc::new(move |cell| Some(cost(cell))),
            proven: true,
        }),
        directions: (0..question.grid.shape().len()).map(direction).collect(),
        ..Subject::entry(&question.grid)
    };
    question.subjects.push(subject);
    question.goal = Goal::Cheapest(Objective {
        subject: 1,
        negated: false,
        wording: Wording::Cheapest,
        tolerance: None,
    });
    question
}

pub(super) fn entry(value: impl Into<Value>) -> Answer<Measurements> {
    Answer::Entry(value.into().into())
}

/// Every cell, the last axis fastest.
pub(super) fn cells(shape: &[u64]) -> Vec<Vec<u64>> {
    shape.iter().fold(vec![vec![]], |cells, &n| {
        cells.iter().flat_map(|cell| (0..n).map(move |i| [&cell[..], &[i]].concat())).collect()
    })
}

pub(super) fn solve(
    question: &Question,
    source: impl FnMut(&[u64]) -> Answer<Measurements>,
) -> Findings {
    resume(question, &[], source)
}

/// Tells the `earlier` answers, and then answers the running probes in a seeded order.
pub(super) fn resume(
    question: &Question,
    earlier: &[Seen],
    mut source: impl FnMut(&[u64]) -> Answer<Measurements>,
) -> Findings {
    assert!(Features::of(question).suit(EngineKind::Threshold));
    let mut engine = Single::scheduled(question).unwrap();
    for seen in earlier {
        engine.tell(seen.index(), None, seen.answer().clone()).unwrap();
    }
    let mut asked: HashSet<Vec<u64>> = earlier.iter().map(|seen| seen.index().to_vec()).collect();
    let (mut running, mut rng) = (Vec::new(), Rng::with_seed(0));
    loop {
        match engine.ask() {
            Step::Finished => return engine.findings(),
            Step::Probe(cell) => {
                assert!(asked.insert(cell.clone()), "{cell:?} was asked for twice");
                running.push(cell);
            }
            Step::Waiting => {
                let cell = running.swap_remove(rng.usize(..running.len()));
                engine.tell(&cell, Some(0), source(&cell)).unwrap();
            }
        }
    }
}
