//! Choosing a cell to check that lies far from every probe.

use fastrand::Rng;

use super::ledger::SearchLedger;
use super::setup::Setup;
use crate::order::{Cell, Region};

/// The cells that are drawn for each check. More would push the checks to the grid's walls.
const CANDIDATES: usize = 12;
/// The latest probes that a candidate is held against, so that many checks stay quick.
const COMPARED_PROBES: usize = 256;
/// An axis shorter than this is covered well enough by even steps.
const LOG_SCALE_LENGTH: u64 = 64;

/// How the indexes of an axis are laid out from 0 to 1.
#[derive(Clone, Copy)]
struct AxisLayout {
    first: u64,
    len: u64,
    is_log: bool,
}

impl AxisLayout {
    fn position(self, index: u64) -> f64 {
        let (offset, len) = (index.saturating_sub(self.first) as f64, self.len as f64);
        if self.is_log { offset.ln_1p() / len.ln_1p() } else { offset / len }
    }

    fn index(self, position: f64) -> u64 {
        let len = self.len as f64;
        let offset = if self.is_log { (position * len.ln_1p()).exp_m1() } else { position * len };
        self.first + (offset as u64).min(self.len - 1)
    }
}

/// A cell that was not asked for, in the cone of the probe `id`. With `on_log_scale`, long axes
/// are covered evenly by ratio, since what happens at small values takes up few of their cells.
pub(super) fn spread<T>(ledger: &SearchLedger<T>, id: usize, on_log_scale: bool) -> Option<Cell> {
    let (knowledge, orientation) = (&ledger.knowledge, &ledger.setup.orientation);
    let cone = cone(ledger, id);
    let scale = |(&first, len): (&u64, u64)| AxisLayout {
        first,
        len,
        is_log: on_log_scale && len >= LOG_SCALE_LENGTH,
    };
    let scales: Vec<AxisLayout> = cone.lo.iter().zip(cone.sides()).map(scale).collect();
    let place = |index: &[u64]| -> Vec<f64> {
        scales.iter().zip(index).map(|(scale, &i)| scale.position(i)).collect()
    };
    let latest = (0..knowledge.len()).rev().take(COMPARED_PROBES).map(|id| knowledge.cell(id));
    let others = latest.chain(knowledge.pending.iter().take(COMPARED_PROBES).map(|cell| &cell[..]));
    let others: Vec<_> = others.map(|cell| place(&orientation.mirror(cell))).collect();
    let room = |index: &[u64]| {
        let here = place(index);
        let distance =
            |other: &Vec<f64>| here.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum();
        others.iter().map(distance).fold(f64::INFINITY, f64::min)
    };
    let is_free = |index: &[u64]| {
        let cell = orientation.mirror(index);
        knowledge.find(&cell).is_none() && !knowledge.is_blocked(&cell)
    };

    let mut rng = Rng::with_seed((ledger.answers.len() + knowledge.pending.len()) as u64);
    let mut best: Option<(f64, Cell)> = None;
    for _ in 0..CANDIDATES {
        let drawn = scales.iter().map(|scale| scale.index(rng.f64())).collect();
        let index = first_from(&cone, drawn, is_free)?;
        let room = room(&index);
        if best.as_ref().is_none_or(|(most, _)| room > *most) {
            best = Some((room, index));
        }
    }
    best.map(|(_, index)| orientation.mirror(&index))
}

/// The cells whose verdict the probe `id` implies, in the user's indexes. On an axis with no end,
/// they stop at twice the furthest probe.
fn cone<T>(ledger: &SearchLedger<T>, id: usize) -> Region {
    let (Setup { grid, orientation, .. }, knowledge) = (&*ledger.setup, &ledger.knowledge);
    let apex = orientation.mirror(knowledge.cell(id));
    let mut cone = Region::of(&apex);
    for (k, axis) in grid.axes().iter().enumerate() {
        let furthest = || ledger.answers.iter().map(|probe| probe.index()[k]).max().unwrap_or(0);
        if knowledge.passes(id) == orientation.is_mirrored(k) {
            cone.lo[k] = 0;
        } else {
            cone.hi[k] = if axis.is_open() { axis.doubled(furthest()) } else { axis.len() - 1 };
        }
    }
    cone
}

/// The first cell of `region` that `is_wanted`, going round from `start`.
fn first_from(region: &Region, start: Cell, is_wanted: impl Fn(&[u64]) -> bool) -> Option<Cell> {
    let mut cell = start.clone();
    while !is_wanted(&cell) {
        let carried = (0..cell.len()).find(|&k| cell[k] < region.hi[k]).unwrap_or(cell.len());
        cell[..carried].copy_from_slice(&region.lo[..carried]);
        if let Some(index) = cell.get_mut(carried) {
            *index += 1;
        }
        if cell == start {
            return None;
        }
    }
    Some(cell)
}
