//! Random monotone arrays, and a record of the cells that a study probes.

use std::sync::Mutex;

use monoseek::Grid;
use monoseek::study::{Report, Study};

pub fn study(shape: &[u64]) -> Study {
    Study::new(Grid::from_shape(shape.iter().copied()).unwrap())
}

pub fn cells(shape: &[u64]) -> Vec<Vec<u64>> {
    shape.iter().fold(vec![Vec::new()], |cells, &len| {
        cells.iter().flat_map(|cell| (0..len).map(move |i| [&cell[..], &[i]].concat())).collect()
    })
}

/// A function that is monotone in random directions: a sum, a bottleneck, or the better of two ways.
pub struct Monotone {
    steps: Vec<Vec<i64>>,
    kind: u8,
}

impl Monotone {
    pub fn new(shape: &[u64], random: &mut fastrand::Rng) -> Self {
        let mut along = |len: u64| {
            let (size, mut total) = (random.i64(0..6), 0);
            let mut steps: Vec<_> =
                (0..len).map(|_| (total += random.i64(0..=size), total).1).collect();
            if random.bool() {
                steps.reverse();
            }
            steps
        };
        Self { steps: shape.iter().map(|&len| along(len)).collect(), kind: random.u8(..3) }
    }

    pub fn at(&self, cell: &[u64]) -> i64 {
        let parts = self.steps.iter().zip(cell).map(|(steps, &i)| steps[i as usize]);
        match self.kind {
            0 => parts.sum(),
            1 => parts.max().unwrap(),
            _ => parts.min().unwrap(),
        }
    }
}

/// The arguments of every call, in order.
pub struct Calls<P>(Mutex<Vec<P>>);

impl<P: Clone> Calls<P> {
    pub fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn note(&self, at: P) -> P {
        self.0.lock().unwrap().push(at.clone());
        at
    }

    pub fn all(&self) -> Vec<P> {
        self.0.lock().unwrap().clone()
    }
}

pub fn json<P>(report: &Report<P>) -> serde_json::Value {
    serde_json::to_value(report).unwrap()
}

/// All that a user is told.
pub fn words<P>(report: &Report<P>) -> String {
    report.advice().iter().fold(report.to_string(), |text, advice| format!("{text}\n{advice}"))
}
