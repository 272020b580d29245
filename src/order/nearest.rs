//! Finding the probes nearest to a cell.

use std::collections::BinaryHeap;

use super::tree::{PackedCells, Tree, TreeNode};

impl Tree {
    /// The ids of the cells that `query` wants, nearest first.
    pub(super) fn nearest(&self, cells: &PackedCells, query: &Nearest<'_>) -> Vec<usize> {
        let mut found = BinaryHeap::with_capacity(query.count + 1);
        self.nearest_at(0, cells, query, &mut found);
        found.into_sorted_vec().into_iter().map(|(_, id)| id).collect()
    }

    fn nearest_at(
        &self,
        node: usize,
        cells: &PackedCells,
        query: &Nearest<'_>,
        found: &mut BinaryHeap<(u64, usize)>,
    ) {
        let improves = |distance: u64, found: &BinaryHeap<(u64, usize)>| {
            found.len() < query.count || found.peek().is_some_and(|worst| distance < worst.0)
        };
        let (least, greatest) = (self.corner::<true, 0>(node), self.corner::<false, 0>(node));
        if query.excludes(least, greatest) || !improves(query.distance(least, greatest), found) {
            return;
        }
        match &self.nodes[node] {
            TreeNode::Leaf(ids) => {
                for &id in ids {
                    let cell = cells.get::<0>(id);
                    let distance = query.distance(cell, cell);
                    if improves(distance, found) && !query.excludes(cell, cell) {
                        found.push((distance, id));
                        if found.len() > query.count {
                            found.pop();
                        }
                    }
                }
            }
            TreeNode::Fork { axis, middle, low } => {
                let high_first = query.cell[*axis] >= *middle;
                for child in [low + usize::from(high_first), low + usize::from(!high_first)] {
                    self.nearest_at(child, cells, query, found);
                }
            }
        }
    }
}

/// A search for the probes nearest to a cell.
pub(crate) struct Nearest<'a> {
    pub(crate) cell: &'a [u64],
    /// The length of one step on each axis.
    pub(crate) steps: &'a [f64],
    pub(crate) count: usize,
    /// Leaves out the probes that share the cell's index on this axis.
    pub(crate) differing_on: Option<usize>,
}

impl Nearest<'_> {
    /// The squared distance to a box, as bits, which order as the number does.
    #[inline]
    fn distance(&self, least: &[u64], greatest: &[u64]) -> u64 {
        let sides = least.iter().zip(greatest).zip(self.cell).zip(self.steps);
        let gaps = sides.map(|(((&lo, &hi), &i), step)| {
            lo.saturating_sub(i).max(i.saturating_sub(hi)) as f64 * step
        });
        gaps.fold(0.0, |sum, gap| sum + gap * gap).to_bits()
    }

    fn excludes(&self, least: &[u64], greatest: &[u64]) -> bool {
        self.differing_on.is_some_and(|k| least[k] >= self.cell[k] && greatest[k] <= self.cell[k])
    }
}
