//! Random monotone arrays, and the answers that a full scan gives.

use fastrand::Rng;
use monoseek::Value;
use monoseek::study::{Array, Cell, Report, Study};

pub fn study() -> Study {
    Study::from_specs([""; 0])
}

/// Every cell, with the last axis varying fastest.
pub fn cells(shape: &[usize]) -> Vec<Vec<u64>> {
    shape.iter().fold(vec![Vec::new()], |cells, &side| {
        let longer = |cell: Vec<u64>| (0..side as u64).map(move |i| [&cell[..], &[i]].concat());
        cells.into_iter().flat_map(longer).collect()
    })
}

/// Even numbers from 0 that are monotone along every axis, with many ties.
pub struct Table {
    pub shape: Vec<usize>,
    pub falls: Vec<bool>,
    pub entries: Vec<i64>,
}

impl Table {
    pub fn random(random: &mut Rng, shape: &[usize], falls: &[bool]) -> Self {
        let strides: Vec<usize> = (1..=shape.len()).map(|k| shape[k..].iter().product()).collect();
        let (all, mut rising) = (cells(shape), Vec::<i64>::new());
        let rarity = random.u32(1..12);
        for (at, cell) in all.iter().enumerate() {
            let before = (0..shape.len()).filter(|&k| cell[k] > 0).map(|k| rising[at - strides[k]]);
            let step = if random.u32(..rarity) == 0 { 2 * random.i64(1..3) } else { 0 };
            rising.push(before.max().map_or(0, |most| most + step));
        }
        let entry = |cell: &Vec<u64>| {
            let index = |k: usize| {
                if falls[k] { shape[k] - 1 - cell[k] as usize } else { cell[k] as usize }
            };
            rising[(0..shape.len()).map(|k| index(k) * strides[k]).sum::<usize>()]
        };
        Self {
            shape: shape.to_vec(),
            falls: falls.to_vec(),
            entries: all.iter().map(entry).collect(),
        }
    }

    /// One of up to six axes and a few thousand cells.
    pub fn any(random: &mut Rng) -> Self {
        let dims = random.usize(1..=6);
        let longest = [60, 30, 12, 7, 5, 4][dims - 1];
        let shape: Vec<_> = (0..dims).map(|_| random.usize(1..=longest)).collect();
        let falls: Vec<_> = (0..dims).map(|_| random.bool()).collect();
        Self::random(random, &shape, &falls)
    }

    pub fn array(&self) -> Array<'_> {
        Array::new(&self.entries, &self.shape).unwrap()
    }

    pub fn at(&self, cell: &[u64]) -> i64 {
        let position =
            cell.iter().zip(&self.shape).fold(0, |at, (&i, side)| at * side + i as usize);
        self.entries[position]
    }

    pub fn greatest(&self) -> i64 {
        *self.entries.iter().max().unwrap()
    }

    /// A study that states the directions.
    pub fn declared(&self) -> Study {
        let falling = (0..self.shape.len()).filter(|&k| self.falls[k]).map(|k| format!("x{k}"));
        study().falling(falling.collect::<Vec<_>>())
    }

    pub fn assert_found(&self, report: &Report, value: i64) {
        let entry = |cell: Option<Cell<Vec<u64>>>| {
            let cell = cell?;
            assert_eq!(cell.entry(), Some(Value::from(self.at(&cell.at))));
            Some(self.at(&cell.at))
        };
        let entries = self.entries.iter().copied();
        let expected = match self.entries.contains(&value) {
            true => [Some(value), None, None],
            false => [
                None,
                entries.clone().filter(|&entry| entry < value).max(),
                entries.filter(|&entry| entry > value).min(),
            ],
        };
        let found = [report.matched(), report.below(), report.above()].map(entry);
        assert_eq!(found, expected, "{value} in {:?}, falling {:?}", self.shape, self.falls);
        assert_eq!(report.is_no(), expected[0].is_none());
    }
}

pub fn passing(report: &Report) -> usize {
    let counts = report.counts().unwrap();
    assert_eq!(counts.unknown.to_u128(), Some(0));
    counts.passing.to_u128().unwrap() as usize
}

pub fn json(report: &Report) -> serde_json::Value {
    serde_json::to_value(report).unwrap()
}

/// The same study through an engine and its layers, which any budget calls for.
pub fn ordinary(study: Study) -> Study {
    study.budget(1_000_000)
}
