//! A process over many cells, as tiles that each hear only the nearest. A tile is fitted when it
//! is first asked.

use std::sync::OnceLock;

use super::kernel::TunedKernel;
use super::process::{Datum, Process};
use crate::order::Cell;

/// The cells that a tile hears: a prediction then takes a few microseconds.
const CELLS_HEARD: usize = 96;
/// If there are more in all, a tile holds at most this many, and hears the rest from around it.
const CELLS_HELD: usize = 32;

enum TileNode {
    Tile(Vec<usize>, OnceLock<Process>),
    Split { axis: usize, at: f64, halves: Box<[TileNode; 2]> },
}

pub(super) struct Tiles {
    pub(super) kernel: TunedKernel,
    data: Vec<(Cell, Datum)>,
    positions: Vec<Vec<f64>>,
    root: TileNode,
}

impl Tiles {
    pub(super) fn new(kernel: TunedKernel, data: Vec<(Cell, Datum)>) -> Self {
        let positions: Vec<_> = data.iter().map(|(cell, _)| kernel.position(cell)).collect();
        let most = if data.len() <= CELLS_HEARD { CELLS_HEARD } else { CELLS_HELD };
        let root = split((0..data.len()).collect(), &positions, most);
        Self { kernel, data, positions, root }
    }

    fn tile(&self, position: &[f64]) -> (&[usize], &OnceLock<Process>) {
        let mut node = &self.root;
        loop {
            match node {
                TileNode::Tile(held, process) => return (held, process),
                TileNode::Split { axis, at, halves } => {
                    node = &halves[usize::from(position[*axis] >= *at)]
                }
            }
        }
    }

    fn heard(&self, held: &[usize]) -> Vec<&(Cell, Datum)> {
        let distance = |position: &Vec<f64>| {
            let to = |&i: &usize| {
                position.iter().zip(&self.positions[i]).map(|(a, b)| (a - b).powi(2)).sum()
            };
            held.iter().map(to).fold(f64::INFINITY, f64::min)
        };
        let mut near: Vec<_> = self.positions.iter().map(distance).zip(&self.data).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.into_iter().take(CELLS_HEARD).map(|(_, datum)| datum).collect()
    }

    /// The mean and the standard deviation of the hidden value at a cell.
    pub(super) fn predict(&self, cell: &[u64]) -> (f64, f64) {
        let position = self.kernel.position(cell);
        let (held, process) = self.tile(&position);
        process
            .get_or_init(|| Process::new(&self.kernel, &self.heard(held)))
            .predict(&self.kernel, &position)
    }

    /// The same data, with these settings tuned on the tile of `cell`.
    pub(super) fn tuned(self, cell: &[u64], settings: &[usize]) -> Self {
        let mut kernel = self.kernel.clone();
        Process::tune(&mut kernel, &self.heard(self.tile(&self.kernel.position(cell)).0), settings);
        Self::new(kernel, self.data)
    }
}

fn split(mut held: Vec<usize>, positions: &[Vec<f64>], most: usize) -> TileNode {
    if held.len() <= most {
        return TileNode::Tile(held, OnceLock::new());
    }
    let extent = |axis: usize| {
        let along = || held.iter().map(|&i| positions[i][axis]);
        along().fold(f64::NEG_INFINITY, f64::max) - along().fold(f64::INFINITY, f64::min)
    };
    let axis =
        (0..positions[0].len()).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    held.sort_by(|&a, &b| positions[a][axis].total_cmp(&positions[b][axis]));
    let upper = held.split_off(held.len() / 2);
    let at = positions[upper[0]][axis];
    TileNode::Split {
        axis,
        at,
        halves: Box::new([held, upper].map(|half| split(half, positions, most))),
    }
}
