//! Random monotone arrays, and their answers by brute force.

use std::collections::HashMap;

use fastrand::Rng;
use monoseek::{Axis, Cost, Grid, Outcome, Probe, Threshold};

use crate::support::cells;

#[derive(Clone, Debug)]
pub struct Array {
    pub grid: Grid,
    pub entries: HashMap<Vec<u64>, f64>,
    pub target: f64,
    pub low_passes: bool,
    pub weights: Vec<f64>,
}

impl Array {
    /// Has ties, plateaus, infinities, falling axes and axes of length one.
    pub fn random(rng: &mut Rng, dims: usize) -> Self {
        let longest = [1, 300, 30, 11, 6, 4, 3][dims];
        let shape: Vec<u64> = (0..dims).map(|_| rng.u64(1..=longest)).collect();
        let falling: Vec<bool> = (0..dims).map(|_| rng.bool()).collect();
        let slopes: Vec<f64> = (0..dims).map(|_| f64::from(rng.u8(0..4))).collect();
        let (roughness, smooth) = (rng.f64().powi(2), rng.bool());

        let mut rising: HashMap<Vec<u64>, f64> = HashMap::new();
        for cell in cells(&shape) {
            let lower = (0..dims).filter(|&k| cell[k] > 0).map(|k| {
                let mut lower = cell.clone();
                lower[k] -= 1;
                rising[&lower] + if smooth { slopes[k] } else { 0.0 }
            });
            let jump = if rng.f64() < roughness { f64::from(rng.u8(1..6)) } else { 0.0 };
            rising.insert(cell.clone(), lower.fold(0.0, f64::max) + jump);
        }
        let top = rising.values().copied().fold(0.0, f64::max);
        let (floor, ceiling) = if rng.u8(..5) == 0 { (0.2 * top, 0.8 * top) } else { (-1.0, top) };
        let entry = |(cell, &value): (&Vec<u64>, &f64)| {
            let turn = |k: usize| if falling[k] { shape[k] - 1 - cell[k] } else { cell[k] };
            let value = if value < floor { f64::NEG_INFINITY } else { value };
            ((0..dims).map(turn).collect(), if value > ceiling { f64::INFINITY } else { value })
        };
        let axis = |k: usize| {
            let axis = Axis::new(format!("x{k}"), shape[k]);
            if falling[k] { axis.falling() } else { axis }
        };
        let low_passes = rng.bool();
        let toward_passing = |k: usize| if falling[k] == low_passes { 1.0 } else { -1.0 };
        Self {
            grid: Grid::new((0..dims).map(axis)).unwrap(),
            entries: rising.iter().map(entry).collect(),
            target: (rng.f64() * (2.0 * top + 4.0)).floor() / 2.0 - 0.5,
            low_passes,
            weights: (0..dims).map(|k| toward_passing(k) * f64::from(rng.u8(0..9))).collect(),
        }
    }

    pub fn threshold(&self) -> Threshold<f64> {
        if self.low_passes {
            Threshold::AtMost(self.target)
        } else {
            Threshold::AtLeast(self.target)
        }
    }

    pub fn passes(&self, cell: &[u64]) -> bool {
        let entry = self.entries[cell];
        if self.low_passes { entry <= self.target } else { entry >= self.target }
    }

    pub fn price(&self, cell: &[u64]) -> f64 {
        price(&self.weights, cell)
    }

    pub fn cost(&self) -> Cost {
        let weights = self.weights.clone();
        Cost::new(move |cell| price(&weights, cell))
    }

    pub fn least_cost(&self) -> Option<f64> {
        let passing = self.entries.keys().filter(|cell| self.passes(cell));
        passing.map(|cell| self.price(cell)).reduce(f64::min)
    }

    /// The cells with this verdict from which every step toward the other verdict reaches it.
    pub fn edge(&self, passes: bool) -> Vec<Vec<u64>> {
        let on_edge = |cell: &Vec<u64>| {
            let stays = |(k, axis): (usize, &Axis)| {
                let mut next = cell.clone();
                let down = (axis.is_falling() == self.low_passes) == passes;
                next[k] = if down { cell[k].wrapping_sub(1) } else { cell[k] + 1 };
                next[k] < axis.len() && self.passes(&next) == passes
            };
            self.passes(cell) == passes && !self.grid.axes().iter().enumerate().any(stays)
        };
        cells(self.grid.shape()).into_iter().filter(on_edge).collect()
    }

    pub fn assert_frontier(&self, outcome: &Outcome<f64>) {
        let indexes = |edge: &[Probe<f64>]| -> Vec<_> {
            edge.iter().map(|probe| probe.index().to_vec()).collect()
        };
        assert_eq!(indexes(outcome.passing_edge()), self.edge(true));
        assert_eq!(indexes(outcome.failing_edge()), self.edge(false));
    }
}

fn price(weights: &[f64], cell: &[u64]) -> f64 {
    weights.iter().zip(cell).fold(0.0, |sum, (weight, &i)| sum + weight * i as f64)
}

/// Calls `check` on seeded arrays of up to six axes.
pub fn for_random_arrays(count: u64, mut check: impl FnMut(&Array, &mut Rng)) {
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let array = Array::random(&mut rng, seed as usize % 7);
        println!("seed {seed}, shape {:?}", array.grid.shape());
        check(&array, &mut rng);
    }
}
