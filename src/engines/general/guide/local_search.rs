//! Looking for the cell with the best score, by small moves along a predicted boundary.

use fastrand::Rng;

use crate::order::{Cell, partition_point};

/// The furthest index along `axis`, in the way `up`, at which `holds` is still true. It should be
/// true up to some index, and false beyond. The search starts at `cell`, so a near one is quick.
pub(super) fn furthest(
    cell: &[u64],
    axis: usize,
    (len, up): (u64, bool),
    holds: impl Fn(&[u64]) -> bool,
) -> Option<u64> {
    let index = |along: u64| if up { along } else { len - 1 - along };
    let mut probe = cell.to_vec();
    let mut holds = |along: u64| {
        probe[axis] = index(along);
        holds(&probe)
    };
    // The first place where it is false lies in `low..=high`.
    let (start, mut stride) = (index(cell[axis]), 1_u64);
    let (mut low, mut high) = (0, len);
    let goes_on = holds(start);
    if goes_on {
        low = start + 1
    } else {
        high = start
    }
    while low < high {
        let next = match goes_on {
            true => low.saturating_add(stride - 1).min(high - 1),
            false => high.saturating_sub(stride).max(low),
        };
        let is_true = holds(next);
        if is_true {
            low = next + 1
        } else {
            high = next
        }
        if is_true != goes_on {
            break;
        }
        stride = stride.saturating_mul(4);
    }
    partition_point(low..high, holds).checked_sub(1).map(index)
}

/// Moves `cell` along one axis, by one step or part of the way to `other`, and gives the axis.
pub(super) fn nudge(cell: &mut [u64], other: &[u64], shape: &[u64], rng: &mut Rng) -> usize {
    let k = rng.u64(..cell.len() as u64) as usize;
    let stride = match rng.u8(..4) {
        0 | 1 => 1,
        _ => (cell[k].abs_diff(other[k]) >> (rng.u32(..4) * rng.u32(..4))).max(2),
    };
    let is_up = cell[k] == 0 || cell[k] + 1 < shape[k] && rng.bool();
    cell[k] = match is_up {
        true => cell[k].saturating_add(stride).min(shape[k] - 1),
        false => cell[k].saturating_sub(stride),
    };
    k
}

/// Any axis but `axis`, if there is one.
pub(super) fn other_axis(axis: usize, shape: &[u64], rng: &mut Rng) -> usize {
    (axis + rng.u64(1..shape.len().max(2) as u64) as usize) % shape.len()
}

/// The best cell so far, and its score.
pub(super) struct BestCandidate {
    pub(super) cell: Cell,
    pub(super) score: f64,
}

impl BestCandidate {
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = &'a Cell>,
        score: impl Fn(&[u64]) -> f64,
    ) -> Option<Self> {
        let (score, cell) =
            cells.map(|cell| (score(cell), cell)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Self { cell: cell.clone(), score })
    }

    /// Takes `cell` if it scores no less, which lets a search cross flat ground.
    pub(super) fn offer(&mut self, cell: &[u64], score: impl Fn(&[u64]) -> f64) {
        if cell != self.cell {
            let score = score(cell);
            if score >= self.score {
                *self = Self { cell: cell.to_vec(), score };
            }
        }
    }
}
