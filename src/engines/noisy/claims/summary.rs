//! Claims as a report reads them.

use std::ops::Range;

use super::known::{Claims, length};
use crate::Counts;
use crate::engine::Verdicts;
use crate::order::{Cell, Cones, Region, joint_count, moved};

/// The lines on which the edges of several limits together are sought. On a larger grid those
/// edges say less than the verdicts do.
const LINES_FOR_EDGES: u64 = 1 << 16;
/// The lines from which the settled share is estimated: enough for a few percent.
const LINES_FOR_PROGRESS: u64 = 256;

impl Claims {
    /// The cells with this verdict that no other implies, sorted by index. Limits that oppose each
    /// other have no such edge.
    pub(in crate::engines::noisy) fn edge(&self, passes: bool) -> Vec<Cell> {
        let mut edge: Vec<Cell> = match (&self.parts[..], Region::whole(&self.shape)) {
            ([part], _) if part.formula.is_none() => part.edge(passes).collect(),
            (parts, Some(whole)) if !self.are_opposed() => {
                let (orientation, axis) = (parts[0].orientation(), self.axis);
                let claimed = parts.iter().flat_map(|part| part.edge(passes));
                let mut joint = Cones::new(orientation.clone());
                for line in claimed.chain(self.lines(&whole, LINES_FOR_EDGES)) {
                    let range = self.passing(&Region::of(&line), axis, passes, true);
                    let first = self.shape[axis] - length(&range);
                    let index = if passes { Some(first) } else { first.checked_sub(1) };
                    let Some(index) = index.filter(|&i| i < self.shape[axis]) else { continue };
                    joint.add(
                        &moved(&line, axis, orientation.mirror_index(axis, index)),
                        0,
                        passes,
                    );
                }
                joint.edge_cells(passes).collect()
            }
            _ => Vec::new(),
        };
        edge.sort_unstable();
        edge
    }

    /// The share of the grid that needs no more draws, from a sample.
    pub(in crate::engines::noisy) fn settled(&self) -> f64 {
        let Some(whole) = Region::whole(&self.shape) else { return 1.0 };
        let (lines, ceiling) = (self.lines(&whole, LINES_FOR_PROGRESS), self.best_cost());
        let stretches = lines.iter().flat_map(|line| self.unknown(&Region::of(line), ceiling));
        let unknown: f64 = stretches.map(|stretch| length(&stretch) as f64).sum();
        1.0 - unknown / (lines.len() as f64 * self.shape[self.axis] as f64)
    }
}

impl Verdicts for Claims {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let is_inside = |(index, len): (&u64, &u64)| index < len;
        (cell.len() == self.shape.len() && cell.iter().zip(&self.shape).all(is_inside))
            .then(|| Self::verdict(self, cell))?
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        let [sure, open] = [true, false].map(|s| self.passing(&Region::of(cell), axis, s, true));
        let open = if open.is_empty() { 0..0 } else { open };
        let sure = if sure.is_empty() { open.end..open.end } else { sure };
        let stretches = [
            (0..open.start, Some(false)),
            (open.start..sure.start, None),
            (sure.clone(), Some(true)),
            (sure.end..open.end, None),
            (open.end..self.shape[axis], Some(false)),
        ];
        stretches.into_iter().filter(|(stretch, _)| !stretch.is_empty()).collect()
    }

    fn counts(&self) -> Counts {
        let counted = match &self.parts[..] {
            [part] if part.formula.is_none() => [true, false].map(|p| part.cones.settled_cells(p)),
            parts => joint_count(&self.shape, parts, Vec::new(), false).0,
        };
        Counts::of_grid(&self.shape, counted)
    }
}
